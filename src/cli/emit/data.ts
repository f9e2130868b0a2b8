// Writes what the files say as JavaScript data. `config/emitted/content.ts` reads it back.
import type { Origin } from '../../config/loading/load-graph.js';
import {
  fieldsOf,
  isList,
  isMapping,
  layersOf,
  placeOf,
  type Element,
} from '../../config/parsing/element.js';
import type { Location } from '../../errors/container-error.js';
import type { App } from '../app.js';
import { isIdentifier, literal, type ModuleText } from '../types/module-text.js';
import type { Code, Part } from './layout.js';

const SELECTOR_OPTIONS = ['by', 'base', 'default', 'cases', 'fallback'];

export class DataWriter {
  /** The place of each value that has been written. */
  readonly places: Location[] = [];
  /** What the data needs from `classwright/emitted`. */
  readonly marks = new Set<string>();

  /** @param isIndirect whether an export has to be looked for as the loader does */
  constructor(
    readonly app: App,
    readonly output: ModuleText,
    readonly isIndirect: (origin: Origin) => boolean,
  ) {}

  entries(entries: ReadonlyMap<string, Element>): Code {
    return this.#mapping(new Map(Array.from(entries, ([key, entry]) => [key, asWritten(entry)])));
  }

  value(element: Element): Code {
    if (element.under)
      return this.#call(
        'overlaid',
        layersOf(element).map((layer) => this.#plain(layer)),
      );
    return this.#plain(element);
  }

  exportAt(origin: Origin, isFunction = false): Code {
    const { output } = this;
    if (this.isIndirect(origin))
      return this.#call('imported', [output.moduleOf(origin), literal(origin.exportName)]);
    return isFunction ? output.valueOf(origin) : this.#call('imported', [output.valueOf(origin)]);
  }

  #plain(element: Element): Code {
    const { value, unexpanded, takes } = element;
    this.places.push(placeOf(element));
    if (isList(element)) return list(element.value.map((item) => this.value(item)));
    if (isMapping(element)) return this.#mapping(element.value);
    if (unexpanded !== undefined)
      return this.#call('variable', [literal(unexpanded), ...(takes ? [literal(takes)] : [])]);
    const origin = this.app.originAt(element);
    if (origin) return this.exportAt(origin, typeof this.app.content.exported(element) === 'function');
    return typeof value === 'string' ? literal(value) : Object.is(value, -0) ? '-0' : String(value);
  }

  #mapping(fields: ReadonlyMap<string, Element>): Code {
    // They will be read in the order of an object's keys, which puts whole numbers first.
    const parts = Object.entries(Object.fromEntries(fields)).map(([name, field]): Part => [
      `${propertyName(name)}: `,
      this.value(field),
    ]);
    return { open: '{', parts, close: '}' };
  }

  #call(mark: string, args: readonly Code[]): Code {
    this.marks.add(mark);
    return { ...list(args), open: `${mark}(`, close: ')' };
  }
}

export function list(items: readonly Code[]): Exclude<Code, string> {
  return { open: '[', parts: items.map((item) => ['', item]), close: ']' };
}

function propertyName(name: string): string {
  // Written in any other way, this one would set the prototype.
  if (name === '__proto__') return `[${literal(name)}]`;
  return isIdentifier(name) || /^(0|[1-9]\d{0,8})$/.test(name) ? name : literal(name);
}

/** A spelt-out entry, as one file would have it. */
function asWritten(entry: Element): Element {
  const fields = new Map(fieldsOf(entry));
  const [cases, fallback, select, input] = ['cases', 'fallback', 'select', 'input'].map((name) =>
    fields.get(name),
  );
  if (input) fields.set('input', { ...input, value: true });
  if (fallback) fields.set('fallback', asWritten(fallback));
  if (isMapping(cases)) {
    const value = new Map(Array.from(cases.value, ([name, one]) => [name, asWritten(one)]));
    fields.set('cases', { ...cases, value });
  }
  if (select) {
    const value = new Map([...fields].filter(([name]) => SELECTOR_OPTIONS.includes(name)));
    for (const name of value.keys()) fields.delete(name);
    fields.set('select', { ...select, value });
  }
  return { ...entry, value: fields };
}

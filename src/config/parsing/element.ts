// What both parsers give: a tree of elements (scalars, lists and mappings), each with its place in the file.
import type { Locate } from '../../definitions/model.js';
import type { Location } from '../../errors/container-error.js';

/** Stands for an element that has been reported as wrong, so that nothing reports it again. */
export const BROKEN: unique symbol = Symbol('broken');

export type Scalar = string | number | boolean | null;
export type Mapping = ReadonlyMap<string, Element>;

/** A scalar, a list or a mapping in a file. */
export interface Element {
  readonly source: Source;
  readonly offset: number;
  /** Where its key stands, if it is in a mapping. */
  readonly keyOffset?: number | undefined;
  /** Mappings are `Map`s, so `__proto__` is a key like any other. */
  readonly value: Scalar | readonly Element[] | Mapping | typeof BROKEN;
  /** The text before its variables were expanded, if it had any. */
  readonly unexpanded?: string;
  /** Text that names a module's export. */
  readonly isExport?: boolean;
  /** Such text in a key's place, where it may yet turn out to be the key itself. */
  readonly isKey?: boolean;
  /** A mapping from which an unknown key was dropped. */
  readonly incomplete?: boolean;
}

/** A file's text. */
export class Source {
  readonly #starts = [0];

  /**
   * @param file the path that messages show
   * @param path the real, absolute path
   */
  constructor(
    readonly file: string,
    readonly path: string,
    readonly text: string,
  ) {
    for (let end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', end + 1))
      this.#starts.push(end + 1);
  }

  locate(offset: number): Location {
    let [low, high] = [0, this.#starts.length];
    while (high - low > 1) {
      const middle = (low + high) >>> 1;
      if (this.#starts[middle]! <= offset) low = middle;
      else high = middle;
    }
    return { file: this.file, line: low + 1, column: offset - this.#starts[low]! + 1 };
  }

  line(number: number): string | undefined {
    const start = this.#starts[number - 1];
    return start === undefined ? undefined : this.text.slice(start, this.#starts[number]).replace(/\n$/, '');
  }
}

const EMPTY: Mapping = new Map();

export function isMapping(element: Element | undefined): element is Element & { value: Mapping } {
  return element?.value instanceof Map;
}

export function isList(element: Element | undefined): element is Element & { value: readonly Element[] } {
  return Array.isArray(element?.value);
}

export function fieldsOf(element: Element | undefined): Mapping {
  return isMapping(element) ? element.value : EMPTY;
}

export function itemsOf(element: Element | undefined): readonly Element[] {
  return isList(element) ? element.value : [];
}

export function textOf(element: Element | undefined): string | undefined {
  return typeof element?.value === 'string' ? element.value : undefined;
}

/** The text as a message may show it. */
export function shown(element: Element): string {
  return element.unexpanded ?? String(element.value);
}

export function keyPlace({ source, offset, keyOffset }: Element): Location {
  return source.locate(keyOffset ?? offset);
}

/** A scalar's own place. A list or a mapping is best shown by its key. */
export function placeOf(element: Element): Location {
  return isMapping(element) || isList(element) ? keyPlace(element) : element.source.locate(element.offset);
}

/** The element at `path`, or the nearest one around it. */
export function elementAt(element: Element, path: readonly PropertyKey[]): Element {
  for (const step of path) {
    const next = isList(element) ? element.value[step as number] : fieldsOf(element).get(String(step));
    if (!next) break;
    element = next;
  }
  return element;
}

export function locator(element: Element): Locate {
  return (path) => (path.length ? placeOf(elementAt(element, path)) : keyPlace(element));
}

/** A plain object with a property for each field. `__proto__` becomes an own property too. */
export function mapFields<T>(
  fields: Mapping,
  read: (element: Element, name: string) => T,
): Record<string, T> {
  return Object.fromEntries(Array.from(fields, ([name, element]) => [name, read(element, name)]));
}

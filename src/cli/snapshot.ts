// A copy of an instance that is safe to print: bounded, free of variables' values, and untouched by disposal.
import { inspect, types } from 'node:util';
import { printable } from '../errors/wording.js';
import { isObject } from '../params/fields.js';
import type { Secrets } from './secrets.js';
import { printableLines } from './text.js';

const MAX_DEPTH = 5;
const MAX_MEMBERS = 100;
const MAX_OBJECTS = 2000;

/** Stands for what isn't copied. */
class Label {
  constructor(readonly text: string) {}

  [inspect.custom](): string {
    return this.text;
  }

  toJSON(): string {
    return this.text;
  }
}

export function classOf(value: unknown): string | undefined {
  const name: unknown = isObject(value) && Object.getPrototypeOf(value)?.constructor?.name;
  return typeof name === 'string' && name ? printable(name) : undefined;
}

/** The copy suits both `showSnapshot` and `JSON.stringify`. No getter is run. */
export function snapshotOf(instance: unknown, secrets: Secrets): unknown {
  const above = new Set<object>();
  let objects = 0;
  const label = (text: string): Label => new Label(printable(secrets.redact(text)));

  const copy = (value: unknown): unknown => {
    if (typeof value === 'string') return secrets.hide(value);
    if (value === null || value === undefined) return value;
    if (!isObject(value)) {
      const hidden = secrets.markFor(String(value));
      if (hidden) return new Label(hidden);
      return typeof value === 'boolean' || Number.isFinite(value) ? value : label(inspect(value));
    }
    if (value instanceof URL) return label(`[URL ${secrets.hide(value.href)}]`);
    const summary = summaryOf(value);
    if (summary !== undefined) return label(summary);
    if (above.has(value)) return label('[Circular]');
    if (above.size === MAX_DEPTH || ++objects > MAX_OBJECTS) return label(`[${classOf(value) ?? 'Object'}]`);
    above.add(value);
    const copied = copyMembers(value);
    above.delete(value);
    return copied;
  };

  const copyMembers = (value: object): object => {
    if (Array.isArray(value)) return some(value, copy, (more) => more);
    if (types.isSet(value)) return listedAs(new Set(some([...value], copy, (more) => more)));
    if (types.isMap(value)) {
      const pair = ([key, member]: [unknown, unknown]): [unknown, unknown] => [copy(key), copy(member)];
      return listedAs(new Map(some([...value], pair, (more) => ['...', more])));
    }
    const field = (name: string): [string, unknown] => {
      const descriptor = Object.getOwnPropertyDescriptor(value, name)!;
      return [secrets.redact(name), 'value' in descriptor ? copy(descriptor.value) : label('[Getter]')];
    };
    const fields: object = Object.fromEntries(some(Object.keys(value), field, (more) => ['...', more]));
    const name = classOf(value) ?? 'Object';
    return name === 'Object' ? fields : Object.setPrototypeOf(fields, { [name]: class {} }[name]!.prototype);
  };
  return copy(instance);
}

export function showSnapshot(snapshot: unknown): string {
  return printableLines(inspect(snapshot, { depth: MAX_DEPTH, maxArrayLength: MAX_MEMBERS + 1 }));
}

/** One line for what has no fields worth showing, or has chosen how it is to be shown. */
function summaryOf(value: object): string | undefined {
  if (typeof value === 'function') return `[Function ${String(value.name) || '(anonymous)'}]`;
  if (types.isDate(value) || types.isRegExp(value)) return inspect(value);
  if (types.isNativeError(value)) return `[${value.name}: ${value.message}]`;
  if (ArrayBuffer.isView(value)) return `[${classOf(value)} of ${value.byteLength} bytes]`;
  return inspect.custom in value ? inspect(value, { breakLength: Infinity }) : undefined;
}

function some<From, To>(
  members: readonly From[],
  copy: (member: From) => To,
  rest: (more: Label) => To,
): To[] {
  const copies = members.slice(0, MAX_MEMBERS).map(copy);
  const more = members.length - MAX_MEMBERS;
  return more > 0 ? [...copies, rest(new Label(`[${more} more]`))] : copies;
}

/** JSON would show a map or a set as an empty object. */
function listedAs(collection: Iterable<unknown> & object): object {
  return Object.defineProperty(collection, 'toJSON', { value: () => [...collection] });
}

// What decorators record for each class. Other copies of the library read these objects too, so the
// symbol and the field names are fixed.
import { originalOf } from '../definitions/factory-only.js';
import type { Constructor, Field, Name, Options } from '../definitions/model.js';
import { wrappedBy } from './wrappers.js';

const NOTES = Symbol.for('classwright.notes');

export interface Notes {
  /** From `@injectable`. */
  options?: Options;
  /** By name. A `#private` field gets a unique symbol, so that a subclass's field of that name doesn't replace it. */
  readonly fields: Map<Name, Field>;
  /** By method, or `undefined` for the constructor, then by the parameter's index. */
  readonly parameters: Map<Name | undefined, Map<number, unknown>>;
  readonly constructors: Map<string, Options>;
}

/** One class in a chain of inheritance. */
export interface Level {
  readonly Class: Constructor;
  readonly notes: Notes | undefined;
}

export function ownValue(owner: object, name: PropertyKey): unknown {
  return Object.hasOwn(owner, name) ? Reflect.get(owner, name) : undefined;
}

/** The notes of a class, or of its `Symbol.metadata`. They are created if need be, and never inherited. */
export function notesFor(owner: object): Notes {
  if (!Object.hasOwn(owner, NOTES)) {
    const value: Notes = { fields: new Map(), parameters: new Map(), constructors: new Map() };
    Object.defineProperty(owner, NOTES, { value, configurable: true });
  }
  return ownValue(owner, NOTES) as Notes;
}

/** A class, then its parent, and so on. The class behind a wrapper counts as the wrapper's parent. */
export function ancestryOf(target: unknown): Level[] {
  if (typeof target !== 'function' || target === Function.prototype) return [];
  const Class = originalOf(target);
  // Where `factoryOnly` is itself a standard decorator, the metadata is put on its stand-in.
  const metadata = metadataOf(target) ?? metadataOf(Class) ?? {};
  const notes = (ownValue(Class, NOTES) ?? ownValue(metadata, NOTES)) as Notes | undefined;
  const wrapped = wrappedBy(Class);
  const rest = ancestryOf(wrapped ?? Object.getPrototypeOf(Class));
  // A proxy, or a wrapper that copies every static, has the class's notes but not its parameters, so skip it.
  return wrapped && notes && notes === rest[0]!.notes ? rest : [{ Class, notes }, ...rest];
}

function metadataOf(Class: object): object | undefined {
  return Object.getOwnPropertyDescriptor(Class, (Symbol as unknown as { metadata: symbol }).metadata)?.value;
}

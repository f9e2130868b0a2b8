// Compares params by structure, for cache keys and for bound params.
import { MAX_OBJECTS, MAX_PARAMS_DEPTH } from '../errors/limits.js';
import { isObject, isPlain, namesOf, type Fields } from './fields.js';

const identities = new WeakMap<WeakKey, number>();
let lastIdentity = 0;

/** The path to an instance in a `KeyMap`. Equal params give equal lists. */
export type CacheKey = readonly unknown[];

/** Each field costs a level in the `KeyMap`, so params with more fields are keyed by one snapshot. */
const MAX_KEY_FIELDS = 4;
/** Marks the next part of a key as a snapshot, so that a snapshot never equals a string. */
const STRUCTURE = Symbol();
/** The part of a key for a field that is present and `undefined`, which differs from an absent one. */
const BLANK = Symbol();

/** `names`, if there are few enough for each field to be a part of the key. */
export function keyFields(names: readonly string[] | undefined): readonly string[] | undefined {
  return names?.length && names.length <= MAX_KEY_FIELDS ? names : undefined;
}

/** The part of a key for a field that reads as `null` or `undefined`. */
export function blankField(params: Fields, name: string): unknown {
  return params[name] === undefined && name in params ? BLANK : params[name];
}

/** @param names all the fields that the params can have, if that is known */
export function cacheKeyOf(
  params: unknown,
  names: readonly string[] | undefined,
  snapshot: Snapshot,
): CacheKey {
  const fields = keyFields(names);
  if (!isObject(params)) return [params];
  if (!fields) return [STRUCTURE, snapshot.of(params)];
  const key: unknown[] = [];
  for (const name of fields) {
    const value = (params as Fields)[name] ?? blankField(params as Fields, name);
    if (isObject(value)) key.push(STRUCTURE, snapshot.of(value, 1));
    else key.push(value);
  }
  return key;
}

/** Thrown for params that are circular, too deep or too large to walk. */
export class Oversized {}

/**
 * Writes a value as text that is equal exactly when the values are. Every part is either closed by a
 * delimiter or prefixed by its length, so different values never give the same text.
 */
export class Snapshot {
  /** Whether the value held an object that is compared by identity and is new to all snapshots. */
  novel = false;
  #objects = 0;

  of(value: unknown, depth = 0): string {
    switch (typeof value) {
      case 'string':
        return `${value.length}"${value}`;
      case 'bigint':
        return `${value}n,`;
      case 'symbol': {
        const registered = Symbol.keyFor(value);
        return registered === undefined ? this.#identity(value) : `@${this.of(registered)}`;
      }
      case 'function':
        return this.#identity(value);
      case 'object':
        return value === null ? 'null,' : this.#object(value, depth + 1);
      default:
        return `${value as number | boolean | undefined},`;
    }
  }

  #object(value: object, depth: number): string {
    if (depth > MAX_PARAMS_DEPTH || ++this.#objects > MAX_OBJECTS) throw new Oversized();
    if (isPlain(value)) return this.#fields(value, depth);
    // A subclass may hold more than its contents, so it is compared by identity like any class instance.
    const prototype = Object.getPrototypeOf(value) as object;
    if (!Array.isArray(prototype)) return this.#other(value, prototype, depth);
    let text = 'A(';
    for (const item of value as unknown[]) text += this.of(item, depth);
    return `${text})`;
  }

  #fields(value: Fields, depth: number): string {
    const names = namesOf(value);
    const inOrder = names.every(
      (name, at) => typeof name === 'string' && (!at || (names[at - 1] as string) < name),
    );
    if (!inOrder) names.sort((a, b) => (this.#sortKey(a) < this.#sortKey(b) ? -1 : 1));
    let text = 'O(';
    for (const name of names) text += this.of(name) + this.of(value[name], depth);
    return `${text})`;
  }

  /** Sorts strings before symbols. */
  #sortKey(name: string | symbol): string {
    return typeof name === 'string' ? `a${name}` : `b${this.of(name)}`;
  }

  #other(value: object, prototype: object, depth: number): string {
    const of = (part: unknown): string => this.of(part, depth);
    const unordered = (parts: string[]): string => `${parts.sort().join('')})`;
    if (ArrayBuffer.isView(value) && 'length' in value) {
      return `${(value as Uint8Array)[Symbol.toStringTag]}(${(value as Uint8Array).join()})`;
    }
    if (isBuiltIn(prototype, Date)) return `D(${(value as Date).getTime()})`;
    if (isBuiltIn(prototype, Set)) return `S(${unordered(Array.from(value as Set<unknown>, of))}`;
    if (isBuiltIn(prototype, Map)) {
      return `M(${unordered(Array.from(value as Map<unknown, unknown>, ([key, item]) => of(key) + of(item)))}`;
    }
    return this.#identity(value);
  }

  #identity(value: WeakKey): string {
    if (!identities.has(value)) {
      identities.set(value, ++lastIdentity);
      this.novel = true;
    }
    return `#${identities.get(value)},`;
  }
}

/** Whether this is the prototype of a built-in class, or of the same class in another realm. */
function isBuiltIn(prototype: object, Class: { readonly name: string; readonly prototype: object }): boolean {
  if (prototype === Class.prototype) return true;
  const maker: unknown = Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value;
  return (
    typeof maker === 'function' &&
    maker.name === Class.name &&
    Function.prototype.toString.call(maker).includes('[native code]')
  );
}

/** Whether `whole` has every field of `part`, with an equal value. Other values must be equal outright. */
export function agrees(whole: unknown, part: unknown): boolean {
  return isPlain(whole) && isPlain(part)
    ? namesOf(part).every((name) => equal(whole[name], part[name]))
    : part === undefined || equal(whole, part);
}

/** Whether two sets of params have the same fields, with equal values. */
export function areEqual(one: unknown, other: unknown): boolean {
  return agrees(one, other) && agrees(other, one);
}

function equal(a: unknown, b: unknown): boolean {
  return a === b || new Snapshot().of(a) === new Snapshot().of(b);
}

/**
 * False for params that are circular, too deep or too large, on which a recursive schema would not finish.
 * The bounds are multiples of the limits, since each level of a `nested` tree may take several objects and
 * lists. The binder enforces the exact limits.
 */
export function isWalkable(params: unknown): boolean {
  let budget = 5 * MAX_OBJECTS;
  const walk = (value: unknown, depth: number): boolean => {
    const isList = Array.isArray(value);
    if (!isList && !isPlain(value)) return true;
    if (depth > 4 * MAX_PARAMS_DEPTH || budget-- <= 0) return false;
    if (isList) return value.every((item) => walk(item, depth + 1));
    for (const name in value)
      if (typeof value[name] === 'object' && !walk(value[name], depth + 1)) return false;
    return true;
  };
  return walk(params, 0);
}

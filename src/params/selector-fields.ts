// Removes the fields that chose a case from params of any kind, without changing the caller's object.
import { isPlain, without } from './fields.js';

/** Whether the params are a class instance that has one of the fields. */
function isInstanceWith(params: unknown, fields: readonly string[]): params is object {
  return (
    typeof params === 'object' &&
    params !== null &&
    !isPlain(params) &&
    !Array.isArray(params) &&
    fields.some((field) => field in params)
  );
}

/** The object's own properties and then its inherited ones, except those of `Object.prototype`. */
function propertiesOf(object: object): [name: string | symbol, PropertyDescriptor, isOwn: boolean][] {
  const properties: ReturnType<typeof propertiesOf> = [];
  let holder = object;
  do {
    for (const name of Reflect.ownKeys(holder))
      properties.push([name, Object.getOwnPropertyDescriptor(holder, name)!, holder === object]);
    holder = Object.getPrototypeOf(holder) as object;
  } while (holder && Object.getPrototypeOf(holder));
  return properties;
}

/** Whether the params hold any data besides the fields. A getter is data, and a method is not. */
export function hasMoreThan(params: unknown, fields: readonly string[]): boolean {
  const rest = without(params, fields);
  if (rest !== params || !isInstanceWith(params, fields)) return rest !== undefined;
  return propertiesOf(params).some(
    ([name, { get, enumerable, value }, isOwn]) =>
      !fields.includes(name as string) && (get || (enumerable && (isOwn || typeof value !== 'function'))),
  );
}

/** The params without the fields, for a schema that refuses those fields. */
export function leavingOut(params: unknown, fields: readonly string[]): unknown {
  if (!fields.length) return params;
  const rest = without(params, fields);
  return rest === params && isInstanceWith(params, fields) ? copyOf(params, fields) : (rest ?? {});
}

/**
 * A copy of the same class without the fields, or with the one field renamed to `alias`. Its getters and methods run on
 * the original, which has the private fields.
 */
export function copyOf(original: object, fields: readonly string[], alias?: string): object {
  const copy = Object.create(Object.getPrototypeOf(original) as object | null) as object;
  const define = (name: PropertyKey, descriptor: PropertyDescriptor): unknown =>
    Object.hasOwn(copy, name) || Object.defineProperty(copy, name, { ...descriptor, configurable: true });
  for (const [name, { get, value, enumerable }, isOwn] of propertiesOf(original)) {
    const isField = fields.includes(name as string);
    // An inherited field can't be removed, so it is shadowed with `undefined`.
    if (isField && !isOwn) define(name, {});
    if (isField ? !alias : !isOwn && name === 'constructor') continue;
    const isMethod = !isOwn && typeof value === 'function';
    define(
      isField ? alias! : name,
      get
        ? { enumerable, get: get.bind(original) }
        : { enumerable, writable: true, value: isMethod ? (value as () => unknown).bind(original) : value },
    );
  }
  return copy;
}

// Tests and safe reads of users' objects, and the merging of params.
export type Fields = Readonly<Record<PropertyKey, unknown>>;

/** An object literal, from this realm or another, or an object with no prototype. */
export function isPlain(value: unknown): value is Fields {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null || Object.getPrototypeOf(prototype) === null;
}

export function isObject(value: unknown): value is object {
  return typeof value === 'object' ? value !== null : typeof value === 'function';
}

/** An object's own enumerable keys, symbols included. */
export function namesOf(object: object): (string | symbol)[] {
  const names: (string | symbol)[] = Object.keys(object);
  for (const symbol of Object.getOwnPropertySymbols(object)) {
    if (Object.prototype.propertyIsEnumerable.call(object, symbol)) names.push(symbol);
  }
  return names;
}

/** Reads a field, ignoring what every object inherits, such as `constructor`. */
export function fieldOf(params: unknown, name: PropertyKey): unknown {
  if (!isObject(params) || (name in Object.prototype && !Object.hasOwn(params, name))) return undefined;
  return (params as Fields)[name];
}

/** Plain objects merge one level deep, and `over` wins. Any other `over` replaces `under`. */
export function merge(under: unknown, over: unknown): unknown {
  if (over === undefined) return under;
  if (under === undefined || !isPlain(under) || !isPlain(over)) return over;
  // Spreading gives an object that is many times slower to read, but assigning "__proto__" would set the prototype.
  const hasProto = Object.hasOwn(under, '__proto__') || Object.hasOwn(over, '__proto__');
  return hasProto ? { ...under, ...over } : Object.assign({}, under, over);
}

/** The params without `fields`, or `undefined` if nothing is left. */
export function without(params: unknown, fields: readonly PropertyKey[]): unknown {
  if (!isPlain(params)) return params;
  let rest: Record<PropertyKey, unknown> | undefined;
  for (const name of namesOf(params)) {
    if (fields.includes(name)) continue;
    if (name === '__proto__') rest = { ...rest, [name]: params[name] };
    else (rest ??= {})[name] = params[name];
  }
  return rest;
}

/** Only real promises count, those of other realms too. An object that merely has `then` doesn't. */
export function isPromise(value: unknown): value is Promise<unknown> {
  try {
    return (
      value instanceof Promise || (isObject(value) && (value as Fields)[Symbol.toStringTag] === 'Promise')
    );
  } catch {
    // Some proxies throw for a property that they lack.
    return false;
  }
}

/**
 * Reads a property that a user's object may lack. Some proxies throw for a missing property, which counts as absent. A
 * getter's error is rethrown.
 */
export function peek(value: unknown, name: PropertyKey): unknown {
  if (!isObject(value)) return undefined;
  try {
    return Reflect.get(value, name);
  } catch (error) {
    for (let holder: object | null = value; holder; holder = Object.getPrototypeOf(holder) as object | null)
      if (Object.hasOwn(holder, name)) throw error;
    return undefined;
  }
}

export function recordOf(names: readonly PropertyKey[], values: readonly unknown[]): Fields {
  return Object.fromEntries(names.map((name, index) => [name, values[index]]));
}

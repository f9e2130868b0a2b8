// Reads a class's constructor, statics and decorators. Where each class is read just once, `Reflect.get` is used: an
// ordinary read would first fill an inline cache, which costs more than the read.
import { DECLARE, type Callback, type Constructor, type Declare, type Name } from '../definitions/model.js';
import type { Options } from '../definitions/model.js';
import { isObject, type Fields } from '../params/fields.js';
import { isSchema } from '../params/validator.js';
import { constructorTokens, codeOf } from './scanner.js';

/** Whether the function was written with `class`, and so can't be called. */
export function isClass(target: unknown): boolean {
  if (typeof target !== 'function' || !target.prototype) return false;
  return (
    !Object.getOwnPropertyDescriptor(target, 'prototype')?.writable && codeOf(target).startsWith('class')
  );
}

/** Tells `() => Class` from a class, which has a prototype. */
export function isArrowFunction(target: unknown): target is Callback {
  return typeof target === 'function' && !target.prototype;
}

export function isConstructor(target: unknown): target is Constructor {
  if (typeof target !== 'function') return false;
  const prototype: unknown = Reflect.get(target, 'prototype');
  if (isObject(prototype) && Reflect.get(prototype, 'constructor') === target) return true;
  try {
    // This tests for a constructor without running it, but is slow.
    return Boolean(Reflect.construct(Object, [], target));
  } catch {
    return false;
  }
}

/** How many parameters a function declares. A class with no constructor of its own declares its parent's. */
export function declaredParameters(target: unknown): number {
  let fn = target as Callback;
  const inherits = (Class: Callback): boolean =>
    !Class.length && isClass(Class) && isClass(Object.getPrototypeOf(Class)) && !constructorTokens(Class);
  while (inherits(fn)) fn = Object.getPrototypeOf(fn) as Callback;
  return fn.length;
}

/** What the class's decorators declared, if it has any. */
export function declarationsOf(target: unknown, given: Options): ReturnType<Declare> | undefined {
  const metadata = (Symbol as { metadata?: symbol }).metadata;
  const declare: unknown =
    Reflect.get(target as object, DECLARE) ??
    (metadata && (Reflect.get(target as object, metadata) as Fields | undefined)?.[DECLARE]) ??
    // Another decorator may have replaced the class with a function that shares only its prototype.
    Reflect.get(Object(Reflect.get(target as object, 'prototype')), DECLARE);
  return (declare as Declare | undefined)?.(target as Constructor, given);
}

export function isInjectable(Class: unknown): boolean {
  return declarationsOf(Class, {})?.injectable === true;
}

/** The class's `static deps` and `static schema`, if it has either. */
export function staticsOf(target: unknown): Options | undefined {
  const deps: unknown = Reflect.get(target as object, 'deps');
  const schema: unknown = Reflect.get(target as object, 'schema');
  const usable = schema !== undefined && isSchema(schema);
  return deps === undefined && !usable ? undefined : { deps, schema: usable ? schema : undefined };
}

/** A method that the class's author wrote. Members of `Function` and `Object` don't count. */
export function methodOf(holder: unknown, name: Name): Callback | undefined {
  const method = RESERVED.includes(name) ? undefined : (holder as Fields | undefined)?.[name];
  if (typeof method !== 'function') return undefined;
  const builtIn =
    name in Object && [Object, Object.prototype].some((root) => Reflect.get(root, name) === method);
  return builtIn ? undefined : (method as Callback);
}

const RESERVED: readonly Name[] = ['constructor', '__proto__', 'prototype', 'caller', 'arguments'];

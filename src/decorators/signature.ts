// Finds the function that will get the arguments, and all that is known of its parameters.
import type { Constructor } from '../definitions/model.js';
import { nameOf } from '../errors/wording.js';
import { forwardedTo, passesArguments } from './forwarding.js';
import { ownValue, type Level } from './notes.js';
import { isNative, isWrittenAsClass, listOf, parametersOf, type Parameter } from './parameters.js';
import { wrappedBy } from './wrappers.js';

export interface Signature {
  /** The class that has the function. There is none if no class in the ancestry takes arguments. */
  readonly Class: Constructor | undefined;
  /** The name of the static method, or `undefined` for the constructor. */
  readonly method: string | undefined;
  /** Which class in the ancestry has the function. 0 is the registered class. */
  readonly level: number;
  readonly parameters: readonly Parameter[];
  /** Whether it takes any arguments and passes them on, so that its real parameters can't be read. */
  readonly opaque?: boolean;
  /** Where in the parent's parameters its further arguments go, if it passes them on. */
  readonly forwards?: number | 'unknown' | undefined;
  /** From `@inject`, by index. */
  readonly injected: ReadonlyMap<number, unknown>;
  /** From `emitDecoratorMetadata`. */
  readonly types: readonly unknown[] | undefined;
}

export const NONE_INJECTED: Signature['injected'] = new Map();

/** What compilers write for a type that is not a class, or not one yet. */
const NOT_CLASSES: readonly unknown[] = [
  Object,
  Function,
  Array,
  Promise,
  String,
  Number,
  Boolean,
  Symbol,
  BigInt,
];

/** Whether a parameter's type in the metadata is a class, and so a key. */
export function isClassType(type: unknown): boolean {
  return typeof type === 'function' && !NOT_CLASSES.includes(type);
}

/** `Orders`, or `Color.fromHex`. */
export function labelOf({ Class, method }: Signature): string {
  return Class ? nameOf(Class) + (method === undefined ? '' : `.${nameOf(method)}`) : '';
}

/**
 * Parents such as `Error` and `EventEmitter` have only optional parameters. Node writes its emitters
 * and streams in JavaScript, and each takes just its options.
 */
function isBuiltIn(Class: Constructor): boolean {
  return isNative(Class) || (Class.length <= 1 && 'setMaxListeners' in Object(Class.prototype));
}

/** The signature of a static method, or without `method`, of the constructor, from the level `from` up. */
export function signatureOf(ancestry: readonly Level[], method: string | undefined, from: number): Signature {
  const isMethod = method !== undefined;
  for (let level = from; level < ancestry.length; level++) {
    const { Class, notes } = ancestry[level]!;
    const injected = notes?.parameters.get(method) ?? NONE_INJECTED;
    const types: unknown[] | undefined = Reflect.getOwnMetadata('design:paramtypes', Class, method!);
    const called = (isMethod ? ownValue(Class, method) : Class) as Constructor;
    if (typeof called !== 'function') continue;
    let parameters = parametersOf(called);
    let opaque = false;
    if (isMethod) {
      // With no parent to forward to, this is another decorator's wrapper, and only the types are left.
      const overrides = method in Object.getPrototypeOf(Class);
      if (!overrides) parameters ??= types?.map(() => 'required');
      opaque = !parameters && !overrides;
    } else if (!isWrittenAsClass(Class) && !wrappedBy(Class)) {
      if (level && !notes) {
        if (isBuiltIn(Class)) continue;
      } else {
        // A class compiled to ES5, or a function with no code to read. Its defaults are added below.
        parameters = Class.length ? parameters!.slice(0, Class.length) : undefined;
        // A wrapper that keeps no link to its class, so the class can't be found.
        opaque = !parameters && level === ancestry.length - 1 && passesArguments(Class);
      }
    }
    const forwards = forwardedTo(called, method);
    const named = parameters?.length ?? 0;
    const count = listOf(called)?.count ?? 0;
    // Defaults that a compiler moved into the body count where they have types to inject, or come before a
    // rest parameter. Otherwise the last named parameter stays the one that takes the params.
    const lastIsDep = !named || injected.has(named - 1) || isClassType(types?.[named - 1]);
    if (count > named && (forwards !== undefined || (lastIsDep && count <= (types?.length ?? 0))))
      parameters = Array.from({ length: count }, (_, index) => parameters?.[index] ?? 'defaulted');
    // A function that only forwards has its parent's signature, unless it puts arguments of its own first.
    const shifts = typeof forwards === 'number' && forwards > 0;
    if (!parameters && !injected.size && !opaque && !shifts) continue;
    return { Class, method, level, parameters: parameters ?? [], opaque, forwards, injected, types };
  }
  return {
    Class: undefined,
    method,
    level: ancestry.length,
    parameters: [],
    injected: NONE_INJECTED,
    types: undefined,
  };
}

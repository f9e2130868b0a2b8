// Finds the function that will get the arguments, and all that is known of its parameters.
import type { Constructor } from '../definitions/model.js';
import { nameOf } from '../errors/wording.js';
import { ownValue, type Level } from './notes.js';
import {
  constructorParameters,
  forwardedTo,
  isClassSyntax,
  isNative,
  methodParameters,
  passesArguments,
  type Parameter,
} from './parameters.js';
import { wrappedBy } from './wrappers.js';

export interface Signature {
  /** The class that has the function. There is none if no class in the ancestry takes arguments. */
  readonly Class: Constructor | undefined;
  /** The name of the static method, or `undefined` for the constructor. */
  readonly method: string | undefined;
  /** How far up the line of inheritance it is written. */
  readonly level: number;
  readonly parameters: readonly Parameter[];
  /** Whether it takes any arguments and passes them on, so that its real parameters can't be read. */
  readonly opaque?: boolean;
  /** Where in the parent's parameters its further arguments go, if it passes them on. */
  readonly forwards?: number | 'unknown' | undefined;
  /** From `@inject`, by position. */
  readonly injected: ReadonlyMap<number, unknown>;
  /** From `emitDecoratorMetadata`. */
  readonly types: readonly unknown[] | undefined;
}

export const NONE_INJECTED: Signature['injected'] = new Map();

/** `Orders`, or `Color.fromHex`. */
export function labelOf({ Class, method }: Signature): string {
  return Class ? nameOf(Class) + (method === undefined ? '' : `.${nameOf(method)}`) : '';
}

/**
 * Parents such as `Error` and `EventEmitter` have parameters that nobody need give. Node writes its emitters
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
    let parameters: readonly Parameter[] | undefined;
    let opaque = false;
    let forwards: Signature['forwards'];
    if (isMethod) {
      const own = ownValue(Class, method);
      if (typeof own !== 'function') continue;
      // With no parent to forward to, this is another decorator's wrapper, and only the types are left.
      const overrides = method in Object.getPrototypeOf(Class);
      parameters = methodParameters(own) ?? (overrides ? undefined : types?.map(() => 'required'));
      opaque = !parameters && !overrides;
      forwards = forwardedTo(own, method);
    } else if (isClassSyntax(Class)) {
      parameters = constructorParameters(Class);
      forwards = forwardedTo(Class);
    } else if (wrappedBy(Class)) {
      parameters = methodParameters(Class);
    } else if (level === 0 || notes) {
      parameters = constructorParameters(Class);
      // A wrapper that shares nothing with its class.
      opaque = !parameters && level === ancestry.length - 1 && passesArguments(Class);
    } else if (!isBuiltIn(Class)) {
      parameters = methodParameters(Class);
    }
    // One that only forwards has its parent's signature, unless it puts arguments of its own first.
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

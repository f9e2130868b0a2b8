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
  /** `Orders`, or `Color.fromHex`. */
  readonly label: string;
  readonly isMethod: boolean;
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
  for (const [level, { Class, notes }] of ancestry.entries()) {
    if (level < from) continue;
    const injected = notes?.parameters.get(method) ?? new Map<number, unknown>();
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
    const label = nameOf(Class) + (isMethod ? `.${nameOf(method)}` : '');
    return { label, isMethod, level, parameters: parameters ?? [], opaque, forwards, injected, types };
  }
  return {
    label: '',
    isMethod,
    level: ancestry.length,
    parameters: [],
    injected: new Map(),
    types: undefined,
  };
}

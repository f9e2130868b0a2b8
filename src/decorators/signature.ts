// Finds the function that will get the arguments, and all that is known of its parameters.
import type { Constructor, Name } from '../definitions/model.js';
import { nameOf } from '../errors/wording.js';
import { ownValue, type Level } from './notes.js';
import {
  constructorParameters,
  isClassSyntax,
  isNative,
  methodParameters,
  type Parameter,
} from './parameters.js';

export interface Signature {
  /** `Orders`, or `Color.fromHex`. */
  readonly label: string;
  readonly isMethod: boolean;
  /** How far up the line of inheritance it is written. */
  readonly level: number;
  readonly parameters: readonly Parameter[];
  /** Whether it takes any arguments and passes them on, so that its real parameters can't be read. */
  readonly opaque?: boolean;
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

/** The signature of a static method, or without `method`, of the constructor. */
export function signatureOf(line: readonly Level[], method?: Name): Signature {
  const isMethod = method !== undefined;
  for (const [level, { Class, notes }] of line.entries()) {
    const injected = notes?.parameters.get(method) ?? new Map<number, unknown>();
    const types: unknown[] | undefined = Reflect.getOwnMetadata('design:paramtypes', Class, method!);
    let parameters: readonly Parameter[] | undefined;
    let opaque = false;
    if (isMethod) {
      const own = ownValue(Class, method);
      if (typeof own !== 'function') continue;
      // With no parent to forward to, this is another decorator's wrapper, and only the types are left.
      const overrides = method in Object.getPrototypeOf(Class);
      parameters = methodParameters(own) ?? (overrides ? undefined : types?.map(() => 'required'));
      opaque = !parameters && !overrides;
    } else if (level === 0 || notes || isClassSyntax(Class)) {
      parameters = constructorParameters(Class);
    } else if (!isBuiltIn(Class)) {
      parameters = methodParameters(Class);
    }
    if (!parameters && !injected.size && !opaque) continue;
    const label = nameOf(Class) + (isMethod ? `.${nameOf(method)}` : '');
    return { label, isMethod, level, parameters: parameters ?? [], opaque, injected, types };
  }
  return { label: '', isMethod, level: line.length, parameters: [], injected: new Map(), types: undefined };
}

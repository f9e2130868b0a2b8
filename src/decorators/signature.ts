// Finds the function that will get the arguments, and all that is known of its parameters.
import type { Name } from '../definitions/model.js';
import { nameOf } from '../errors/wording.js';
import { ownValue, type Level } from './notes.js';
import { constructorParameters, isClassSyntax, methodParameters, type Parameter } from './parameters.js';

export interface Signature {
  /** `Orders`, or `Color.fromHex`. */
  readonly label: string;
  readonly isMethod: boolean;
  /** How far up the line of inheritance it is written. */
  readonly level: number;
  readonly parameters: readonly Parameter[];
  /** From `@inject`, by position. */
  readonly injected: ReadonlyMap<number, unknown>;
  /** From `emitDecoratorMetadata`. */
  readonly types: readonly unknown[] | undefined;
}

/** The signature of a static method, or without `method`, of the constructor. */
export function signatureOf(line: readonly Level[], method?: Name): Signature {
  const isMethod = method !== undefined;
  for (const [level, { Class, notes }] of line.entries()) {
    const injected = notes?.parameters.get(method) ?? new Map<number, unknown>();
    const types: unknown[] | undefined = Reflect.getOwnMetadata('design:paramtypes', Class, method!);
    let parameters: readonly Parameter[] | undefined;
    if (isMethod) {
      const own = ownValue(Class, method);
      if (typeof own !== 'function') continue;
      // With no parent to forward to, this is another decorator's wrapper, and only the types are left.
      const overrides = method in Object.getPrototypeOf(Class);
      parameters = methodParameters(own) ?? (overrides ? undefined : types?.map(() => 'required'));
    } else if (level === 0 || notes || isClassSyntax(Class)) {
      // Other parents, such as Error and EventEmitter, have parameters that nobody need give.
      parameters = constructorParameters(Class);
    }
    if (!parameters && !injected.size) continue;
    const label = nameOf(Class) + (isMethod ? `.${nameOf(method)}` : '');
    return { label, isMethod, level, parameters: parameters ?? [], injected, types };
  }
  return { label: '', isMethod, level: line.length, parameters: [], injected: new Map(), types: undefined };
}

// Finds the class behind another decorator's wrapper.
// Another decorator may replace a class with a function. To keep `instanceof` true, such a wrapper shares
// the class's prototype, through which the class can be found.
import { originalOf } from '../definitions/factory-only.js';
import { DECLARE, type Constructor, type Declare } from '../definitions/model.js';
import { isClass } from '../graph/classes.js';
import { isObject, type Fields } from '../params/fields.js';
import { isWrittenAsClass } from './parameters.js';

/** On a prototype: the decorated functions that share it, outermost first. Other copies read it too. */
const DECORATED = Symbol.for('classwright.decorated');

/** A wrapper may overwrite `constructor`, so the decorated class is also recorded under our own symbols. */
export function markPrototype(owner: object, declare: Declare): void {
  const { prototype } = owner as Fields;
  if (!isObject(prototype)) return;
  const earlier: unknown[] = Object.getOwnPropertyDescriptor(prototype, DECORATED)?.value ?? [];
  Reflect.defineProperty(prototype, DECORATED, {
    value: [...new Set([owner, ...earlier])],
    configurable: true,
  });
  Reflect.defineProperty(prototype, DECLARE, { value: declare, configurable: true });
}

/** The class that a function wraps, unless the function also extends that class. */
export function wrappedBy(wrapper: Constructor): Constructor | undefined {
  if (isWrittenAsClass(wrapper)) return undefined;
  const prototype = Object(wrapper.prototype) as Fields;
  const decorated = (prototype[DECORATED] ?? []) as readonly Constructor[];
  const maker: unknown = originalOf(prototype.constructor);
  const next = decorated[decorated.indexOf(wrapper) + 1];
  const Class = isClass(maker) ? (maker as Constructor) : undefined;
  // The marks may be inherited, from a parent of the wrapped class.
  const wrapped = !next || (Class && inherits(Class.prototype, next.prototype)) ? Class : next;
  return wrapped && !inherits(wrapper, wrapped) ? wrapped : undefined;
}

function inherits(child: object, parent: object): boolean {
  return Object.prototype.isPrototypeOf.call(parent, child);
}

// The public `factoryOnly`, which forbids `new` on a class, and `originalOf`, which undoes it.
import { ContainerError } from '../errors/container-error.js';
import { nameOf } from '../errors/wording.js';
import type { Callback, Constructor } from './model.js';

const ORIGINAL = Symbol.for('classwright.original');

/**
 * Gives a stand-in for a class on which `new` throws `DIRECT_CONSTRUCTION`. The class's static methods
 * and the container still build it.
 *
 * @example
 * export const Reply = factoryOnly(
 *   class Reply {
 *     static ok(body: string) {
 *       return new Reply(200, body);
 *     }
 *     constructor(readonly status: number, readonly body: string) {}
 *   },
 * );
 */
export function factoryOnly<C extends { readonly prototype: object; readonly name: string }>(target: C): C {
  const original = originalOf(target);
  if (typeof original !== 'function' || !original.prototype) {
    throw new ContainerError('INVALID_DEFINITION', 'factoryOnly() takes a class.');
  }
  const ways: string[] = [];
  function standIn(...args: unknown[]): object {
    // Allow a subclass's `super()` call. The subclass may use `factoryOnly` itself.
    if (new.target && new.target !== standIn) return Reflect.construct(original, args, new.target) as object;
    const text = `${nameOf(original)} can't be built with "new". Use ${ways.join('')}a container.`;
    throw new ContainerError('DIRECT_CONSTRUCTION', text);
  }
  // `#private` statics and `new this()` need the original class as `this`.
  const unwrap = (receiver: unknown): unknown => (receiver === standIn || !receiver ? original : receiver);

  for (const [name, { value, enumerable }] of staticsOf(original)) {
    const isMethod = typeof value === 'function' && !enumerable && name !== Symbol.hasInstance;
    if (isMethod && typeof name === 'string') ways.push(`${nameOf(original)}.${nameOf(name)}() or `);
    const member: PropertyDescriptor = isMethod
      ? {
          writable: true,
          value(this: unknown, ...args: unknown[]): unknown {
            return (value as Callback).apply(unwrap(this), args);
          },
        }
      : {
          get(): unknown {
            return Reflect.get(original, name, unwrap(this));
          },
          set(next: unknown): void {
            Reflect.set(original, name, next, unwrap(this));
          },
        };
    Object.defineProperty(standIn, name, { ...member, enumerable, configurable: true });
  }
  standIn.prototype = original.prototype as object;
  Object.setPrototypeOf(standIn, original);
  Object.defineProperty(standIn, ORIGINAL, { value: original });
  Reflect.defineProperty(original.prototype as object, 'constructor', { value: standIn });
  return standIn as unknown as C;
}

/** The class behind a stand-in, or the class itself. */
export function originalOf(target: unknown): Constructor {
  const standsIn = typeof target === 'function' && Object.hasOwn(target, ORIGINAL);
  return (standsIn ? (target as unknown as Record<symbol, unknown>)[ORIGINAL] : target) as Constructor;
}

/** The static members, inherited ones too. Methods are the functions that aren't enumerable. */
function staticsOf(target: object): Map<string | symbol, PropertyDescriptor> {
  const statics = new Map<string | symbol, PropertyDescriptor>();
  for (
    let holder = target as Constructor;
    holder?.prototype && holder !== Object;
    holder = Object.getPrototypeOf(holder)
  ) {
    for (const name of Reflect.ownKeys(holder)) {
      const reserved = ['prototype', 'arguments', 'caller', ORIGINAL].includes(name);
      if (!reserved && !statics.has(name)) statics.set(name, Object.getOwnPropertyDescriptor(holder, name)!);
    }
  }
  return statics;
}

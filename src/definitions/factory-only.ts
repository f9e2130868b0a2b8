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
  const methods = new Map<unknown, Callback>();
  const standIn: Constructor = new Proxy(original, {
    construct(_, args, newTarget) {
      // A subclass's `super()` passes: whether it is open to `new` is its own choice.
      if (newTarget !== standIn) return Reflect.construct(original, args, newTarget) as object;
      const name = nameOf(original);
      const ways = staticMethods(original).map((method) => `${name}.${nameOf(method)}() or `);
      throw new ContainerError(
        'DIRECT_CONSTRUCTION',
        `${name} can't be built with "new". Use ${ways.join('')}a container.`,
      );
    },
    // `#private` statics and `new this()` need the original class as `this`.
    get(_, name, receiver) {
      if (name === ORIGINAL) return receiver === standIn ? original : undefined;
      const member: unknown = Reflect.get(original, name, unwrap(receiver));
      if (typeof member !== 'function' || !staticMethods(original).includes(name as string)) return member;
      if (!methods.has(member)) {
        methods.set(member, function (this: unknown, ...args) {
          return member.apply(unwrap(this ?? standIn), args);
        });
      }
      return methods.get(member);
    },
    set: (_, name, value, receiver) => Reflect.set(original, name, value, unwrap(receiver)),
  });
  const unwrap = (receiver: unknown): unknown => (receiver === standIn ? original : receiver);
  Object.defineProperty(original.prototype, 'constructor', { value: standIn });
  return standIn as unknown as C;
}

/** The class behind a stand-in, or the class itself. */
export function originalOf(target: unknown): Constructor {
  return ((target as { [ORIGINAL]?: unknown } | undefined)?.[ORIGINAL] ?? target) as Constructor;
}

/** Methods are the functions that aren't enumerable; static fields are. */
function staticMethods(target: object): string[] {
  const own = Object.getOwnPropertyNames(target).filter((name) => {
    const { value, enumerable } = Object.getOwnPropertyDescriptor(target, name)!;
    return typeof value === 'function' && !enumerable;
  });
  const parent = Object.getPrototypeOf(target) as Constructor | null;
  return parent?.prototype && parent !== Object ? [...new Set([...own, ...staticMethods(parent)])] : own;
}

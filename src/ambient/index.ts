// The entry point `classwright/ambient`: the current scope, for singletons that serve many requests.
import { AsyncLocalStorage } from 'node:async_hooks';
import { typedForm } from '../definitions/builders.js';
import type { Key } from '../definitions/types/basics.js';
import type { Marker } from '../definitions/types/forms.js';
import { ContainerError } from '../errors/container-error.js';
import { quote } from '../errors/wording.js';
import { AMBIENT, ENTER, type Current, type Host } from '../context/ambient.js';

type Enterable = object & {
  [ENTER]?(outer: Current | undefined): Current | undefined;
  [Symbol.toStringTag]?: string;
};

/**
 * Makes a scope current for `work` and all that it starts, and returns what that returns. It doesn't dispose the scope.
 *
 * @example
 * await using scope = container.createScope({ user });
 * await runInScope(scope, () => container.resolve('audit').record('login'));
 */
export function runInScope<Result>(
  scope: { createScope(inputs?: never): unknown },
  work: () => Result,
): Result {
  if (typeof scope?.createScope !== 'function' || typeof work !== 'function') {
    const text = `runInScope() takes a scope and a function, not ${quote(scope)} and ${quote(work)}.`;
    throw new ContainerError('INVALID_DEFINITION', text);
  }
  const storage = ((globalThis as Host)[AMBIENT] ??= new AsyncLocalStorage<Current | undefined>());
  const outer = storage.getStore();
  return outer?.scope === scope ? work() : storage.run(entering(scope, outer), work);
}

function entering(scope: Enterable, outer: Current | undefined): Current {
  // A scope from an older copy of the library has only the tag.
  const isOlder = !scope[ENTER] && ['Scope', 'Container'].includes(scope[Symbol.toStringTag]!);
  const current = isOlder ? { scope, outer } : scope[ENTER]?.(outer);
  if (current) return current;
  const text = 'runInScope() was given a proxy or a stand-in for a scope. Pass what createScope() returned.';
  throw new ContainerError('INVALID_DEFINITION', text);
}

/**
 * Injects `() => instance`, which resolves the key in the scope that is current when it is called. So a singleton
 * can read the request's user without keeping it.
 *
 * @example
 * provide(Audit, { deps: [current('user')], lifetime: 'singleton' });
 */
export function current<Target extends Key>(key: Target): Marker<'current', Target> {
  return typedForm('current', key);
}

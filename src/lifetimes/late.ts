// What a factory gives after a deadline is disposed on arrival, unless it only passes on what it was given.
import { routesOf } from '../graph/node.js';
import { isObject } from '../params/fields.js';
import type { Hooks } from './hooks.js';
import type { ScopeState } from './state.js';

/** A deadline has given up on a job in this scope. Closing goes on, and would forget who owned what. */
export function rememberOwners(scope: ScopeState): void {
  const former = (scope.runtime.claimed.former ??= new WeakMap());
  for (let step = scope; step.parent; step = step.parent)
    step.slots?.forEach((kept) => isObject(kept) && former.set(kept, undefined));
}

/** Whether it was a scope's, or a dep's that has been disposed since. Any other may have come back from a pool. */
export function isPassedOn({ node, runtime: { claimed } }: Hooks, value: unknown): boolean {
  if (!claimed.former?.has(value as object)) return false;
  const owner = claimed.former.get(value as object);
  const reached = new Set(node.deps);
  for (const dep of reached) for (const next of [...dep.deps, ...routesOf(dep)]) reached.add(next);
  return !owner || reached.has(owner);
}

// The list of current scopes that `runInScope` makes, without the scopes that no `current()` function could reach.
import { Watch, type Current } from '../context/ambient.js';
import { isClosed } from '../lifetimes/scope-tree.js';
import type { Runtime, ScopeState } from '../lifetimes/state.js';

/**
 * A worker that schedules each job from inside the last one would otherwise keep all its scopes in the list.
 * @param stateOf gives `undefined` for what is no scope of this copy of the library
 */
export function withoutUnreachable(
  innermost: Current,
  stateOf: (scope: object) => ScopeState | undefined,
): Current {
  /** The containers whose `current()` functions stop at a scope further in. */
  const served = new Set<Runtime | undefined>([undefined]);
  const kept: object[] = [];
  for (let current: Current | undefined = innermost; current; current = current.outer) {
    const { scope } = current;
    const state = stateOf(scope);
    let runtime = state?.runtime;
    // A closed scope must stay where an ancestor's function would go on to another request's scope.
    const isUnreachable = state
      ? current !== innermost && served.has(isClosed(state) ? runtime!.parent : runtime)
      : scope instanceof Watch && scope.isOver;
    if (!isUnreachable) kept.push(scope);
    for (; !served.has(runtime); runtime = runtime!.parent) served.add(runtime);
  }
  return kept.reduceRight<Current | undefined>((outer, scope) => ({ scope, outer }), undefined)!;
}

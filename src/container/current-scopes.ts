// The list of current scopes that `runInScope` makes, without the scopes that no `current()` function could use.
import { Watch, type Current } from '../context/ambient.js';
import { isClosed } from '../lifetimes/phase.js';
import type { ContainerState, ScopeState } from '../lifetimes/state.js';

/**
 * A worker that schedules each job from inside the last one would otherwise keep all its scopes in the list.
 * @param stateOf gives `undefined` for anything but a scope of this copy of the library
 */
export function withoutUnreachable(
  innermost: Current,
  stateOf: (scope: object) => ScopeState | undefined,
): Current {
  // Each scope, with the containers whose `current()` functions stop at it.
  const served = new Set<ContainerState>();
  const entries: { scope: object; state: ScopeState | undefined; serves: ContainerState[] }[] = [];
  for (let current: Current | undefined = innermost; current; current = current.outer) {
    const state = stateOf(current.scope);
    entries.push({ scope: current.scope, state, serves: addLineage(served, state?.container) });
  }

  const servedFurtherOut = new Set<ContainerState>();
  return entries.reduceRight<Current | undefined>((outer, { scope, state, serves }, index) => {
    // A closed scope must stay if, without it, a `current()` function would reach another request's scope.
    const isNeeded = state
      ? !index || serves.some((container) => !isClosed(state) || servedFurtherOut.has(container))
      : !(scope instanceof Watch && scope.isOver);
    if (!isNeeded) return outer;
    addLineage(servedFurtherOut, state?.container);
    return { scope, outer };
  }, undefined)!;
}

/** Adds a container and its ancestors to the set. Returns those that were new. */
function addLineage(
  containers: Set<ContainerState>,
  container: ContainerState | undefined,
): ContainerState[] {
  const added: ContainerState[] = [];
  for (; container && !containers.has(container); container = container.parent) {
    containers.add(container);
    added.push(container);
  }
  return added;
}

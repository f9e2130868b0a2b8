// The list of current scopes that `runInScope` makes, without the scopes that no `current()` function could use.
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
  // Each scope, with the containers whose `current()` functions stop at it.
  const served = new Set<Runtime>();
  const entries: { scope: object; state: ScopeState | undefined; serves: Runtime[] }[] = [];
  for (let current: Current | undefined = innermost; current; current = current.outer) {
    const state = stateOf(current.scope);
    entries.push({ scope: current.scope, state, serves: addLine(served, state?.runtime) });
  }

  const servedFurtherOut = new Set<Runtime>();
  return entries.reduceRight<Current | undefined>((outer, { scope, state, serves }, at) => {
    // A closed scope must stay where a function would otherwise go on to another request's scope.
    const isNeeded = state
      ? !at || serves.some((runtime) => !isClosed(state) || servedFurtherOut.has(runtime))
      : !(scope instanceof Watch && scope.isOver);
    if (!isNeeded) return outer;
    addLine(servedFurtherOut, state?.runtime);
    return { scope, outer };
  }, undefined)!;
}

/** Adds a container and its ancestors to the set. Returns those that were new. */
function addLine(runtimes: Set<Runtime>, runtime: Runtime | undefined): Runtime[] {
  const added: Runtime[] = [];
  for (; runtime && !runtimes.has(runtime); runtime = runtime.parent) {
    runtimes.add(runtime);
    added.push(runtime);
  }
  return added;
}

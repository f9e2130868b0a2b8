// Which scopes are open, and which of them their parents keep.
import { failure, type Failure } from '../outcomes/failure.js';
import { running, type Runtime, type ScopeState, type Service, type Work } from './state.js';

/** What closes the scope: the one that opened it, or for a child container's own, the parent container's. */
export function outerOf(scope: ScopeState): ScopeState | undefined {
  return scope.parent ?? scope.runtime.parent?.root;
}

/** Every use of a scope asks this first. */
export function isClosing(scope: ScopeState): boolean {
  let closing = false;
  let step = scope;
  // A parent doesn't know its idle children, so they have to look up.
  for (; step.parent; step = step.parent) if (step.closing) closing = true;
  if (step.runtime.usedDuringStart) noteUse(step.runtime, scope);
  const { parent } = step.runtime;
  return (parent !== undefined && isAncestorClosing(parent, scope)) || closing || step.closing !== undefined;
}

/** It stops at an ancestor that is known to be calm, so that a child's use costs the same at any depth. */
function isAncestorClosing(parent: Runtime, scope: ScopeState): boolean {
  let closing = false;
  let isCalm = true;
  for (
    let step: Runtime | undefined = parent;
    step && step.calmAt !== running.upheavals;
    step = step.parent
  ) {
    if (step.root.closing) closing = true;
    if (!step.usedDuringStart) continue;
    noteUse(step, scope);
    isCalm = false;
  }
  if (isCalm && !closing) parent.calmAt = running.upheavals;
  return closing;
}

/** The container has begun to close or to start, so its children must look up again. */
export function alertChildren({ hasChildren }: Runtime): void {
  if (hasChildren) running.upheavals++;
}

/** An idle scope is not told when an outer scope closes, so it has to look up. */
export function isClosed(scope: ScopeState | undefined): boolean {
  while (scope && !scope.closed) scope = outerOf(scope);
  return scope !== undefined;
}

/** A scope of the starting container counts itself. One further down counts the child that it lies in. */
export function noteUse(starting: Runtime, scope: ScopeState): void {
  let { runtime } = scope;
  while (runtime !== starting && runtime.parent !== starting) runtime = runtime.parent!;
  starting.usedDuringStart!.add(runtime === starting ? scope : runtime.root);
}

export function disposed({ runtime }: ScopeState, isContainer = isClosing(runtime.root)): Failure {
  return failure('DISPOSED', undefined, `${isContainer ? 'the container' : 'this scope'} has been disposed.`);
}

/** Has the scope's ancestors keep it, so that closing them closes it. */
export function retain(scope: ScopeState): void {
  for (let outer; scope.place < 0 && (outer = outerOf(scope)); scope = outer)
    scope.place = (outer.children ??= []).push(scope) - 1;
}

/** Lets go of the scope and of its ancestors, as far as they have nothing left to close or to report. */
export function release(scope: ScopeState): void {
  for (; scope.place >= 0 && !hasWork(scope) && (scope.closed || !scope.closing); scope = outerOf(scope)!) {
    const siblings = outerOf(scope)!.children!;
    const last = siblings.pop()!;
    if (last !== scope) siblings[(last.place = scope.place)] = last;
    scope.place = -1;
  }
}

export function hasWork({ work, owned, children, failures, parent, runtime }: ScopeState): boolean {
  if (work?.length || owned !== undefined || failures !== undefined || children?.length) return true;
  return !parent && (runtime.live.size > 0 || runtime.services.some(needsStop));
}

/** A `start` hook that a deadline gave up on doesn't count. If it ever succeeds, it is stopped then. */
export function needsStop({ stop, state, task }: Service): boolean {
  return stop !== undefined && (state === 'starting' ? task!.place >= 0 : state === 'running');
}

/** These scopes and all that they keep, each after those within it, and siblings newest first. */
export function innermostFirst(scopes: readonly ScopeState[]): ScopeState[] {
  const stack = scopes.toReversed();
  const seen = new Set<ScopeState>();
  const ordered = new Set<ScopeState>();
  for (let scope; (scope = stack.pop()); seen.add(scope)) {
    if (seen.has(scope)) ordered.add(scope);
    else
      for (const next of [scope, ...(scope.children?.toSorted((a, b) => a.born - b.born) ?? [])])
        stack.push(next);
  }
  return [...ordered];
}

export function beginWork(scope: ScopeState, work: Work): void {
  if (work.place >= 0) return;
  work.place = (scope.work ??= []).push(work) - 1;
  retain(scope);
}

export function endWork(scope: ScopeState, work: Work): void {
  if (work.place < 0) return;
  const last = scope.work!.pop()!;
  if (last !== work) scope.work![(last.place = work.place)] = last;
  work.place = -1;
  // A container's `stop` hooks wait for some of its work only.
  if (scope.work!.length && scope.parent) return;
  for (let step: ScopeState | undefined = scope; step; step = outerOf(step))
    step.whenIdle?.splice(0).forEach((resume) => resume());
  release(scope);
}

/** Fulfils when the scope, or any scope within it, may have run out of work. */
export function anyIdle(scope: ScopeState): Promise<void> {
  return new Promise((resume) => (scope.whenIdle ??= []).push(resume));
}

export async function idle(scope: ScopeState): Promise<void> {
  while (scope.work?.length) await anyIdle(scope);
}

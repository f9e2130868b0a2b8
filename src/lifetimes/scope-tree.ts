// Which scopes are open, and which of them their parents keep.
import { failure, type Failure } from '../outcomes/failure.js';
import type { ScopeState } from './state.js';

/** What closes the scope: the one that opened it, or for a child container's own, the parent container's. */
export function outerOf(scope: ScopeState): ScopeState | undefined {
  return scope.parent ?? scope.runtime.parent?.root;
}

/** Every use of a scope asks this first. */
export function isClosing(scope: ScopeState): boolean {
  let closing = false;
  // A parent doesn't know its idle children, so they have to look up.
  for (let step: ScopeState | undefined = scope; step; step = outerOf(step)) {
    if (step.closing) closing = true;
    if (!step.parent)
      step.runtime.usedDuringStart?.add(scope.runtime === step.runtime ? scope : scope.runtime.root);
  }
  return closing;
}

export function disposed({ runtime }: ScopeState): Failure {
  return failure(
    'DISPOSED',
    undefined,
    `${isClosing(runtime.root) ? 'the container' : 'this scope'} has been disposed.`,
  );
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

export function hasWork({ busy, owned, children, failures, parent, runtime }: ScopeState): boolean {
  const cached = !parent && runtime.live.size > 0;
  return busy > 0 || owned !== undefined || failures !== undefined || Boolean(children?.length) || cached;
}

export function beginWork(scope: ScopeState): void {
  if (!scope.busy++) retain(scope);
}

export function endWork(scope: ScopeState): void {
  if (--scope.busy) return;
  for (let step: ScopeState | undefined = scope; step; step = outerOf(step))
    step.whenIdle?.splice(0).forEach((resume) => resume());
  release(scope);
}

/** Fulfils when the scope, or any scope within it, next runs out of work. */
export function anyIdle(scope: ScopeState): Promise<void> {
  return new Promise((resume) => (scope.whenIdle ??= []).push(resume));
}

export async function idle(scope: ScopeState): Promise<void> {
  while (scope.busy) await anyIdle(scope);
}

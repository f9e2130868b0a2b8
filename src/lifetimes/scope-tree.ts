// Which scopes are open, and which of them their parents keep.
import { failure, type Failure } from '../outcomes/failure.js';
import type { ScopeState } from './state.js';

/** Every use of a scope asks this first. */
export function isClosing(scope: ScopeState): boolean {
  scope.runtime.usedDuringStart?.add(scope);
  // A parent doesn't know its idle children, so they have to look up.
  for (let step: ScopeState | undefined = scope; step; step = step.parent) if (step.closing) return true;
  return false;
}

export function disposed({ runtime }: ScopeState): Failure {
  return failure(
    'DISPOSED',
    undefined,
    `${runtime.root.closing ? 'the container' : 'this scope'} has been disposed.`,
  );
}

/** Has the scope's ancestors keep it, so that closing them closes it. */
export function retain(scope: ScopeState): void {
  for (; scope.parent && scope.place < 0; scope = scope.parent) {
    scope.place = (scope.parent.children ??= []).push(scope) - 1;
  }
}

/** Lets go of the scope and of its ancestors, as far as they have nothing left to close or to report. */
export function release(scope: ScopeState): void {
  for (; scope.parent && !hasWork(scope) && (scope.closed || !scope.closing); scope = scope.parent) {
    if (scope.place < 0) return;
    const siblings = scope.parent.children!;
    const last = siblings.pop()!;
    if (last !== scope) siblings[(last.place = scope.place)] = last;
    scope.place = -1;
  }
}

export function hasWork({ busy, owned, children, failures }: ScopeState): boolean {
  return busy > 0 || owned !== undefined || failures !== undefined || Boolean(children?.length);
}

export function beginWork(scope: ScopeState): void {
  if (!scope.busy++) retain(scope);
}

export function endWork(scope: ScopeState): void {
  if (--scope.busy) return;
  for (let step: ScopeState | undefined = scope; step; step = step.parent)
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

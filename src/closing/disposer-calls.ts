// A disposer may call `dispose()` itself. It must not wait for a closing that is waiting for the disposer.
import { append, reachable } from '../graph/walk.js';
import { activeRun, type DisposerCall } from '../lifetimes/disposal.js';
import { outerOf } from '../lifetimes/scope-tree.js';
import type { ScopeState } from '../lifetimes/state.js';

/** For each scope, the disposers that may be waiting for it to close. */
const callers = new WeakMap<ScopeState, DisposerCall[]>();

/** Notes that the disposer on the stack is about to wait for `scope`. Returns its call if that would deadlock. */
export function circularWait(scope: ScopeState): DisposerCall | undefined {
  if (!activeRun || scope.closed) return undefined;
  const call = (activeRun.call ??= { scope: activeRun.scope, waiting: true });
  if (reachable([call.scope], blockedBy).has(scope)) return call;
  append(callers, scope, call);
  return undefined;
}

/** The scopes that can't finish closing before this one has. */
function blockedBy(scope: ScopeState): ScopeState[] {
  const waiting = callers.get(scope)?.filter((call) => call.waiting) ?? [];
  return [outerOf(scope) ?? scope, ...waiting.map((call) => call.scope)];
}

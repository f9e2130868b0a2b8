// A disposer may call `dispose()` itself. It must not wait for a closing that is waiting for the disposer.
import { append } from '../graph/walk.js';
import { activeRun, type DisposerCall } from '../lifetimes/disposal.js';
import { outerOf } from '../lifetimes/scope-tree.js';
import type { ScopeState } from '../lifetimes/state.js';

/** For each scope, the disposers that may be waiting for it to close. */
const callers = new WeakMap<ScopeState, DisposerCall[]>();

/** Notes that the disposer on the stack is about to wait for `scope`. Returns its call if that would deadlock. */
export function circularWait(scope: ScopeState): DisposerCall | undefined {
  if (!activeRun || scope.closed) return undefined;
  const call = (activeRun.call ??= { scope: activeRun.scope, waiting: true });
  const blocked = new Set([call.scope]);
  for (const one of blocked) {
    if (one === scope) return call;
    blocked.add(outerOf(one) ?? one);
    for (const caller of callers.get(one) ?? []) if (caller.waiting) blocked.add(caller.scope);
  }
  append(callers, scope, call);
  return undefined;
}

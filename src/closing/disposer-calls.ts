// A disposer may call `dispose()` itself. It must not wait for a closing that is waiting for the disposer.
import { outerOf } from '../lifetimes/scope-tree.js';
import { running, type ScopeState } from '../lifetimes/state.js';
import type { DisposerCall } from '../lifetimes/disposal.js';

/** For each scope, the disposers that may be waiting for it to close. */
const callers = new WeakMap<ScopeState, DisposerCall[]>();

/** Notes that the disposer on the stack is about to wait for `scope`. Returns it if that could never end. */
export function circularWait(scope: ScopeState): DisposerCall | undefined {
  const { disposer } = running;
  if (!disposer || scope.closed) return undefined;
  return noteWait((disposer.call ??= { scope: disposer.scope, waiting: true }), scope);
}

function noteWait(call: DisposerCall, scope: ScopeState): DisposerCall | undefined {
  const blocked = new Set([call.scope]);
  for (const one of blocked) {
    if (one === scope) return call;
    blocked.add(outerOf(one) ?? one);
    for (const caller of callers.get(one) ?? []) if (caller.waiting) blocked.add(caller.scope);
  }
  callers.set(scope, [...(callers.get(scope) ?? []), call]);
  return undefined;
}

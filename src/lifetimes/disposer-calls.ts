// A disposer may call `dispose()` itself. It must not wait for a closing that is waiting for the disposer.
import type { ScopeState } from './state.js';

/** One run of a disposer that has called `dispose()`. */
export interface DisposerCall {
  /** The scope that can't finish closing before it has ended. */
  readonly scope: ScopeState;
  /** False once it has ended, or has returned no promise. */
  waiting: boolean;
}

/** The scope whose disposer is on the stack, and that disposer's record once it needs one. */
export const disposing: { scope: ScopeState | undefined; call: DisposerCall | undefined } = {
  scope: undefined,
  call: undefined,
};

/** For each scope, the disposers that may be waiting for it to close. */
const callers = new WeakMap<ScopeState, DisposerCall[]>();

/** Notes that the disposer on the stack is about to wait for `scope`. Returns it if that could never end. */
export function circularWait(scope: ScopeState): DisposerCall | undefined {
  if (!disposing.scope || scope.closed) return undefined;
  const call = (disposing.call ??= { scope: disposing.scope, waiting: true });
  const blocked = new Set([call.scope]);
  for (const one of blocked) {
    if (one === scope) return call;
    if (one.parent) blocked.add(one.parent);
    for (const caller of callers.get(one) ?? []) if (caller.waiting) blocked.add(caller.scope);
  }
  callers.set(scope, [...(callers.get(scope) ?? []), call]);
  return undefined;
}

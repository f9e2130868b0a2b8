// `dispose()`: who hears of failures, who may wait, and for how long.
import { disposalFailed, type DisposerCall } from '../lifetimes/disposal.js';
import type { DisposerFailure, ScopeState } from '../lifetimes/state.js';
import { close, closingOf, DONE, ignore } from './closing.js';
import { aborted, pendingIn, signalIn, within, type Signal } from './deadline.js';
import { circularWait } from './disposer-calls.js';
import { forceClose, whenForced } from './force.js';

/** The outcomes that their first caller couldn't wait for. The next caller hears of their failures. */
const unheard = new WeakMap<ScopeState, Promise<void>>();

/** Closes a scope once. Only the first caller hears of failures. */
export function dispose(scope: ScopeState, failures?: DisposerFailure[]): Promise<void> {
  const disposer = circularWait(scope);
  const first = closingOf(scope) ? undefined : close(scope, failures, true);
  if (disposer) return unlessWaiting(disposer, scope, first);
  const outcome = first ?? takeOutcome(scope);
  return scope.parent || scope.closed ? outcome : untilForced(scope, outcome);
}

/** For a disposer that the closing may be waiting for. */
function unlessWaiting(
  disposer: DisposerCall,
  scope: ScopeState,
  first: Promise<void> | undefined,
): Promise<void> {
  // By then the disposer has returned. If it gave no promise, it holds nothing up.
  return DONE.then(() => {
    if (!disposer.waiting) return first ?? takeOutcome(scope);
    first?.catch(ignore);
    if (first) unheard.set(scope, first);
  });
}

export async function disposeWith(scope: ScopeState, options: unknown): Promise<void> {
  const signal = signalIn(options, 'dispose');
  const failures: DisposerFailure[] = [];
  if (!signal || scope.closed) return dispose(scope);
  if (signal.aborted) throw abort(scope, signal, failures);
  const closing = dispose(scope, failures);
  // Every request disposes a scope, so there only a call with a signal pays to hear of other deadlines.
  const outcome = scope.parent && !scope.closed ? untilForced(scope, closing) : closing;
  return within(signal, outcome, () => {
    // It has closed just in time.
    if (scope.closed) return outcome;
    keepForNext(scope, outcome);
    throw abort(scope, signal, failures);
  });
}

/** Once another call's deadline has closed the scope, there is nothing left to wait for. */
function untilForced(scope: ScopeState, outcome: Promise<void>): Promise<void> {
  return new Promise((resolve, reject) => {
    outcome.then(resolve, reject);
    if (!whenForced.has(scope)) whenForced.set(scope, []);
    whenForced.get(scope)!.push(() => resolve(keepForNext(scope, outcome)));
  });
}

function keepForNext(scope: ScopeState, outcome: Promise<void>): void {
  outcome.catch(() => unheard.set(scope, outcome));
}

function abort(scope: ScopeState, signal: Signal, failures: DisposerFailure[]): unknown {
  const pending = pendingIn([scope]);
  forceClose([scope], failures);
  return aborted('dispose', signal, pending, failures.splice(0), scope.runtime.graph.redact);
}

function takeOutcome(scope: ScopeState): Promise<void> {
  // Disposers that were not awaited may fail after the container has closed.
  const late = scope.closed && scope.failures;
  if (late) scope.failures = undefined;
  if (late) return Promise.reject(disposalFailed(scope.runtime, late));
  const outcome = unheard.get(scope) ?? closingOf(scope)!.catch(ignore);
  unheard.delete(scope);
  return outcome;
}

// `dispose()`: which caller gets the failures, and how long each caller waits.
import type { DisposerCall } from '../lifetimes/disposal.js';
import { Report } from '../lifetimes/report.js';
import type { ScopeState } from '../lifetimes/state.js';
import { close, DONE, ignore, whenClosed } from './closing.js';
import { aborted, signalIn, within, type Signal } from './deadline.js';
import { circularWait } from './disposer-calls.js';
import { forceClose, onForcedClose } from './force.js';
import { pendingIn } from './holdups.js';

/** The promises of closings whose first caller stopped waiting. The next caller gets the promise instead. */
const passedOn = new WeakMap<ScopeState, Promise<void>>();

/** Closes a scope once. Only the first caller gets the failures. */
export function dispose(scope: ScopeState, report?: Report): Promise<void> {
  const disposer = circularWait(scope);
  const first = scope.phase === 'open' ? close(scope, report) : undefined;
  if (disposer) return unlessDeadlocked(disposer, scope, first);
  const outcome = first ?? laterOutcome(scope);
  // `untilForced` is too costly for every request, so a scope gets it only with a signal, in `disposeWith`.
  return scope.parent ? outcome : untilForced(scope, outcome);
}

export async function disposeWith(scope: ScopeState, options: unknown): Promise<void> {
  const signal = signalIn(options, 'dispose');
  if (!signal || scope.closed) return dispose(scope);
  const report = new Report(scope);
  if (signal.aborted) throw abort(scope, signal, report);
  const closing = dispose(scope, report);
  const outcome = scope.parent ? untilForced(scope, closing) : closing;
  return within(signal, outcome, () => {
    // The scope closed just in time.
    if (scope.closed) return outcome;
    passOnFailure(scope, outcome);
    throw abort(scope, signal, report);
  });
}

/** For a `dispose()` call from a disposer. If the closing awaits that disposer, the call fulfils without waiting. */
function unlessDeadlocked(
  disposer: DisposerCall,
  scope: ScopeState,
  first: Promise<void> | undefined,
): Promise<void> {
  // After one tick the disposer has returned. If it gave no promise, the closing isn't waiting for it.
  return DONE.then(() => {
    if (!disposer.waiting) return first ?? laterOutcome(scope);
    first?.catch(ignore);
    if (first) passedOn.set(scope, first);
  });
}

/** The outcome, but fulfilled early if another call's deadline closes the scope. */
function untilForced(scope: ScopeState, outcome: Promise<void>): Promise<void> {
  if (scope.closed) return outcome;
  return new Promise((resolve, reject) => {
    outcome.then(resolve, reject);
    onForcedClose(scope, () => resolve(passOnFailure(scope, outcome)));
  });
}

function passOnFailure(scope: ScopeState, outcome: Promise<void>): void {
  outcome.catch(() => passedOn.set(scope, outcome));
}

function abort(scope: ScopeState, signal: Signal, report: Report): unknown {
  const pending = pendingIn(scope);
  forceClose([scope], report);
  return aborted('dispose', signal, scope, report.take(), pending);
}

/** The result of any `dispose()` call after the first. */
function laterOutcome(scope: ScopeState): Promise<void> {
  // Disposers that were not awaited may fail after the container has closed.
  const late = scope.closed && scope.unreported;
  if (late) {
    scope.unreported = undefined;
    return Promise.reject(late.toError(scope.container.graph.redact));
  }
  const outcome = passedOn.get(scope) ?? whenClosed(scope);
  passedOn.delete(scope);
  return outcome;
}

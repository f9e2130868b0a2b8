// Closes a scope or a container: stops it, closes the scopes within it, waits for its work, and disposes what it owns.
import { startDisposing, takeUnreported, type Disposing } from '../lifetimes/disposal.js';
import { beginClosing, beginStopping, endClosing } from '../lifetimes/phase.js';
import { Report } from '../lifetimes/report.js';
import { hasWork, idle, innermostFirst, outerOf, retain } from '../lifetimes/scope-tree.js';
import { running, type ContainerState, type Owned, type ScopeState } from '../lifetimes/state.js';
import { hasStops, stop, stopAll } from './stopping.js';

export const DONE: Promise<void> = Promise.resolve();

export function ignore(): void {}

/** Waits for a closing that has begun, ignoring its failures. */
export function whenClosed({ outcome = DONE }: ScopeState): Promise<void> {
  return outcome.catch(ignore);
}

/**
 * Closes an open scope.
 * @param report takes the failures. If it is an outer scope's, that scope's `dispose()` rejects instead of this call
 */
export function close(scope: ScopeState, report?: Report): Promise<void> {
  if (!scope.parent && hasStops(scope)) {
    beginStopping(scope);
    return (scope.outcome = stopAndClose(scope, report ?? new Report(scope)));
  }
  let run: Disposing | undefined;
  beginClosing(scope);
  if (scope.parent && !running.depth && !scope.work?.length && !scope.children?.length && !scope.unreported) {
    // The usual scope has nothing to wait for, and closes without making a promise.
    run = scope.owned && startDisposing(scope, takeOwned(scope), (report ??= new Report(scope)));
    if (!run || (!run.underWay && !hasWork(scope))) return finish(scope, report) ?? DONE;
  }
  return (scope.outcome = closeLater(scope, report ?? new Report(scope), run));
}

async function stopAndClose(root: ScopeState, report: Report): Promise<void> {
  // A hook that calls `dispose()` must find this promise in `outcome`.
  await DONE;
  while (hasStops(root)) await stopAll(root, report);
  beginClosing(root);
  return closeLater(root, report);
}

/** Loops until nothing is left, since a disposer may give the scope more work or more instances. */
async function closeLater(scope: ScopeState, report: Report, run?: Disposing): Promise<void> {
  retain(scope);
  // Let a resolve that is on the stack end first.
  if (!run?.underWay) await DONE;
  for (;;) {
    // `run.finish()` would cost each request two more promises.
    for (scope.disposing = run; run?.underWay; run.advance()) {
      try {
        await run.underWay;
      } catch (error) {
        run.fail(error);
      }
    }
    scope.disposing = undefined;
    if (scope.closed || (run && !hasWork(scope))) return finish(scope, report);
    if (scope.children?.length) await closeEach(innermostFirst([scope]).slice(0, -1), report);
    // A rollback that awaited the same work may have begun more work by the time this resumes.
    do await idle(scope);
    while (scope.work?.length);
    // A singleton that was still being built has yet to be stopped.
    if (!scope.parent && hasStops(scope)) await stop(scope, report);
    // If a deadline has closed the scope meanwhile, its unreported failures are for the next `dispose()`.
    if (scope.closed) continue;
    takeUnreported(scope, report);
    run = startDisposing(scope, takeOwned(scope), report);
  }
}

/**
 * Closes scopes that lie within another, one at a time, in the order of `innermostFirst`. A busy scope is put off
 * until its work ends, since that work may be waiting for something that a later scope has yet to release.
 */
export async function closeEach(scopes: ScopeState[], report: Report): Promise<void> {
  const turns = new Map(scopes.map((scope, turn) => [scope, turn]));
  // An empty `owned` list keeps an idle scope among its parent's `children` until its turn. Otherwise closing each
  // scope would release and retain all the scopes around it, which is quadratic.
  for (const scope of scopes) if (!scope.refusesUse) scope.owned ??= [];
  // A scope that was put off is looked at again only once something within it has ended.
  const putOff = new Set<ScopeState>();
  const woken: ScopeState[] = [];
  let resume = ignore;
  const wake = (scope: ScopeState): void => {
    if (putOff.delete(scope)) woken.push(scope);
    resume();
  };
  for (let due = scopes; due.length || putOff.size;) {
    for (const scope of due) {
      if (scope.work?.length || scope.children?.some((child) => turns.has(child))) {
        putOff.add(scope);
        (scope.whenIdle ??= []).push(() => wake(scope));
      } else {
        await (scope.phase === 'open' ? close(scope, report) : whenClosed(scope));
        wake(outerOf(scope)!);
      }
    }
    if (putOff.size && !woken.length) await new Promise<void>((resolve) => (resume = resolve));
    // Let a caller that awaited the work get its instance first, as when the scope is disposed directly.
    if (woken.length) await DONE;
    due = woken.splice(0).sort((a, b) => turns.get(a)! - turns.get(b)!);
  }
}

export function takeOwned(scope: ScopeState): Owned[] {
  const { owned = [], parent, container } = scope;
  scope.owned = undefined;
  return parent ? owned : withFlyweights(owned, container);
}

/** When a container closes, leases are ignored, so flyweights that lease each other are closed too. */
function withFlyweights(owned: readonly Owned[], { live }: ContainerState): Owned[] {
  const all = [...owned, ...[...live].flatMap((flyweight) => flyweight.owned ?? [])];
  live.clear();
  return all;
}

/** Returns a rejection if the scope's own `dispose()` has failures to report. */
function finish(scope: ScopeState, report: Report | undefined): Promise<void> | undefined {
  endClosing(scope);
  if (report?.disposed !== scope || report.isEmpty) return undefined;
  return Promise.reject(report.toError(scope.container.graph.redact));
}

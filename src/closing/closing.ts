// Closes a scope or a container: stops it, waits for its work, closes what is within it, and disposes what it owns.
import { disposalFailed, Disposing } from '../lifetimes/disposal.js';
import {
  alertChildren,
  hasWork,
  idle,
  innermostFirst,
  outerOf,
  release,
  retain,
} from '../lifetimes/scope-tree.js';
import {
  CLOSED,
  running,
  type DisposerFailure,
  type Owned,
  type Runtime,
  type ScopeState,
} from '../lifetimes/state.js';
import { hasStops, stop, stopAll } from './stopping.js';

export const DONE: Promise<void> = Promise.resolve();

export function ignore(): void {}

/** The closing that has begun, if any. A container's begins with its `stop` hooks. */
export function closingOf(scope: ScopeState): Promise<void> | undefined {
  return scope.parent || scope.closed ? scope.closing : (scope.runtime.stopping ?? scope.closing);
}

/** @param reports whether the promise rejects with the failures, or only adds them to the list */
export function close(
  scope: ScopeState,
  failures: DisposerFailure[] | undefined,
  reports: boolean,
): Promise<void> {
  if (!scope.parent && hasStops(scope))
    return (scope.runtime.stopping = stopAndClose(scope, failures ?? [], reports));
  let run: Disposing | undefined;
  beginClosing(scope);
  if (scope.parent && !running.depth && !scope.work?.length && !scope.children?.length && !scope.failures) {
    // The usual scope has nothing to wait for, and closes without a single promise.
    run = scope.owned && new Disposing(scope, takeOwned(scope), (failures ??= []));
    if (!run || (!run.underWay && !hasWork(scope))) return finish(scope, reports && failures) ?? DONE;
  }
  retain(scope);
  return (scope.closing = closeLater(scope, run, failures ?? [], reports));
}

async function stopAndClose(root: ScopeState, failures: DisposerFailure[], reports: boolean): Promise<void> {
  // A hook that calls `dispose()` must find this promise in place.
  await DONE;
  while (hasStops(root)) await stopAll(root, failures);
  if (!root.closing) beginClosing(root);
  retain(root);
  return closeLater(root, undefined, failures, reports);
}

/** From here on it refuses every use. */
export function beginClosing(scope: ScopeState): void {
  scope.closing = DONE;
  if (scope.parent) return;
  forgetInstances(scope.runtime);
  alertChildren(scope.runtime);
}

function forgetInstances({ singletons, values }: Runtime): void {
  for (const place of [...singletons, ...values]) place.instance = undefined;
}

async function closeLater(
  scope: ScopeState,
  run: Disposing | undefined,
  failures: DisposerFailure[],
  reports: boolean,
): Promise<void> {
  // Whatever is on the stack ends first.
  if (!run?.underWay) await DONE;
  for (;;) {
    // `run.finish()` would cost each request two more promises.
    for (scope.disposing = run; run?.underWay; run.next()) {
      try {
        await run.underWay;
      } catch (error) {
        run.fail(error);
      }
    }
    scope.disposing = undefined;
    if (scope.closed || (run && !hasWork(scope))) return finish(scope, reports && failures);
    if (scope.children?.length) await closeEach(innermostFirst([scope]).slice(0, -1), failures);
    // A rollback that waited for the same work may have begun its next step since.
    do await idle(scope);
    while (scope.work?.length);
    // A singleton that was still being built has yet to be stopped.
    if (!scope.parent && hasStops(scope)) await stop(scope, failures);
    // If a deadline has closed it meanwhile, the failures that it has kept since are for the next `dispose()`.
    if (scope.closed) continue;
    for (const failure of scope.failures ?? []) failures.push(failure);
    scope.failures = undefined;
    run = new Disposing(scope, takeOwned(scope), failures);
  }
}

/**
 * Closes scopes that lie within another, one at a time, in the order of `innermostFirst`. One with work under way
 * is passed over until that ends: the work may be waiting for what another scope has yet to release.
 */
export async function closeEach(scopes: ScopeState[], failures: DisposerFailure[]): Promise<void> {
  const turns = new Map(scopes.map((scope, turn) => [scope, turn]));
  // This keeps each in the tree until its turn. A long line of idle scopes would be released and retained for each.
  for (const scope of scopes) if (!scope.closing) scope.owned ??= [];
  // A scope that was passed over is looked at again only once something within it has ended.
  const passed = new Set<ScopeState>();
  const woken: ScopeState[] = [];
  let resume = ignore;
  const wake = (scope: ScopeState): void => {
    if (passed.delete(scope)) woken.push(scope);
    resume();
  };
  for (let due = scopes; due.length || passed.size;) {
    for (const scope of due) {
      if (scope.work?.length || scope.children?.some((child) => turns.has(child))) {
        passed.add(scope);
        (scope.whenIdle ??= []).push(() => wake(scope));
      } else {
        await (closingOf(scope)?.catch(ignore) ?? close(scope, failures, false));
        wake(outerOf(scope)!);
      }
    }
    if (passed.size && !woken.length) await new Promise<void>((resolve) => (resume = resolve));
    // As when the scope closes by itself, a caller that waited for the work gets its instance first.
    if (woken.length) await DONE;
    due = woken.splice(0).sort((a, b) => turns.get(a)! - turns.get(b)!);
  }
}

/** At a container's end leases no longer count, so flyweights that lease each other are closed too. */
export function takeOwned(scope: ScopeState): Owned[] {
  const { owned = [], parent, runtime } = scope;
  scope.owned = undefined;
  return parent ? owned : withFlyweights(owned, runtime);
}

function withFlyweights(owned: readonly Owned[], { live }: Runtime): Owned[] {
  const all = [...owned, ...[...live].flatMap((flyweight) => flyweight.owned ?? [])];
  live.clear();
  return all;
}

/** Gives a rejection if there are failures to report. */
export function finish(scope: ScopeState, failures?: DisposerFailure[] | false): Promise<void> | undefined {
  const { runtime } = scope;
  if (!scope.parent) empty(runtime);
  scope.slots = scope.leased = scope.disposing = undefined;
  scope.closing = CLOSED;
  release(scope);
  return failures && failures.length ? Promise.reject(disposalFailed(runtime, failures)) : undefined;
}

function empty(runtime: Runtime): void {
  for (const cache of runtime.caches.values()) cache.clear();
  runtime.services = [];
  if (runtime.parent) for (const { node } of runtime.values.splice(0)) runtime.claimed.lend(node.target, -1);
}

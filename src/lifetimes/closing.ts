// Closes a scope or a container: waits for its work, closes the scopes within it, and disposes what it owns.
import { disposalFailed, Disposing } from './disposal.js';
import { circularWait } from './disposer-calls.js';
import { anyIdle, hasWork, idle, release, retain } from './scope-tree.js';
import { running, type DisposerFailure, type Owned, type Runtime, type ScopeState } from './state.js';

const DONE = Promise.resolve();

/** The outcomes that a disposer couldn't wait for. The next caller of `dispose` hears of their failures. */
const unheard = new WeakMap<ScopeState, Promise<void>>();

/** Closes a scope once. Only the first caller hears of failures. */
export function dispose(scope: ScopeState): Promise<void> {
  const disposer = circularWait(scope);
  const first = scope.closing ? undefined : close(scope);
  if (!disposer) return first ?? takeOutcome(scope);
  // By then the disposer has returned. If it gave no promise, it holds nothing up.
  return DONE.then(() => {
    if (!disposer.waiting) return first ?? takeOutcome(scope);
    first?.catch(ignore);
    if (first) unheard.set(scope, first);
  });
}

function takeOutcome(scope: ScopeState): Promise<void> {
  const outcome = unheard.get(scope) ?? scope.closing!.catch(ignore);
  unheard.delete(scope);
  return outcome;
}

function ignore(): void {}

/** @param collected takes the failures. Without it, the promise rejects with them */
function close(scope: ScopeState, collected?: DisposerFailure[]): Promise<void> {
  let run: Disposing | undefined;
  scope.closing = DONE;
  if (!scope.parent) {
    // From here on a resolve takes the slow path, which refuses.
    for (const singleton of scope.runtime.singletons) singleton.instance = undefined;
  } else if (!running.depth && !scope.busy && !scope.children?.length && !scope.failures) {
    // The usual scope has nothing to wait for, and closes without a single promise.
    run = scope.owned && new Disposing(scope, takeOwned(scope), collected ?? []);
    if (!run || (!run.underWay && !hasWork(scope))) return finish(scope, run?.failures, collected) ?? DONE;
  }
  retain(scope);
  return (scope.closing = closeLater(scope, run, collected));
}

async function closeLater(
  scope: ScopeState,
  run: Disposing | undefined,
  collected?: DisposerFailure[],
): Promise<void> {
  const { runtime, parent } = scope;
  const failures = run?.failures ?? collected ?? [];
  // Whatever is on the stack ends first.
  if (!run?.underWay) await DONE;
  for (;;) {
    // `run.finish()` would cost each request two more promises.
    for (; run?.underWay; run.next()) {
      try {
        await run.underWay;
      } catch (error) {
        run.fail(error);
      }
    }
    if (run && !hasWork(scope)) return finish(scope, failures, collected);
    if (scope.children?.length) await closeEach(scope, newestFirst(scope), failures);
    await idle(scope);
    for (const failure of scope.failures ?? []) failures.push(failure);
    scope.failures = undefined;
    run = new Disposing(
      scope,
      parent ? takeOwned(scope) : withFlyweights(runtime, takeOwned(scope)),
      failures,
    );
  }
}

/**
 * Closes scopes that lie within `outer`, one at a time, each after its own children. One with work under way
 * is passed over until that ends: the work may be waiting for what another scope has yet to release.
 */
export async function closeEach(
  outer: ScopeState,
  scopes: ScopeState[],
  failures: DisposerFailure[],
): Promise<void> {
  const stack = scopes.toReversed();
  const seen = new Set<ScopeState>();
  let left: ScopeState[] = [];
  for (let scope; (scope = stack.pop());) {
    if (seen.has(scope)) left.push(scope);
    else for (const next of [scope, ...newestFirst(scope).reverse()]) stack.push(next);
    seen.add(scope);
  }
  while (left.length) {
    const { length } = left;
    const passed: ScopeState[] = [];
    for (const scope of left) {
      if (scope.busy || scope.children?.some((child) => seen.has(child))) passed.push(scope);
      else await (scope.closing?.catch(ignore) ?? close(scope, failures));
    }
    left = passed;
    if (left.length === length) await anyIdle(outer);
  }
}

function newestFirst({ children = [] }: ScopeState): ScopeState[] {
  return [...children].sort((a, b) => b.born - a.born);
}

function takeOwned(scope: ScopeState): Owned[] {
  const { owned = [] } = scope;
  scope.owned = undefined;
  return owned;
}

/** Gives a rejection if there are failures that nobody collects. */
function finish(
  scope: ScopeState,
  failures?: DisposerFailure[],
  collected?: DisposerFailure[],
): Promise<void> | undefined {
  if (!scope.parent) for (const cache of scope.runtime.caches.values()) cache.clear();
  scope.slots = scope.leased = undefined;
  scope.closed = true;
  release(scope);
  return failures?.length && !collected ? Promise.reject(disposalFailed(scope.runtime, failures)) : undefined;
}

/** At the container's end leases no longer count, so flyweights that lease each other are closed too. */
function withFlyweights({ live }: Runtime, owned: Owned[]): Owned[] {
  const all = [...owned, ...[...live].flatMap((flyweight) => flyweight.owned ?? [])];
  live.clear();
  return all;
}

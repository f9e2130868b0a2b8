import { ContainerError } from '../errors/container-error.js';
import { count, messageOf, printable } from '../errors/wording.js';
import { entryOf, keysOf, labelOf, locationOf } from '../graph/node.js';
import { isObject } from '../params/fields.js';
import { beginWork, endWork, hasWork, idle, release, retain } from './scope-tree.js';
import type { Mishap, Owned, Runtime, ScopeState } from './state.js';

/** Failures that nobody awaits are kept for `dispose` to report, but a long run must not fill the heap. */
const MAX_KEPT = 1000;
const MAX_LISTED = 20;

const DONE = Promise.resolve();

/** Closes a scope once. Only the first caller hears of failures. */
export function dispose(scope: ScopeState): Promise<void> {
  if (scope.closing) return scope.closing;
  if (scope.parent && !hasWork(scope)) {
    scope.closed = true;
    return (scope.closing = DONE);
  }
  const mishaps: Mishap[] = [];
  return close(scope, mishaps).then(() => {
    if (mishaps.length) throw disposalFailed(scope.runtime, mishaps);
  });
}

/** Closes a scope, or waits for whoever is closing it. */
export function close(scope: ScopeState, mishaps: Mishap[]): Promise<void> {
  if (scope.closing) return scope.closing;
  // From here on a resolve takes the slow path, which refuses.
  if (!scope.parent) for (const node of scope.runtime.graph.nodes) node.ready = false;
  return (scope.closing = DONE.then(() => shut(scope, mishaps)));
}

async function shut(scope: ScopeState, mishaps: Mishap[]): Promise<void> {
  const { runtime } = scope;
  while (hasWork(scope)) {
    for (const child of [...(scope.children ?? [])].sort((a, b) => b.born - a.born))
      await close(child, mishaps);
    if (scope.busy) await idle(scope);
    for (const mishap of scope.mishaps ?? []) mishaps.push(mishap);
    const { owned } = scope;
    scope.owned = scope.leased = scope.mishaps = undefined;
    if (!scope.parent) await undo(runtime, withFlyweights(runtime, owned), mishaps);
    else if (owned) await undo(runtime, owned, mishaps);
  }
  if (!scope.parent) {
    await undo(runtime, withFlyweights(runtime), mishaps);
    for (const node of runtime.graph.nodes) node.instance = node.code = undefined;
  }
  scope.slots = undefined;
  scope.closed = true;
  release(scope);
}

/** At the container's end leases no longer count, so flyweights that lease each other are closed too. */
function withFlyweights({ caches, live }: Runtime, owned: Owned[] = []): Owned[] {
  const all = [...owned, ...[...live].flatMap((flyweight) => flyweight.owned ?? [])];
  live.clear();
  for (const cache of caches.values()) cache.clear();
  return all;
}

/** Disposes what has lost its owner. It starts at once, and `scope` reports its failures on closing. */
export function discard(scope: ScopeState, owned: Owned[]): void {
  const mishaps: Mishap[] = [];
  beginWork(scope);
  void undo(scope.runtime, owned, mishaps, () => {
    keepMishaps(scope, mishaps);
    endWork(scope);
  });
}

export function keepMishaps(scope: ScopeState, mishaps: readonly Mishap[]): void {
  if (!mishaps.length) return;
  while (scope.closed && scope.parent) scope = scope.parent;
  const kept = (scope.mishaps ??= []);
  for (const mishap of mishaps) {
    if (kept.length < MAX_KEPT) kept.push(mishap);
    else kept[MAX_KEPT - 1]!.more = (kept[MAX_KEPT - 1]!.more ?? 0) + 1;
  }
  retain(scope);
}

/**
 * Runs disposers one at a time, dependents first. It waits only for those that return a promise, so with
 * none of those it has finished, and called `finished`, by the time it returns.
 */
export async function undo(
  runtime: Runtime,
  owned: Owned[],
  mishaps: Mishap[],
  finished?: () => void,
): Promise<void> {
  const stack = owned.sort(dependenciesFirst);
  for (let item; (item = stack.pop());) {
    const { flyweight } = item;
    if (flyweight) {
      if (--flyweight.holders || !runtime.live.delete(flyweight)) continue;
      for (const part of flyweight.owned?.sort(dependenciesFirst) ?? []) stack.push(part);
      flyweight.owned = flyweight.leased = undefined;
      continue;
    }
    try {
      const result = item.close();
      if (isObject(result) && result !== item.instance) await result;
    } catch (error) {
      mishaps.push({ node: item.node, error });
    }
    // A pool may hand the same object out again.
    runtime.claimed.delete(item.instance as object);
  }
  finished?.();
}

function dependenciesFirst(a: Owned, b: Owned): number {
  return a.node.rank - b.node.rank || a.order - b.order;
}

function disposalFailed({ graph }: Runtime, mishaps: readonly Mishap[]): ContainerError {
  const { node, error: cause } = mishaps[0]!;
  const total = mishaps.reduce((sum, { more = 0 }) => sum + 1 + more, 0);
  const lines = mishaps
    .slice(0, MAX_LISTED)
    .map(({ node, error }) => `${labelOf(node)}: ${printable(graph.redact(messageOf(error)))}`);
  if (total > lines.length) lines.push(`and ${total - lines.length} more`);
  return new ContainerError(
    'DISPOSAL_FAILED',
    [`${count(total, 'disposer')} failed:`, ...lines].join('\n  '),
    {
      errors: mishaps.map(({ error }) => error),
      path: keysOf([entryOf(node)]),
      location: locationOf(node),
      cause,
    },
  );
}

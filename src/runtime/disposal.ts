import { ContainerError } from '../errors/container-error.js';
import { count, indented, messageOf, showList } from '../errors/wording.js';
import { keysOf, labelOf, locationOf } from '../graph/node.js';
import { isObject } from '../params/fields.js';
import { beginWork, endWork, hasWork, idle, release, retain } from './scope-tree.js';
import type { Disposal, Mishap, Owned, Runtime, ScopeState } from './state.js';

/** Failures that nobody awaits are kept for `dispose` to report, but a long run must not fill the heap. */
const MAX_KEPT = 1000;

const DONE = Promise.resolve();

/** How many disposers are on the stack. */
let disposers = 0;

/** Closes a scope once. Only the first caller hears of failures. */
export function dispose(scope: ScopeState): Promise<void> {
  // A disposer that waited for the closing that it is part of would wait for ever.
  if (scope.closing) return disposers ? DONE : scope.closing;
  const mishaps: Mishap[] = [];
  const closing = close(scope, mishaps);
  return closing === DONE && !mishaps.length ? DONE : reported(closing, scope.runtime, mishaps);
}

async function reported(closing: Promise<void>, runtime: Runtime, mishaps: Mishap[]): Promise<void> {
  await closing;
  if (mishaps.length) throw disposalFailed(runtime, mishaps);
}

/** Closes a scope, or waits for whoever is closing it. */
export function close(scope: ScopeState, mishaps: Mishap[]): Promise<void> {
  if (scope.closing) return scope.closing;
  let undoing: Promise<void> | undefined;
  scope.closing = DONE;
  if (!scope.parent) {
    // From here on a resolve takes the slow path, which refuses.
    for (const node of scope.runtime.graph.nodes) node.ready = false;
  } else if (!scope.runtime.resolving && !scope.busy && !scope.children?.length && !scope.mishaps) {
    // The usual scope has nothing to wait for, and closes without a single promise.
    undoing = scope.owned && undo(scope.runtime, takeOwned(scope)!, mishaps);
    if (!undoing && !hasWork(scope)) {
      finish(scope);
      return DONE;
    }
  }
  retain(scope);
  return (scope.closing = shut(scope, mishaps, undoing));
}

async function shut(scope: ScopeState, mishaps: Mishap[], undoing: Promise<void> | undefined): Promise<void> {
  const { runtime, parent } = scope;
  await undoing;
  do {
    for (const child of newestFirst(scope)) await close(child, mishaps);
    await idle(scope);
    for (const mishap of scope.mishaps ?? []) mishaps.push(mishap);
    scope.mishaps = undefined;
    const owned = takeOwned(scope) ?? [];
    await undo(runtime, parent ? owned : withFlyweights(runtime, owned), mishaps);
  } while (hasWork(scope));
  if (!parent) for (const node of runtime.graph.nodes) node.instance = node.code = node.shortcut = undefined;
  finish(scope);
}

function newestFirst({ children = [] }: ScopeState): ScopeState[] {
  return [...children].sort((a, b) => b.born - a.born);
}

function takeOwned(scope: ScopeState): Owned[] | undefined {
  const { owned } = scope;
  scope.owned = scope.leased = undefined;
  return owned;
}

function finish(scope: ScopeState): void {
  scope.slots = undefined;
  scope.closed = true;
  release(scope);
}

/** At the container's end leases no longer count, so flyweights that lease each other are closed too. */
function withFlyweights({ caches, live }: Runtime, owned: Owned[]): Owned[] {
  const all = [...owned, ...[...live].flatMap((flyweight) => flyweight.owned ?? [])];
  live.clear();
  for (const cache of caches.values()) cache.clear();
  return all;
}

/** Disposes what has lost its owner. It starts at once, and `scope` reports its failures on closing. */
export function discard(scope: ScopeState, owned: Owned[]): void {
  const mishaps: Mishap[] = [];
  const end = (): void => {
    keepMishaps(scope, mishaps);
    endWork(scope);
  };
  beginWork(scope);
  const undoing = undo(scope.runtime, owned, mishaps);
  if (undoing) void undoing.then(end);
  else end();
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

/** Runs disposers one at a time, dependents first. It returns a promise only if one of them did. */
export function undo(runtime: Runtime, owned: Owned[], mishaps: Mishap[]): Promise<void> | undefined {
  const first = undoUntilAsync(runtime, owned.length > 1 ? owned.sort(dependenciesFirst) : owned, mishaps);
  return first && undoRest(first, runtime, owned, mishaps);
}

async function undoRest(
  first: Promise<void>,
  runtime: Runtime,
  stack: Owned[],
  mishaps: Mishap[],
): Promise<void> {
  for (let step: Promise<void> | undefined = first; step; step = undoUntilAsync(runtime, stack, mishaps))
    await step;
}

function undoUntilAsync(runtime: Runtime, stack: Owned[], mishaps: Mishap[]): Promise<void> | undefined {
  for (let item; (item = stack.pop());) {
    const { flyweight } = item;
    if (flyweight) {
      if (--flyweight.holders || !runtime.live.delete(flyweight)) continue;
      for (const part of flyweight.owned?.sort(dependenciesFirst) ?? []) stack.push(part);
      flyweight.owned = flyweight.leased = undefined;
      continue;
    }
    disposers++;
    try {
      const result = item.close.call(item.instance);
      if (isObject(result) && result !== item.instance && 'then' in result) {
        return awaitDisposer(result, item, runtime, mishaps);
      }
    } catch (error) {
      mishaps.push({ node: item.node, error });
    } finally {
      disposers--;
    }
    runtime.claimed.delete(item.instance);
  }
  return undefined;
}

async function awaitDisposer(
  result: unknown,
  item: Disposal,
  runtime: Runtime,
  mishaps: Mishap[],
): Promise<void> {
  try {
    await result;
  } catch (error) {
    mishaps.push({ node: item.node, error });
  }
  runtime.claimed.delete(item.instance);
}

function dependenciesFirst(a: Owned, b: Owned): number {
  return a.node.rank - b.node.rank || orderOf(a) - orderOf(b);
}

/** A lease ends in its flyweight's turn, whenever it was taken. */
function orderOf(item: Owned): number {
  return (item.flyweight ?? item).order;
}

function disposalFailed({ graph }: Runtime, mishaps: readonly Mishap[]): ContainerError {
  const { node, error: cause } = mishaps[0]!;
  const total = mishaps.reduce((sum, { more = 0 }) => sum + 1 + more, 0);
  const show = ({ node, error }: Mishap): string =>
    `${labelOf(node)}: ${indented(graph.redact(messageOf(error)))}`;
  return new ContainerError(
    'DISPOSAL_FAILED',
    showList(`${count(total, 'disposer')} failed:`, mishaps, show, total),
    {
      errors: mishaps.map(({ error }) => error),
      path: keysOf([node.entry]),
      location: locationOf(node),
      cause,
    },
  );
}

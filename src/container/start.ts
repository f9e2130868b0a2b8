// `container.start()`: builds the singletons, and undoes that if one fails.
import { closeEach } from '../lifetimes/closing.js';
import { Disposing, keepFailures } from '../lifetimes/disposal.js';
import { cacheLease } from '../lifetimes/flyweight-cache.js';
import { beginWork, endWork, idle } from '../lifetimes/scope-tree.js';
import { BUILDING, EMPTY, readSlot } from '../lifetimes/slots.js';
import { running, type Job, type DisposerFailure, type Runtime, type Slot } from '../lifetimes/state.js';
import type { Planner } from '../plan/planner.js';
import { buildSingletons } from './build-singletons.js';
import { assertOpen } from './scope.js';

/**
 * Builds the singletons. On failure they are disposed, after the scopes that may hold them, and it can
 * be tried again.
 */
export async function start(planner: Planner): Promise<void> {
  const { runtime } = planner;
  const { root } = runtime;
  // A singleton that is already under way isn't this attempt's to undo.
  const underWay = root.jobs?.filter((job) => job !== undefined) ?? [];
  if (underWay.length) {
    await Promise.all(underWay.map(whenEnded));
    assertOpen(root);
  }
  const since = running.clock;
  const ownedBefore = root.owned?.length ?? 0;
  const unbuilt = runtime.singletons.filter((singleton) => readSlot(singleton, root) === EMPTY);
  const open = [root];
  for (const { children = [] } of open) for (const child of children) open.push(child);
  // A resolve that is under way may yet get this attempt's singletons.
  runtime.usedDuringStart = new Set(open.filter(({ busy }) => busy));
  try {
    await buildSingletons(planner);
  } catch (error) {
    await rollBack(runtime, unbuilt, since, ownedBefore);
    throw error;
  } finally {
    runtime.usedDuringStart = undefined;
  }
}

function whenEnded({ shared }: Job): Promise<void> {
  return new Promise((resolve) => {
    // The instance stays out of the promise, which would call its `then`.
    const ended = (): void => resolve();
    shared!.signal.follow(shared!.result).next(ended, ended);
  });
}

async function rollBack(
  runtime: Runtime,
  unbuilt: readonly Slot[],
  since: number,
  ownedBefore: number,
): Promise<void> {
  const { root } = runtime;
  const failures: DisposerFailure[] = [];
  const used = runtime.usedDuringStart!;
  while (used.size || root.busy) {
    const scopes = [...used].filter((scope) => scope !== root);
    used.clear();
    beginWork(root);
    await closeEach(root, scopes, failures);
    keepFailures(root, failures.splice(0));
    endWork(root);
    await idle(root);
  }
  if (root.closing) return;

  beginWork(root);
  const owned = root.owned?.splice(ownedBefore) ?? [];
  root.leased = root.owned?.flatMap(({ flyweight }) => flyweight ?? []);
  const cached = [...runtime.caches.values()].flatMap(({ entries }) => entries.values());
  // A weak flyweight that has been evicted keeps its cache's lease until it is collected.
  for (const flyweight of new Set([...cached, ...runtime.live])) {
    const cache = runtime.caches.get(flyweight.node)!;
    if (flyweight.order > since && (cache.remove(flyweight) || cache.weak)) owned.push(cacheLease(flyweight));
  }
  for (const singleton of unbuilt) {
    if (root.slots && root.slots[singleton.slot] !== BUILDING) root.slots[singleton.slot] = undefined;
    singleton.instance = undefined;
  }
  await new Disposing(root, owned, failures).finish();
  keepFailures(root, failures);
  endWork(root);
}

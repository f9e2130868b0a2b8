import { singletonsOf } from '../graph/plan.js';
import { listOf, type Node } from '../graph/node.js';
import { close, keepMishaps, newestFirst, undo } from './disposal.js';
import { cacheLease } from './flyweight-cache.js';
import { requestAsync } from './request.js';
import { beginWork, endWork, idle } from './scope-tree.js';
import { BUILDING, Job, type Mishap, type Runtime } from './state.js';

/** Builds the singletons. On failure the container is as it was before, so `start` can be tried again. */
export async function start(runtime: Runtime): Promise<void> {
  const { root, graph } = runtime;
  const since = runtime.clock;
  const ownedBefore = root.owned?.length ?? 0;
  const unbuilt = graph.nodes.filter((node) => node.lifetime === 'singleton' && !node.ready);

  const attempts: Promise<unknown>[] = [];
  for (const node of singletonsOf(graph)) {
    if (node.ready) continue;
    const job = new Job(root, undefined, undefined);
    // Wrapped, or the promise would call the `then` of an instance that has one.
    attempts.push(requestAsync(listOf([node]), undefined, root, job));
    if (job.extra?.failure || root.closing) break;
  }
  const failed = (await Promise.allSettled(attempts)).find((attempt) => attempt.status === 'rejected');
  if (!failed) return;
  await idle(root);
  if (!root.closing) await rollBack(runtime, unbuilt, since, ownedBefore);
  throw failed.reason;
}

async function rollBack(
  runtime: Runtime,
  nodes: readonly Node[],
  since: number,
  ownedBefore: number,
): Promise<void> {
  const { root } = runtime;
  const mishaps: Mishap[] = [];
  beginWork(root);
  for (const scope of newestFirst(root)) if (scope.born > since) await close(scope, mishaps);

  const owned = root.owned?.splice(ownedBefore) ?? [];
  for (const { flyweight } of owned) if (flyweight) root.leased!.delete(flyweight);
  for (const cache of runtime.caches.values()) {
    for (const flyweight of cache.entries.values()) {
      if (flyweight.order > since && cache.remove(flyweight)) owned.push(cacheLease(flyweight));
    }
  }
  for (const node of nodes) {
    if (root.slots![node.slot] !== BUILDING) root.slots![node.slot] = undefined;
    node.ready = false;
    node.instance = undefined;
  }
  // Generated code has singletons as constants.
  for (const node of runtime.graph.nodes) node.code = undefined;
  await undo(runtime, owned, mishaps);
  keepMishaps(root, mishaps);
  endWork(root);
}

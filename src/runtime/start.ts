import { singletonsOf } from '../graph/plan.js';
import { listOf, type Node } from '../graph/node.js';
import { closeEach } from './closing.js';
import { keepMishaps, undo } from './disposal.js';
import { cacheLease } from './flyweight-cache.js';
import { requestAsync } from './request.js';
import { assertOpen } from './scope.js';
import { beginWork, endWork, idle } from './scope-tree.js';
import { BUILDING, Job, type Mishap, type Runtime } from './state.js';

/**
 * Builds the singletons. On failure they are disposed, after the scopes that may hold them, and it can
 * be tried again.
 */
export async function start(runtime: Runtime): Promise<void> {
  const { root, graph } = runtime;
  // A singleton that is already under way isn't this attempt's to undo.
  const underWay = root.jobs?.flatMap((job) => (job instanceof Job && job.extra?.result) || []) ?? [];
  if (underWay.length) {
    await Promise.all(underWay.map(({ ended }) => ended));
    assertOpen(root);
  }
  const since = runtime.clock;
  const ownedBefore = root.owned?.length ?? 0;
  const unbuilt = graph.nodes.filter((node) => node.lifetime === 'singleton' && !node.ready);
  const open = [root];
  for (const { children = [] } of open) for (const child of children) open.push(child);
  // A resolve that is under way may yet get this attempt's singletons.
  runtime.witnesses = new Set(open.filter(({ busy }) => busy));
  try {
    await buildSingletons(runtime);
  } catch (error) {
    await rollBack(runtime, unbuilt, since, ownedBefore);
    throw error;
  } finally {
    runtime.witnesses = undefined;
  }
}

async function buildSingletons({ root, graph }: Runtime): Promise<void> {
  const attempts: Promise<unknown>[] = [];
  for (const node of singletonsOf(graph)) {
    if (node.ready) continue;
    const job = new Job(root, undefined, undefined);
    // Wrapped, or the promise would call the `then` of an instance that has one.
    attempts.push(requestAsync(listOf([node]), undefined, root, job));
    if (job.extra?.failure || root.closing) break;
  }
  const failed = (await Promise.allSettled(attempts)).find((attempt) => attempt.status === 'rejected');
  if (failed) throw failed.reason;
}

async function rollBack(
  runtime: Runtime,
  nodes: readonly Node[],
  since: number,
  ownedBefore: number,
): Promise<void> {
  const { root } = runtime;
  const mishaps: Mishap[] = [];
  const witnesses = runtime.witnesses!;
  while (witnesses.size || root.busy) {
    const scopes = [...witnesses].filter(({ parent }) => parent);
    witnesses.clear();
    beginWork(root);
    await closeEach(root, scopes, mishaps);
    keepMishaps(root, mishaps.splice(0));
    endWork(root);
    await idle(root);
  }
  if (root.closing) return;

  beginWork(root);
  const owned = root.owned?.splice(ownedBefore) ?? [];
  for (const { flyweight } of owned) if (flyweight) root.leased!.delete(flyweight);
  const cached = [...runtime.caches.values()].flatMap(({ entries }) => entries.values());
  // A weak flyweight that has been evicted keeps its cache's lease until it is collected.
  for (const flyweight of new Set([...cached, ...runtime.live])) {
    const cache = runtime.caches.get(flyweight.node)!;
    if (flyweight.order > since && (cache.remove(flyweight) || cache.weak)) owned.push(cacheLease(flyweight));
  }
  for (const node of nodes) {
    if (root.slots![node.slot] !== BUILDING) root.slots![node.slot] = undefined;
    node.ready = false;
    node.instance = undefined;
  }
  // Generated code has singletons as constants.
  for (const node of runtime.graph.nodes) node.code = node.shortcut = undefined;
  await undo(root, owned, mishaps);
  keepMishaps(root, mishaps);
  endWork(root);
}

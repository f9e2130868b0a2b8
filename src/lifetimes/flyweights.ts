import { MAX_OBJECTS } from '../errors/limits.js';
import { tooMany } from '../checks/chains.js';
import { blame, Failure } from '../outcomes/failure.js';
import type { Call, Node } from '../graph/node.js';
import { Pending } from '../outcomes/pending.js';
import type { CacheKey } from '../params/cache-key.js';
import { cacheLease, Flyweight, FlyweightCache } from './flyweight-cache.js';
import { requireScope, slotsOf } from './slots.js';
import { codeFor } from '../interpreter/interpreter.js';
import { abandon, commit, conclude, leaseOn } from './ownership.js';
import { Job, type ScopeState } from './state.js';
import { endLater, join, running } from './waiting.js';

export function cacheOf(node: Node, scope: ScopeState): FlyweightCache {
  const { runtime } = scope;
  if (node.flyweight!.scoped) {
    return (slotsOf(requireScope(node, scope))[node.slot] ??= new FlyweightCache(
      node,
      runtime,
    )) as FlyweightCache;
  }
  let cache = runtime.caches.get(node);
  if (!cache) runtime.caches.set(node, (cache = new FlyweightCache(node, runtime)));
  return cache;
}

export function flyweightFor(call: Call, asker: Job): unknown {
  const cache = cacheOf(call.node, asker.scope);
  const found = cache.find(call.cacheKey!);
  if (found) return hit(cache, found, asker);

  const flyweight = open(cache, call.cacheKey!, asker);
  const outer = running.job;
  let result: unknown;
  try {
    running.job = flyweight.job;
    result = codeFor(call.node, cache.runtime)(call, flyweight.job!);
  } catch (error) {
    const job = flyweight.job!;
    withdraw(cache, flyweight);
    abandon(job, error);
    throw error;
  } finally {
    running.job = outer;
  }
  return admit(cache, flyweight, result, asker);
}

export function hit(cache: FlyweightCache, found: Flyweight, asker: Job): unknown {
  const result = found.job ? join(found.node, found.job, asker) : cache.read(found);
  cache.hits++;
  if (!found.job) cache.touch(found);
  if (found.leasable) leaseOn(found, asker);
  return result;
}

/** Puts a flyweight in the cache before it is built, so that overlapping resolves share it. */
function open(cache: FlyweightCache, key: CacheKey, asker: Job): Flyweight {
  const { node } = cache;
  const { scope } = asker;
  countObjects(node, asker);
  const flyweight = new Flyweight(node, key);
  // A scope has received all that is in its own cache, so it can own them outright.
  const { scoped } = node.flyweight!;
  flyweight.job = scoped ? new Job(scope, scope, asker) : new Job(scope.runtime.root, flyweight, asker);
  flyweight.leasable = !scoped && !cache.weak;
  cache.misses++;
  cache.entries.set(key, flyweight);
  return flyweight;
}

function admit(cache: FlyweightCache, flyweight: Flyweight, result: unknown, asker: Job): unknown {
  const job = flyweight.job!;
  if (job.waiting && result instanceof Pending) {
    asker.waiting = true;
    if (flyweight.leasable) leaseOn(flyweight, asker);
    result.share();
    return endLater(job, result, (failed, value) => {
      if (failed) withdraw(cache, flyweight);
      conclude(failed, value, job);
      if (!failed) cache.admit(flyweight, value);
    });
  }
  commit(job);
  if (flyweight.leasable && cache.runtime.live.has(flyweight)) leaseOn(flyweight, asker);
  cache.admit(flyweight, result);
  return result;
}

/** Its construction has failed. The cache's lease goes with what the job had built. */
function withdraw(cache: FlyweightCache, flyweight: Flyweight): void {
  cache.remove(flyweight);
  (flyweight.job!.bag ??= []).push(cacheLease(flyweight));
  flyweight.job = undefined;
}

/** Creation counts a flyweight once, but a cache that is too small builds it again and again. */
function countObjects(node: Node, asker: Job): void {
  let top = asker;
  while (top.parent && !top.extra?.lazyDepth) top = top.parent;
  if ((top.more().objects += node.handle.cost || 1) > MAX_OBJECTS)
    throw blame(new Failure(tooMany(node)), node);
}

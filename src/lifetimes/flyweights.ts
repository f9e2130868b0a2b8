// Resolving a flyweight: a hit in its cache, or the beginning and the end of its construction.
import { bindingsOf } from '../binding/bindings.js';
import { MAX_OBJECTS } from '../errors/limits.js';
import type { Node } from '../graph/node.js';
import { blame, Failure, tooMany } from '../outcomes/failure.js';
import { Pending } from '../outcomes/pending.js';
import type { CacheKey } from '../params/cache-key.js';
import { cacheLease, FlyweightCache } from './flyweight-cache.js';
import { abandon, acquire, commit, conclude, leaseOn } from './ownership.js';
import { requireScope, slotsOf } from './slots.js';
import { Flyweight, Job, type ScopeState, type Slot } from './state.js';
import { share, join } from './waiting.js';

export function cacheOf({ node, slot, container }: Slot, scope: ScopeState): FlyweightCache {
  if (node.flyweight!.scoped)
    return (slotsOf(requireScope(node, scope))[slot] ??= new FlyweightCache(
      node,
      container,
    )) as FlyweightCache;
  let cache = container.caches.get(node);
  if (!cache) container.caches.set(node, (cache = new FlyweightCache(node, container)));
  return cache as FlyweightCache;
}

export function hit(cache: FlyweightCache, found: Flyweight, asker: Job): unknown {
  const result = found.job ? join(found.node, found.job, asker) : cache.read(found);
  cache.hits++;
  if (!found.job) cache.touch(found);
  if (found.leasable) leaseOn(found, asker);
  return result;
}

/** Puts a flyweight in the cache before it is built, so that overlapping resolves share it. */
export function openFlyweight(
  cache: FlyweightCache,
  key: CacheKey,
  asker: Job,
  reenters: boolean,
): Flyweight {
  const { node, container } = cache;
  const { scope } = asker;
  countObjects(node, bindingsOf(node.graph).bare(node).cost || 1, asker);
  const flyweight = new Flyweight(node, key, container);
  // Only its own scope uses a scoped flyweight, so the scope owns it and needs no lease.
  const { scoped } = node.flyweight!;
  flyweight.job = new Job(scoped ? scope : container.root, scoped ? scope : flyweight, asker, reenters);
  flyweight.leasable = !scoped && !cache.weak;
  cache.misses++;
  cache.entries.set(key, flyweight);
  return flyweight;
}

/** Ends the flyweight's job, now or when `result` settles. */
export function admit(cache: FlyweightCache, flyweight: Flyweight, result: unknown, asker: Job): unknown {
  const job = flyweight.job!;
  if (result instanceof Pending) {
    if (flyweight.leasable) leaseOn(flyweight, asker);
    return share(job, result, (failed, value) => {
      if (failed) return void withdraw(cache, flyweight, value);
      conclude(failed, value, job);
      cache.admit(flyweight, value);
    });
  }
  commit(job);
  if (flyweight.leasable && cache.container.live.has(flyweight)) leaseOn(flyweight, asker);
  cache.admit(flyweight, result);
  return result;
}

/** The construction has failed. Ends the cache's lease, disposes what the job had built, and returns the error. */
export function withdraw(cache: FlyweightCache, flyweight: Flyweight, error: unknown): unknown {
  const job = flyweight.job!;
  cache.remove(flyweight);
  acquire(job, cacheLease(flyweight));
  flyweight.job = undefined;
  abandon(job, error);
  return error;
}

/** Creation counts a flyweight once, but with too small a cache one resolve may build it many times. */
function countObjects(node: Node, objects: number, asker: Job): void {
  const top = asker.request ?? asker;
  if ((top.ensureExtra().objects += objects) > MAX_OBJECTS) throw blame(new Failure(tooMany(node)), node);
}

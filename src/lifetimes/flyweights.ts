// A flyweight's way into its cache: a hit, or a construction from its opening to its end.
import { bindingsOf } from '../binding/bindings.js';
import { tooMany } from '../checks/chains.js';
import { MAX_OBJECTS } from '../errors/limits.js';
import type { Node } from '../graph/node.js';
import { blame, Failure } from '../outcomes/failure.js';
import { Pending } from '../outcomes/pending.js';
import type { CacheKey } from '../params/cache-key.js';
import { cacheLease, Flyweight, FlyweightCache } from './flyweight-cache.js';
import { abandon, acquire, commit, conclude, leaseOn } from './ownership.js';
import { requireScope, slotsOf } from './slots.js';
import { Job, type ScopeState, type Slot } from './state.js';
import { share, join } from './waiting.js';

export function cacheOf({ node, slot, runtime }: Slot, scope: ScopeState): FlyweightCache {
  if (node.flyweight!.scoped)
    return (slotsOf(requireScope(node, scope))[slot] ??= new FlyweightCache(node, runtime)) as FlyweightCache;
  let cache = runtime.caches.get(node);
  if (!cache) runtime.caches.set(node, (cache = new FlyweightCache(node, runtime)));
  return cache;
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
  const { node, runtime } = cache;
  const { scope } = asker;
  countObjects(node, bindingsOf(node.graph).bare(node).cost || 1, asker);
  const flyweight = new Flyweight(node, key, runtime);
  // A scope has received all that is in its own cache, so it can own them outright.
  const { scoped } = node.flyweight!;
  flyweight.job = new Job(scoped ? scope : runtime.root, scoped ? scope : flyweight, asker, reenters);
  flyweight.leasable = !scoped && !cache.weak;
  cache.misses++;
  cache.entries.set(key, flyweight);
  return flyweight;
}

/** Ends the flyweight's job, at once or when its result is there. */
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
  if (flyweight.leasable && cache.runtime.live.has(flyweight)) leaseOn(flyweight, asker);
  cache.admit(flyweight, result);
  return result;
}

/** Its construction has failed. The cache's lease goes with what the job had built. Returns the error. */
export function withdraw(cache: FlyweightCache, flyweight: Flyweight, error: unknown): unknown {
  const job = flyweight.job!;
  cache.remove(flyweight);
  acquire(job, cacheLease(flyweight));
  flyweight.job = undefined;
  abandon(job, error);
  return error;
}

/** Creation counts a flyweight once, but a cache that is too small builds it again and again. */
function countObjects(node: Node, objects: number, asker: Job): void {
  const top = asker.request ?? asker;
  if ((top.more().objects += objects) > MAX_OBJECTS) throw blame(new Failure(tooMany(node)), node);
}

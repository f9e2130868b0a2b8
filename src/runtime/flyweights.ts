import { MAX_OBJECTS } from '../errors/limits.js';
import { tooMany } from '../graph/check-chains.js';
import { blame, Failure } from '../graph/failure.js';
import type { Call, Node } from '../graph/node.js';
import { Pending } from '../graph/pending.js';
import { cacheLease, Flyweight, FlyweightCache } from './flyweight-cache.js';
import { requireScope, slotsOf } from './held.js';
import { enter } from './interpreter.js';
import { abandon, commit, leaseOn } from './ownership.js';
import { Job, type ScopeState } from './state.js';
import { endLater, join, runAs } from './waiting.js';

export function cacheOf(node: Node, scope: ScopeState): FlyweightCache {
  const { runtime } = scope;
  if (node.flyweight!.scoped) {
    return (slotsOf(requireScope(node, scope))[node.slot] ??= new FlyweightCache(
      node,
      runtime,
    )) as FlyweightCache;
  }
  if (!node.cache) runtime.caches.set(node, (node.cache = new FlyweightCache(node, runtime)));
  return node.cache as FlyweightCache;
}

export function flyweightFor(call: Call, asker: Job): unknown {
  const { node } = call;
  const cache = cacheOf(node, asker.scope);
  const found = cache.find(call.cacheKey);
  if (!found) return miss(call, cache, asker);
  const result = found.job ? join(node, found.job, asker) : cache.read(found);
  cache.hits++;
  if (!found.job) cache.touch(found);
  if (found.leasable) leaseOn(found, asker);
  return result;
}

function miss(call: Call, cache: FlyweightCache, asker: Job): unknown {
  const { node } = call;
  countObjects(node, asker);
  const flyweight = new Flyweight(node, call.cacheKey);
  const { scope } = asker;
  // A scope has received all that is in its own cache, so it can own them outright.
  const scoped = node.flyweight!.scoped;
  const job = scoped ? new Job(scope, scope, asker) : new Job(scope.runtime.root, flyweight, asker);
  flyweight.job = job;
  flyweight.leasable = !scoped && !cache.weak;
  cache.misses++;
  cache.entries.set(flyweight.key, flyweight);

  const failed = (): void => {
    cache.remove(flyweight);
    flyweight.job = undefined;
    (job.bag ??= []).push(cacheLease(flyweight));
  };
  let result: unknown;
  try {
    result = runAs(job, () => enter(call, job));
  } catch (error) {
    failed();
    abandon(job, error);
    throw error;
  }
  if (job.waiting && result instanceof Pending) {
    asker.waiting = true;
    if (flyweight.leasable) leaseOn(flyweight, asker);
    return endLater(job, result, (instance) => cache.admit(flyweight, instance), failed);
  }
  commit(job);
  if (flyweight.leasable && scope.runtime.live.has(flyweight)) leaseOn(flyweight, asker);
  cache.admit(flyweight, result);
  return result;
}

/** Creation counts a flyweight once, but a cache that is too small builds it again and again. */
function countObjects(node: Node, asker: Job): void {
  let top = asker;
  while (top.parent && !top.extra?.lazyDepth) top = top.parent;
  if ((top.more().objects += node.handle.cost || 1) > MAX_OBJECTS)
    throw blame(new Failure(tooMany(node)), node);
}

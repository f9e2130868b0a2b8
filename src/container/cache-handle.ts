// What `container.cache(key)` returns. An alias or a converting constructor has its target's cache.
import { Binder } from '../binding/binder.js';
import { DRY_RUN } from '../binding/policies.js';
import { labelOf } from '../graph/node.js';
import { cacheOf } from '../lifetimes/flyweights.js';
import { asyncRequired } from '../lifetimes/waiting.js';
import { failure, toError } from '../outcomes/failure.js';
import { Pending } from '../outcomes/pending.js';
import type { CacheKey } from '../params/cache-key.js';
import type { Plan } from '../plan/plan.js';
import { routeOf } from '../plan/planner.js';
import { refuse } from './scope.js';

export function cacheHandle(plan: Plan): object {
  const { node: asked, planner } = plan;
  const { graph, root } = plan.container;
  let node = asked;
  while (node.kind === 'ref' && node.lifetime === 'transient') node = node.inner!;
  if (!node.flyweight || node.flyweight.scoped) {
    const refusal = node.flyweight
      ? failure(
          'SCOPE_REQUIRED',
          node,
          `${labelOf(asked)} has a cache in each scope, and none in the container.`,
        )
      : failure('INVALID_DEFINITION', node, `${labelOf(asked)} is not a flyweight, so it has no cache.`);
    refuse(root, refusal, asked.key);
  }
  const cache = cacheOf(planner.of(node), root);

  const keyFor = (params: unknown): CacheKey => {
    try {
      let call = new Binder(planner.bindings, DRY_RUN).bind(routeOf(plan), params);
      if (call instanceof Pending) throw asyncRequired(asked, call);
      while (call.node !== node) call = call.inner!;
      return call.cacheKey!;
    } catch (error) {
      throw toError(error, graph.redact);
    }
  };

  return {
    get size() {
      return cache.size;
    },
    get hits() {
      return cache.hits;
    },
    get misses() {
      return cache.misses;
    },
    delete(params?: unknown): boolean {
      const found = cache.find(keyFor(params));
      if (found) cache.evict(found);
      return found !== undefined;
    },
    clear: (): void => cache.clear(),
  };
}

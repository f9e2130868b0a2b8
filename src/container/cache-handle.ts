import { callFor } from '../binding/binder.js';
import { failure, toError } from '../outcomes/failure.js';
import { labelOf, type Call, type Node } from '../graph/node.js';
import { Pending } from '../outcomes/pending.js';
import type { CacheKey } from '../params/cache-key.js';
import { cacheOf } from '../lifetimes/flyweights.js';
import { refuse } from './scope.js';
import type { ScopeState } from '../lifetimes/state.js';
import { asyncRequired } from '../lifetimes/waiting.js';

/** What `container.cache(key)` returns. An alias or a converting constructor has its target's cache. */
export function cacheHandle(asked: Node, root: ScopeState): object {
  const { graph } = root.runtime;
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
  const cache = cacheOf(node, root);

  const keyFor = (params: unknown): CacheKey => {
    try {
      let call = callFor(asked, params, graph);
      if (call instanceof Pending) throw asyncRequired(asked, call);
      while (call.node !== node) call = call.inner as Call;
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

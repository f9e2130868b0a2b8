// What a `lazy` function gives while its scope is closing: a disposer may use what is built, and nothing new is.
import { callFor } from '../binding/binder.js';
import { blame, toError } from '../outcomes/failure.js';
import { Call, hasOneInstance, type Node } from '../graph/node.js';
import type { Flyweight, FlyweightCache } from '../lifetimes/flyweight-cache.js';
import { commit, leaseOn } from '../lifetimes/ownership.js';
import { disposed } from './request.js';
import { BUILDING, Job, UNDEFINED, type Owner, type ScopeState } from '../lifetimes/state.js';

/** @param owner who takes the lease on a flyweight that is found in its cache */
export function alreadyBuilt(marker: Node, params: unknown, holder: Job, owner: Owner | undefined): unknown {
  const { scope } = holder;
  const { root, graph } = scope.runtime;
  const refusal = (): unknown => toError(blame(disposed(scope), marker.inner!), graph.redact);

  const read = (call: Call): unknown => {
    while (call.inner && call.node.kind !== 'factory' && call.node.lifetime === 'transient')
      call = call.inner;
    const { node } = call;
    if (scope.closed || root.closed) throw refusal();
    if (node.kind === 'value') return node.target;
    if (hasOneInstance(node)) {
      const found = (node.lifetime === 'singleton' ? root : scope).slots?.[node.slot];
      if (found !== undefined && found !== BUILDING) return found === UNDEFINED ? undefined : found;
    } else if (node.flyweight) {
      const leased = leasedBy(holder.owner, call);
      if (leased) return leased.value;
      const cache = cacheIn(scope, node);
      const cached = cache?.find(call.cacheKey!);
      if (cached && !cached.job) {
        const job = new Job(scope, owner, undefined);
        if (cached.leasable) leaseOn(cached, job);
        commit(job);
        return cache!.read(cached);
      }
    }
    throw refusal();
  };

  let call;
  try {
    call = callFor(marker.inner!, params, graph);
  } catch {
    // Being closed is the first thing wrong with this call.
    throw refusal();
  }
  if (call instanceof Call) return read(call);
  if (!marker.settings.async) throw refusal();
  return new Promise<Call>((resolve, reject) => call.next(resolve, () => reject(refusal()))).then(read);
}

/** It may have left its cache since the lease was taken. The newest lease counts. */
function leasedBy(owner: Owner | undefined, { node, cacheKey }: Call): Flyweight | undefined {
  return [...(owner?.leased ?? [])].findLast(
    (one) =>
      one.node === node &&
      one.holders > 0 &&
      cacheKey!.every((part, index) => part === one.key[index] || Object.is(part, one.key[index])),
  );
}

function cacheIn(scope: ScopeState, node: Node): FlyweightCache | undefined {
  if (!node.flyweight!.scoped) return scope.runtime.caches.get(node);
  return scope.slots?.[node.slot] as FlyweightCache | undefined;
}

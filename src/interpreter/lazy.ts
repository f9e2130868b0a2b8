import { MAX_CHAIN } from '../errors/limits.js';
import { blame, Failure, toError, tooDeep } from '../outcomes/failure.js';
import type { Node } from '../graph/node.js';
import { alreadyBuilt } from './already-built.js';
import { Flyweight } from '../lifetimes/flyweight-cache.js';
import { request, requestAsync } from './request.js';
import { isClosing } from '../lifetimes/scope-tree.js';
import { Job, type Owner } from '../lifetimes/state.js';
import { reentered, runAs, running } from '../lifetimes/waiting.js';

/** The function that `lazy` injects into what `holder` is building. */
export function lazyFunction(marker: Node, holder: Job): (params?: unknown) => unknown {
  const { scope, owner } = holder;
  const node = marker.inner!;
  // It may yet come to own something, so those who receive it must take a lease now.
  if (owner instanceof Flyweight && !owner.node.flyweight!.weak) scope.runtime.live.add(owner);

  const call = (params: unknown): unknown => {
    if (isClosing(scope)) return alreadyBuilt(marker, params, holder, ownerFor(holder));
    const job = new Job(scope, ownerFor(holder), running.job ?? (holder.done ? undefined : holder));
    const extra = job.more();
    if (!holder.done && job.parent !== holder) extra.waiters = [holder];
    extra.lazyDepth = 1;
    extra.marker = params === undefined ? marker : undefined;
    const refusal = checkRecursion(node, job);
    if (refusal) throw toError(refusal, scope.runtime.graph.redact);
    return runAs(job, () => (marker.settings.async ? requestAsync : request)(node, params, scope, job));
  };
  return marker.settings.async ? async (params) => call(params) : call;
}

/** A singleton lives as long as the container, so it must not collect what its `lazy` builds. */
function ownerFor({ scope, owner }: Job): Owner | undefined {
  if (!(owner instanceof Flyweight)) return scope.parent && scope;
  return !owner.node.flyweight!.weak && scope.runtime.live.has(owner) ? owner : undefined;
}

/** With params, recursion may be how a tree is built. Without, the same call would come round for ever. */
function checkRecursion(node: Node, job: Job): Failure | undefined {
  const extra = job.extra!;
  for (let outer = job.parent; outer && !outer.done; outer = outer.parent) {
    if (!outer.extra?.lazyDepth) continue;
    if (extra.marker && outer.extra.marker === extra.marker && outer.scope === job.scope)
      return reentered(node);
    if (++extra.lazyDepth >= MAX_CHAIN) return blame(new Failure(tooDeep(node)), node);
  }
  return undefined;
}

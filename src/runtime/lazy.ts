import { MAX_CHAIN } from '../errors/limits.js';
import { callFor } from '../graph/binder.js';
import { blame, Failure, toError, tooDeep } from '../graph/failure.js';
import { Call, isHeld, type Node } from '../graph/node.js';
import { Flyweight } from './flyweight-cache.js';
import { disposed, request, requestAsync } from './request.js';
import { isClosing } from './scope-tree.js';
import { BUILDING, Job, UNDEFINED, type Owner, type ScopeState } from './state.js';
import { reentered, runAs, running } from './waiting.js';

/** The function that `lazy` injects into what `holder` is building. */
export function lazyFunction(marker: Node, holder: Job): (params?: unknown) => unknown {
  const { scope, owner } = holder;
  const node = marker.inner!;
  // It may yet come to own something, so those who receive it must take a lease now.
  if (owner instanceof Flyweight && !owner.node.flyweight!.weak) scope.runtime.live.add(owner);

  const call = (params: unknown): unknown => {
    if (isClosing(scope)) return stillOpen(node, params, scope);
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

/** A disposer may use what its instance reaches through `lazy`, if that is built. Nothing new is. */
function stillOpen(node: Node, params: unknown, scope: ScopeState): unknown {
  let call = routeOf(node, params, scope);
  while (call?.inner && call.node.kind !== 'factory' && !isHeld(call.node)) call = call.inner;
  const target = call?.node;
  const { root, graph } = scope.runtime;
  if (target && isHeld(target) && !scope.closed && !root.closed) {
    if (target.kind === 'value') return target.target;
    const found = (target.lifetime === 'singleton' ? root : scope).slots?.[target.slot];
    if (found !== undefined && found !== BUILDING) return found === UNDEFINED ? undefined : found;
  }
  throw toError(blame(disposed(scope), node), graph.redact);
}

function routeOf(node: Node, params: unknown, { runtime }: ScopeState): Call | undefined {
  try {
    const call = callFor(node, params, runtime.graph);
    return call instanceof Call ? call : undefined;
  } catch {
    // Being closed is the first thing wrong with this call.
    return undefined;
  }
}

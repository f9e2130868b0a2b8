// The function that `lazy` injects. Each call of it is a resolve of its own.
import { MAX_CHAIN } from '../errors/limits.js';
import type { Node } from '../graph/node.js';
import { request, requestAsync } from '../interpreter/request.js';
import { Flyweight } from '../lifetimes/flyweight-cache.js';
import { isClosing } from '../lifetimes/scope-tree.js';
import { Job, running, type Owner } from '../lifetimes/state.js';
import { reentered } from '../lifetimes/waiting.js';
import { blame, Failure, toError, tooDeep } from '../outcomes/failure.js';
import { consumerFor, type Consumer } from '../plan/consumers.js';
import type { Plan } from '../plan/plan.js';
import { alreadyBuilt } from './already-built.js';

/** @param holder the job that builds what the function is injected into */
export function lazyFunction(lazy: Plan, holder: Job, own: Consumer): (params?: unknown) => unknown {
  const { scope, owner } = holder;
  const marker = lazy.node;
  const plan = lazy.planner.of(marker.inner!);
  const consumer = consumerFor(plan, lazy, own);
  const isAsync = marker.settings.async === true;
  // It may yet come to own something, so those who receive it must take a lease now.
  if (owner instanceof Flyweight && !owner.node.flyweight!.weak) owner.makeLive();

  const call = (given: unknown): unknown => {
    // Like `all` itself, it takes no params.
    const params = plan.strategy === 'all' ? undefined : given;
    if (isClosing(scope)) return alreadyBuilt(plan, params, holder, ownerFor(holder), isAsync);
    const job = new Job(scope, ownerFor(holder), undefined, plan.reenters);
    if (!plan.reenters)
      return isAsync ? requestAsync(plan, params, job, consumer) : request(plan, params, job, consumer);
    const refusal = track(job, holder, params === undefined ? marker : undefined, plan.node);
    if (refusal) throw toError(refusal, scope.runtime.graph.redact);
    const outer = running.job;
    try {
      return (isAsync ? requestAsync : request)(plan, params, (running.job = job), consumer);
    } finally {
      running.job = outer;
    }
  };
  if (!isAsync) return call;
  return (params) => {
    try {
      return Promise.resolve(call(params));
    } catch (error) {
      return Promise.reject(error);
    }
  };
}

/** A singleton lives as long as the container, so it must not collect what its `lazy` builds. */
function ownerFor({ scope, owner }: Job): Owner | undefined {
  if (!(owner instanceof Flyweight)) return scope.parent && scope;
  return !owner.node.flyweight!.weak && owner.runtime.live.has(owner) ? owner : undefined;
}

/**
 * Notes who waits for the call, and refuses endless recursion. With params, recursion may be how a tree is
 * built. Without, the same call would come round for ever.
 */
function track(job: Job, holder: Job, marker: Node | undefined, node: Node): Failure | undefined {
  const extra = job.more();
  job.parent = running.job ?? (holder.done ? undefined : holder);
  if (!holder.done && job.parent !== holder) extra.waiters = [holder];
  extra.lazyDepth = 1;
  extra.marker = marker;
  for (let outer = job.parent; outer && !outer.done; outer = outer.parent) {
    if (!outer.extra?.lazyDepth) continue;
    if (marker && outer.extra.marker === marker && outer.scope === job.scope) return reentered(node);
    if (++extra.lazyDepth >= MAX_CHAIN) return blame(new Failure(tooDeep(node)), node);
  }
  return undefined;
}

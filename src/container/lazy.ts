// The function that `lazy` injects. Each call of it is a resolve of its own.
import { MAX_CHAIN } from '../errors/limits.js';
import type { Node } from '../graph/node.js';
import { request, requestAsync } from '../interpreter/request.js';
import { isClosing } from '../lifetimes/phase.js';
import { makeLive } from '../lifetimes/scope-tree.js';
import { Flyweight, Job, running, type Owner } from '../lifetimes/state.js';
import { reentered } from '../lifetimes/waiting.js';
import { blame, Failure, tooDeep } from '../outcomes/failure.js';
import { consumerFor, type Consumer } from '../plan/consumers.js';
import type { Plan } from '../plan/plan.js';
import { alreadyBuilt } from './already-built.js';
import { refuse } from './scope.js';

/** @param holder the job that builds what the function is injected into */
export function lazyFunction(lazy: Plan, holder: Job, own: Consumer): (params?: unknown) => unknown {
  const { scope, owner } = holder;
  const marker = lazy.node;
  const plan = lazy.planner.of(marker.inner!);
  const consumer = consumerFor(plan, lazy, own);
  const isAsync = marker.settings.async === true;
  const resolve = isAsync ? requestAsync : request;
  // The flyweight will own what the function builds, so each job that receives it must take a lease now.
  if (owner instanceof Flyweight && !owner.node.flyweight!.weak) makeLive(owner);

  const call = (given: unknown): unknown => {
    // `lazy(all(tag))` takes no params, as `all(tag)` takes none.
    const params = plan.strategy === 'all' ? undefined : given;
    if (isClosing(scope)) return alreadyBuilt(plan, params, holder, ownerFor(holder), isAsync);
    const job = new Job(scope, ownerFor(holder), undefined, plan.reenters);
    if (!plan.reenters) return resolve(plan, params, job, consumer);
    const refusal = track(job, holder, params === undefined ? marker : undefined, plan.node);
    if (refusal) refuse(scope, refusal);
    const outer = running.job;
    try {
      return resolve(plan, params, (running.job = job), consumer);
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

/** Who owns what a call builds. Never a singleton, which would keep every instance until the container closes. */
function ownerFor({ scope, owner }: Job): Owner | undefined {
  if (!(owner instanceof Flyweight)) return scope.parent && scope;
  return !owner.node.flyweight!.weak && owner.container.live.has(owner) ? owner : undefined;
}

/**
 * Notes which jobs wait for the call, and refuses endless recursion. Recursion with params may be building a tree, so
 * only its depth is limited. Without params it would never end.
 */
function track(job: Job, holder: Job, marker: Node | undefined, node: Node): Failure | undefined {
  const extra = job.ensureExtra();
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

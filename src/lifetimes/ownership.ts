// Who will dispose what a job builds.
import type { Callback, Constructor } from '../definitions/model.js';
import type { Failure } from '../outcomes/failure.js';
import { usesNew, type Node } from '../graph/node.js';
import { isObject, peek, type Fields } from '../params/fields.js';
import { discard } from './disposal.js';
import { Flyweight } from './flyweight-cache.js';
import { hookOf } from './hooks.js';
import { beginWork, endWork, retain } from './scope-tree.js';
import type { Disposal, Job, Owned, Owner, ScopeState } from './state.js';

// Some browsers have neither symbol. These are the names that compilers fall back to.
export const ASYNC_DISPOSE: typeof Symbol.asyncDispose =
  Symbol.asyncDispose ?? Symbol.for('Symbol.asyncDispose');
export const DISPOSE: symbol = Symbol.dispose ?? Symbol.for('Symbol.dispose');

/** Gives the job a new instance to dispose, if it has a disposer and no owner yet. */
export function adopt(node: Node, instance: unknown, job: Job): void {
  const item = disposalFor(node, instance, job.scope, job.owner !== undefined);
  if (item) acquire(job, item);
}

export function acquire(job: Job, item: Owned): void {
  // Pushing onto an empty list would make room for 17.
  if (job.acquired) job.acquired.push(item);
  else job.acquired = [item];
}

/** @param owns false for what is the caller's unless the job fails: a cache may yet take that, so it isn't claimed */
function disposalFor(node: Node, instance: unknown, scope: ScopeState, owns: boolean): Disposal | undefined {
  const { dispose } = node.settings;
  if (dispose === false || instance === undefined || instance === null) return undefined;
  let method: unknown;
  if (dispose === undefined) {
    method = standardDisposer(instance, node.lifetime === 'singleton');
    if (typeof method !== 'function' || node.flyweight?.weak) return undefined;
  }
  const { runtime } = scope;
  const isNew = owns && usesNew(node) && instance instanceof (node.target as Constructor);
  if (isNew ? !runtime.claimed.addNew(instance) : isTaken(instance, scope)) return undefined;
  const close = (method as Callback | undefined) ?? hookOf(node, 'dispose', instance);
  if (owns && !isNew) runtime.claimed.add(instance);
  return { node, order: ++runtime.clock, instance, close, flyweight: undefined };
}

/** @param once whether its class is seen only once. An ordinary read would first fill an inline cache for it */
function standardDisposer(instance: unknown, once: boolean): unknown {
  try {
    if (!once) return (instance as Fields)[ASYNC_DISPOSE] ?? (instance as Fields)[DISPOSE];
  } catch {
    // `peek` tells a proxy that lacks them from a getter that fails.
  }
  return peek(instance, ASYNC_DISPOSE) ?? peek(instance, DISPOSE);
}

/** Whether a function has passed on an object that has an owner. */
function isTaken(instance: unknown, from: ScopeState): boolean {
  // Inputs, and scoped instances with no disposer, aren't claimed: that would slow every scope down.
  for (let scope = from; scope.parent && isObject(instance); scope = scope.parent) {
    if (scope.slots?.includes(instance)) return true;
  }
  return from.runtime.claimed.has(instance);
}

export function leaseOn(flyweight: Flyweight, job: Job): void {
  flyweight.holders++;
  acquire(job, { node: flyweight.node, flyweight });
}

/** Makes the job's scope wait for it before closing. */
export function keepOpen(job: Job): void {
  const extra = job.more();
  if (!extra.counted) beginWork(job.scope);
  extra.counted = true;
}

/** The job has succeeded: its owner takes what it has acquired. */
export function commit(job: Job): void {
  if (job.acquired !== undefined) handOver(job, job.acquired);
  end(job);
}

/** The job has failed: what it built is disposed, once the promises that may be using it have settled. */
export function abandon(job: Job, reason: unknown): void {
  const extra = job.more();
  extra.failure ??= reason as Failure;
  job.done = true;
  if (extra.promises) return keepOpen(job);
  if (job.acquired) giveUp(job, job.acquired);
  end(job);
}

/** Disposes what the job has acquired, apart from what was unclaimed and has found an owner since. */
function giveUp({ owner, scope }: Job, acquired: Owned[]): void {
  const claim = (item: Owned): boolean => {
    if (item.flyweight || owner) return true;
    const free = !isTaken(item.instance, scope);
    if (free) scope.runtime.claimed.add(item.instance);
    return free;
  };
  discard(scope, acquired.filter(claim));
}

export function conclude(failed: boolean, value: unknown, job: Job): void {
  if (failed) abandon(job, value);
  else commit(job);
}

/** A `lazy` function keeps its owner's job, so a finished job must hold on to nothing. */
function end(job: Job): void {
  job.done = true;
  job.acquired = job.parent = undefined;
  if (job.extra !== undefined) endExtra(job);
}

/** Apart, so that `end` is small enough to be inlined. */
function endExtra(job: Job): void {
  const extra = job.extra!;
  extra.result = extra.waiters = undefined;
  if (extra.counted) endWork(job.scope);
  extra.counted = false;
}

function own(owner: Owner, item: Owned): void {
  if (owner.owned) owner.owned.push(item);
  else owner.owned = [item];
}

function handOver(job: Job, acquired: Owned[]): void {
  const { owner, scope } = job;
  const { runtime } = scope;
  if (owner instanceof Flyweight ? !owner.holders : scope.closed) return giveUp(job, acquired);
  let spare: Owned[] | undefined;
  for (const item of acquired) {
    const { flyweight } = item;
    if (!flyweight) {
      if (owner) own(owner, item);
    } else if (owner && owner !== flyweight && runtime.live.has(flyweight) && !owner.leased?.has(flyweight)) {
      (owner.leased ??= new Set()).add(flyweight);
      own(owner, item);
    } else if (flyweight.holders > 1) {
      flyweight.holders--;
    } else {
      (spare ??= []).push(item);
    }
  }
  if (spare) discard(runtime.root, spare);
  if (!owner?.owned) return;
  if (owner instanceof Flyweight) runtime.live.add(owner);
  else retain(scope);
}

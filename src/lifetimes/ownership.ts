// Who will dispose what a job builds.
import type { Callback, Constructor } from '../definitions/model.js';
import type { Failure } from '../outcomes/failure.js';
import { isObject, peek, type Fields } from '../params/fields.js';
import { discard } from './disposal.js';
import { Flyweight } from './flyweight-cache.js';
import { hookOf, type Hooks } from './hooks.js';
import { beginWork, endWork, retain } from './scope-tree.js';
import type { Job, JobExtra, Owned, Owner, ScopeState } from './state.js';

// Some browsers have neither symbol. These are the names that compilers fall back to.
export const ASYNC_DISPOSE: typeof Symbol.asyncDispose =
  Symbol.asyncDispose ?? Symbol.for('Symbol.asyncDispose');
export const DISPOSE: symbol = Symbol.dispose ?? Symbol.for('Symbol.dispose');

/**
 * Gives the job a new instance to dispose, if it has a disposer and no owner yet.
 * @param standard its `Symbol.asyncDispose` or `Symbol.dispose`, where that counts
 */
export function adopt(
  hooks: Hooks,
  instance: unknown,
  job: Job,
  standard = standardDisposer(hooks, instance),
): void {
  const { dispose } = hooks;
  if (
    dispose === undefined
      ? typeof standard !== 'function'
      : dispose === false || instance === undefined || instance === null
  )
    return;
  const { scope } = job;
  const { runtime } = scope;
  // What is the caller's unless the job fails isn't claimed, since a cache may yet take it.
  const owns = job.owner !== undefined;
  const isNew = owns && hooks.making === 'new' && instance instanceof (hooks.node.target as Constructor);
  if (isNew ? !runtime.claimed.addNew(instance) : isTaken(instance, scope)) return;
  const close = dispose === undefined ? (standard as Callback) : hookOf(hooks, 'dispose', instance);
  if (owns && !isNew) runtime.claimed.add(instance);
  acquire(job, { node: hooks.node, order: ++runtime.clock, instance, close, flyweight: undefined });
}

export function acquire(job: Job, item: Owned): void {
  // Pushing onto an empty list would make room for 17.
  if (job.acquired) job.acquired.push(item);
  else job.acquired = [item];
}

function standardDisposer({ dispose, node }: Hooks, instance: unknown): unknown {
  if (dispose !== undefined || instance === undefined || instance === null) return undefined;
  try {
    // A singleton's class is seen once, and an ordinary read would first fill an inline cache for it.
    if (node.lifetime !== 'singleton')
      return (instance as Fields)[ASYNC_DISPOSE] ?? (instance as Fields)[DISPOSE];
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
export function keepOpen(job: Job): JobExtra {
  const extra = job.more();
  if (!extra.counted) beginWork(job.scope);
  extra.counted = true;
  return extra;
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
  extra.signal?.fire();
  if (extra.promises) return void keepOpen(job);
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
  job.acquired = job.parent = job.request = undefined;
  if (job.extra !== undefined) endExtra(job);
}

/** Apart, so that `end` is small enough to be inlined. */
function endExtra(job: Job): void {
  const extra = job.extra!;
  extra.signal?.fire();
  extra.result = extra.waiters = undefined;
  if (extra.counted) endWork(job.scope);
  extra.counted = false;
}

function handOver(job: Job, acquired: Owned[]): void {
  const { owner, scope } = job;
  const { runtime } = scope;
  if (owner instanceof Flyweight ? !owner.holders : scope.closed) return giveUp(job, acquired);
  let spare: Owned[] | undefined;
  let kept = 0;
  for (const item of acquired) {
    const { flyweight } = item;
    if (!flyweight) {
      if (owner) acquired[kept++] = item;
    } else if (owner && owner !== flyweight && runtime.live.has(flyweight) && !owner.leased?.has(flyweight)) {
      (owner.leased ??= new Set()).add(flyweight);
      acquired[kept++] = item;
    } else if (flyweight.holders > 1) {
      flyweight.holders--;
    } else {
      (spare ??= []).push(item);
    }
  }
  if (kept < acquired.length) acquired.length = kept;
  if (owner?.owned) for (const item of acquired) owner.owned.push(item);
  else if (kept) owner!.owned = acquired;
  if (spare) discard(runtime.root, spare);
  if (!owner?.owned) return;
  if (owner instanceof Flyweight) runtime.live.add(owner);
  else retain(scope);
}

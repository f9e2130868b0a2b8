// Who will dispose what a job builds.
import { currentScopes } from '../context/ambient.js';
import type { Callback } from '../definitions/model.js';
import type { Failure } from '../outcomes/failure.js';
import { isObject, peek, type Fields } from '../params/fields.js';
import { discard } from './disposal.js';
import { hookOf, type Hooks } from './hooks.js';
import { beginWork, endWork, makeLive, retain } from './scope-tree.js';
import {
  running,
  type Disposal,
  type Flyweight,
  type Job,
  type Owned,
  type Owner,
  type ScopeState,
} from './state.js';

// Some browsers have neither symbol. These are the names that compilers fall back to.
export const ASYNC_DISPOSE: typeof Symbol.asyncDispose =
  Symbol.asyncDispose ?? Symbol.for('Symbol.asyncDispose');
export const DISPOSE: symbol = Symbol.dispose ?? Symbol.for('Symbol.dispose');

/** Gives the job a new instance to dispose, if it has a disposer and no owner yet. */
export function adopt(hooks: Hooks, instance: unknown, job: Job): void {
  const standard = standardDisposer(hooks, instance);
  if (standard !== undefined || hooks.dispose !== undefined)
    acquire(job, claim(hooks, instance, job.scope, job.owner, standard));
}

/**
 * The `Disposal` for a new instance, unless it has no disposer or already has an owner.
 * @param standard its `Symbol.asyncDispose` or `Symbol.dispose`
 * @param isOfClass whether it is of the registered class. Generated code tests that faster, against a constant
 */
export function claim(
  hooks: Hooks,
  instance: unknown,
  scope: ScopeState,
  owner: Owner | undefined,
  standard: unknown,
  isOfClass?: boolean,
): Disposal | undefined {
  const { dispose } = hooks;
  if (
    dispose === undefined
      ? typeof standard !== 'function'
      : dispose === false || instance === undefined || instance === null
  )
    return undefined;
  const { container } = scope;
  if (container.claimed.lent?.has(instance as object) && isLent(hooks, instance, scope, owner))
    return undefined;
  // A transient that is resolved from the container isn't marked as owned, since a singleton may still adopt it.
  const owns = owner !== undefined;
  const { node } = hooks;
  const isNew =
    owns &&
    hooks.making === 'new' &&
    (isOfClass ?? (node.kind === 'class' && instance instanceof node.target));
  if (isNew ? !container.claimed.addNew(instance as object) : isTaken(instance, scope)) return undefined;
  const close = dispose === undefined ? (standard as Callback) : hookOf(hooks, 'dispose', instance);
  if (owns && !isNew) container.claimed.add(instance);
  const builtUnder = scope.parent && currentScopes();
  return { node, order: ++running.clock, instance, close, flyweight: undefined, scope, builtUnder };
}

export function acquire(job: Job, item: Owned | undefined): void {
  if (item) (job.acquired ??= []).push(item);
}

/** Does what `acquire` and `commit` would, for a scoped instance that generated code built without a job. */
export function keep(scope: ScopeState, item: Disposal | undefined): void {
  if (!item) return;
  if (scope.closed) return discard(scope, [item]);
  // Most scopes own one item, and pushing onto an empty list would allocate room for many.
  if (scope.owned) scope.owned.push(item);
  else scope.owned = [item];
  retain(scope);
}

function standardDisposer({ dispose }: Hooks, instance: unknown): unknown {
  if (dispose !== undefined || instance === undefined || instance === null) return undefined;
  try {
    // A plain read is much faster than `peek`.
    return (instance as Fields)[ASYNC_DISPOSE] ?? (instance as Fields)[DISPOSE];
  } catch {
    // `peek` tells a strict proxy that lacks the symbols from a getter that really fails.
  }
  return peek(instance, ASYNC_DISPOSE) ?? peek(instance, DISPOSE);
}

/** Whether the object already has an owner, in which case the factory was only passing it on. */
function isTaken(instance: unknown, from: ScopeState): boolean {
  // Inputs, and scoped instances with no disposer, aren't claimed: that would slow every scope down.
  for (let scope = from; scope.parent && isObject(instance); scope = scope.parent) {
    if (scope.slots?.includes(instance)) return true;
  }
  return from.container.claimed.has(instance);
}

/**
 * Whether a factory is only passing on a value of a child or of `build`. A child is often dropped without `dispose()`,
 * and a pool may then reuse its value. So a `dispose` option is obeyed unless a container in this resolve registers the
 * value.
 */
function isLent(
  { node, dispose }: Hooks,
  value: unknown,
  scope: ScopeState,
  owner: Owner | undefined,
): boolean {
  if (dispose === undefined && scope.container.claimed.lent!.get(value as object)) return true;
  const graphs = [node.graph, scope.container.graph];
  // A parent's flyweight may get the value among a child's params.
  for (let job = (owner as Flyweight | undefined)?.job; job; job = job.parent)
    graphs.push(job.scope.container.graph);
  return graphs
    .flatMap((graph) => graph.lineage().slice(1))
    .some(({ nodes }) => nodes.some(({ kind, target }) => kind === 'value' && target === value));
}

export function leaseOn(flyweight: Flyweight, job: Job): void {
  flyweight.holders++;
  acquire(job, { node: flyweight.node, flyweight });
}

/** The job has succeeded: its owner takes what it has acquired. */
export function commit(job: Job): void {
  if (job.acquired !== undefined) handOver(job, job.acquired);
  end(job);
}

/** The job has failed: what it built is disposed, once the promises that may be using it have settled. */
export function abandon(job: Job, reason: unknown): void {
  job.ensureExtra().failure ??= reason as Failure;
  job.done = true;
  job.wait?.wakeup?.fire();
  if (job.wait?.unsettled) return beginWork(job.scope, job.wait);
  if (job.acquired) disposeAcquired(job, job.acquired);
  end(job);
}

/** A job with no owner hasn't claimed its transients, so skip any that a cache has adopted since. */
function disposeAcquired(job: Job, acquired: Owned[]): void {
  const { owner, scope } = job;
  // A disposer may force the scope closed, which abandons the job again.
  job.acquired = undefined;
  const isFree = (item: Owned): boolean => {
    if (item.flyweight || owner) return true;
    const free = !isTaken(item.instance, scope);
    if (free) scope.container.claimed.add(item.instance);
    return free;
  };
  discard(scope, acquired.filter(isFree));
}

export function conclude(failed: boolean, value: unknown, job: Job): void {
  if (failed) abandon(job, value);
  else commit(job);
}

/** A `lazy` function keeps the job that made it, so a finished job must hold on to nothing. */
function end(job: Job): void {
  job.done = true;
  job.acquired = job.parent = job.request = undefined;
  if (job.wait !== undefined || job.extra !== undefined) endWaiting(job);
}

/** Apart, so that `end` is small enough to be inlined. */
function endWaiting(job: Job): void {
  const { wait, extra } = job;
  if (extra) extra.waiters = undefined;
  if (!wait) return;
  wait.wakeup?.fire();
  // A job that skipped a source may still have unsettled promises. Their values are disposed on arrival.
  if (wait.unsettled) return beginWork(job.scope, wait);
  job.wait = undefined;
  endWork(job.scope, wait);
}

function handOver(job: Job, acquired: Owned[]): void {
  const { owner, scope } = job;
  const flyweight = owner === scope ? undefined : (owner as Flyweight | undefined);
  if (flyweight ? !flyweight.holders : scope.closed) return disposeAcquired(job, acquired);
  const spare = acquired.some(isLease) && dropSpareLeases(acquired, owner);
  if (owner?.owned) for (const item of acquired) owner.owned.push(item);
  else if (owner && acquired.length) owner.owned = acquired;
  if (spare) for (const lease of spare) discard(lease.flyweight!.container.root, [lease]);
  if (!owner?.owned) return;
  if (flyweight) makeLive(flyweight);
  else retain(scope);
}

function isLease(item: Owned): boolean {
  return item.flyweight !== undefined;
}

/** Ends the leases that the owner doesn't need. A flyweight's last lease is returned for disposal instead. */
function dropSpareLeases(acquired: Owned[], owner: Owner | undefined): Owned[] | undefined {
  let last: Owned[] | undefined;
  let kept = 0;
  for (const item of acquired) {
    const { flyweight } = item;
    if (
      !flyweight ||
      (owner && owner !== flyweight && flyweight.container.live.has(flyweight) && noteLease(owner, flyweight))
    )
      acquired[kept++] = item;
    else if (flyweight.holders > 1) flyweight.holders--;
    else (last ??= []).push(item);
  }
  // Setting `length` is much slower in V8.
  while (acquired.length > kept) acquired.pop();
  return last;
}

/** Returns false if the owner already leases the flyweight. For the usual single lease, a list beats a set. */
function noteLease(owner: Owner, flyweight: Flyweight): boolean {
  const { leased = [] } = owner;
  if (!Array.isArray(leased)) return leased.size < leased.add(flyweight).size;
  if (leased.includes(flyweight)) return false;
  owner.leased = leased.length ? new Set(leased).add(flyweight) : [flyweight];
  return true;
}

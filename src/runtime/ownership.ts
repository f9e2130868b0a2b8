// Who will dispose what a job builds.
import type { Callback } from '../definitions/model.js';
import { nameOf, quote } from '../errors/wording.js';
import { methodOf } from '../graph/classes.js';
import { failure, type Failure } from '../graph/failure.js';
import { labelOf, type Node } from '../graph/node.js';
import { isObject, type Fields } from '../params/fields.js';
import { discard } from './disposal.js';
import { Flyweight } from './flyweight-cache.js';
import { beginWork, endWork, retain } from './scope-tree.js';
import type { Job, Owned, ScopeState } from './state.js';

// Some browsers have neither symbol. These are the names that compilers fall back to.
export const ASYNC_DISPOSE: symbol = Symbol.asyncDispose ?? Symbol.for('Symbol.asyncDispose');
export const DISPOSE: symbol = Symbol.dispose ?? Symbol.for('Symbol.dispose');

/** Puts a new instance in the job's bag, if it has a disposer and no owner yet. */
export function adopt(node: Node, instance: unknown, job: Job): void {
  const { dispose } = node.settings;
  if (dispose === false || instance === undefined || instance === null || node.flyweight?.weak) return;
  const standard =
    dispose === undefined && ((instance as Fields)[ASYNC_DISPOSE] ?? (instance as Fields)[DISPOSE]);
  if (dispose === undefined && typeof standard !== 'function') return;

  const { runtime } = job.scope;
  const isNew = node.kind === 'class' && node.settings.via === undefined;
  if (isObject(instance) && (runtime.claimed.has(instance) || (!isNew && isInScope(job.scope, instance))))
    return;
  const close = standard ? () => (standard as Callback).call(instance) : hookOf(node, 'dispose', instance);
  if (isObject(instance)) runtime.claimed.add(instance);
  (job.bag ??= []).push({ node, order: ++runtime.clock, instance, close });
}

/** Inputs and scoped instances aren't claimed, which would slow every scope down. They are in the slots. */
function isInScope(scope: ScopeState, instance: object): boolean {
  for (; scope.parent; scope = scope.parent) if (scope.slots?.includes(instance)) return true;
  return false;
}

/** The `init` or `dispose` option, ready to call. */
export function hookOf(node: Node, option: 'init' | 'dispose', instance: unknown): () => unknown {
  const hook = node.settings[option] as string | symbol | Callback;
  if (typeof hook === 'function') return () => hook(instance);
  const method = methodOf(instance, hook);
  if (method) return () => method.call(instance);
  const text = `${labelOf(node)} has ${quote(hook)} for "${option}", but its instance has no method ${nameOf(hook)}().`;
  throw failure('INVALID_DEFINITION', node, text);
}

export function leaseOn(flyweight: Flyweight, job: Job): void {
  flyweight.holders++;
  (job.bag ??= []).push({ node: flyweight.node, order: ++job.scope.runtime.clock, flyweight });
}

/** Makes the job's scope wait for it before closing. */
export function keepOpen(job: Job): void {
  const extra = job.more();
  if (!extra.counted) beginWork(job.scope);
  extra.counted = true;
}

/** The job has succeeded: its owner takes the bag. */
export function commit(job: Job): void {
  if (job.bag) handOver(job, job.bag);
  end(job);
}

/** The job has failed: what it built is disposed, once the promises that may be using it have settled. */
export function abandon(job: Job, reason: unknown): void {
  const extra = job.more();
  extra.failure ??= reason as Failure;
  job.done = true;
  if (extra.promises) return keepOpen(job);
  if (job.bag) discard(job.scope, job.bag);
  end(job);
}

/** A `lazy` function keeps its owner's job, so a finished job must hold on to nothing. */
function end(job: Job): void {
  const { extra } = job;
  job.done = true;
  job.bag = job.parent = undefined;
  if (!extra) return;
  extra.result = extra.waiters = undefined;
  if (extra.counted) endWork(job.scope);
  extra.counted = false;
}

function handOver({ owner, scope }: Job, bag: Owned[]): void {
  const { runtime } = scope;
  if (owner instanceof Flyweight ? !owner.holders : scope.closed) return discard(scope, bag);
  const spare: Owned[] = [];
  for (const item of bag) {
    const { flyweight } = item;
    if (!flyweight) {
      if (owner) (owner.owned ??= []).push(item);
      else runtime.claimed.delete(item.instance as object);
    } else if (owner && owner !== flyweight && runtime.live.has(flyweight) && !owner.leased?.has(flyweight)) {
      (owner.leased ??= new Set()).add(flyweight);
      (owner.owned ??= []).push(item);
    } else if (flyweight.holders > 1) {
      flyweight.holders--;
    } else {
      spare.push(item);
    }
  }
  if (spare.length) discard(runtime.root, spare);
  if (!owner?.owned) return;
  if (owner instanceof Flyweight) runtime.live.add(owner);
  else retain(scope);
}

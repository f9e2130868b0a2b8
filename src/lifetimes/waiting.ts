// Jobs that wait: for a user's promise, for their own deps, or for each other.
import { reachesScope } from '../graph/reach.js';
import { labelOf, unwrapped, type Node } from '../graph/node.js';
import { reachable } from '../graph/walk.js';
import { blame, failure, type Failure } from '../outcomes/failure.js';
import { Pending } from '../outcomes/pending.js';
import type { Hooks } from './hooks.js';
import { adoptAfterDeadline } from './late.js';
import { abandon, adopt } from './ownership.js';
import { Wakeup } from './wakeup.js';
import { beginWork } from './scope-tree.js';
import { running, type Job, type ScopeState, type Slot, type Wait } from './state.js';

/** The construction that may be waiting for a resolve that starts now. */
export function askerIn({ opener }: ScopeState): Job | undefined {
  return running.job ?? (opener && !opener.done ? opener : undefined);
}

type Continuation<T, A> = (value: T, job: Job, argument: A) => unknown;

/** Continues the job once `awaited`, or each item of it, has settled, unless the job has failed meanwhile. */
export function resume<T, A>(
  awaited: Pending | unknown[],
  job: Job,
  next: Continuation<T, A>,
  argument?: A,
): Pending {
  return Pending.when(awaited, proceed<T, A>, job, next, argument as A);
}

function proceed<T, A>(value: T, job: Job, next: Continuation<T, A>, argument: A): unknown {
  const outer = running.job;
  if (job.done) throw job.extra?.failure;
  try {
    if (job.reenters) running.job = job;
    return next(value, job, argument);
  } finally {
    if (job.reenters) running.job = outer;
  }
}

/** Awaits a user's promise. With `hooks`, its value is adopted even if the job has failed, to avoid a leak. */
export function awaitPromise(promise: Promise<unknown>, job: Job, hooks?: Hooks, wrapped?: unknown): Pending {
  const pending = new Pending();
  const wait = job.ensureWait();
  wait.unsettled++;
  (wait.promised ??= []).push(pending);
  // A library's promise would call back in an async context of its own.
  Promise.resolve(promise).then(
    (value) => arrive(pending, wait, false, value, value === wrapped ? undefined : hooks),
    (error: unknown) => arrive(pending, wait, true, error, undefined),
  );
  return pending;
}

function arrive(
  pending: Pending,
  wait: Wait,
  failed: boolean,
  value: unknown,
  hooks: Hooks | undefined,
): void {
  const { job } = wait;
  try {
    if (hooks?.container.claimed.former) adoptAfterDeadline(hooks, value, job, pending.isSettled);
    else if (hooks) adopt(hooks, value, job);
  } catch (error) {
    [failed, value] = [true, error];
  }
  wait.unsettled--;
  if (job.done) abandon(job, job.extra?.failure);
  pending.settle(failed, value);
}

/**
 * Lets other jobs `join` this one, whose own `Pending` is `result`. `ended` gets the outcome, and must commit or
 * abandon the job. Until then the job's scope can't close.
 */
export function share(job: Job, result: Pending, ended: Wait['onSettled'], slot?: Slot): Pending {
  const wait = job.ensureWait();
  beginWork(job.scope, wait);
  // Another resolve seldom joins a scoped instance, so one resolve's scoped instances share a wakeup.
  wait.wakeup = job.scope.parent ? (job.request!.ensureWait().scopedWakeup ??= new Wakeup()) : new Wakeup();
  wait.result = result;
  wait.slot = slot;
  wait.onSettled = ended;
  result.observer = wait;
  return result;
}

/** Has `job` wait for the construction `other`. It is a cycle if `other` is waiting for `job`. */
export function join(node: Node, other: Job | undefined, job: Job): Pending {
  // A construction that isn't shared yet has never waited, so it is further up the current stack.
  if (!other?.wait?.wakeup || (other.reenters && reachable([job], waitersOf).has(other)))
    throw reentered(node);
  if (other.reenters) (other.ensureExtra().waiters ??= []).push(job);
  const { result, wakeup } = other.wait;
  return other.request === job.request ? result! : wakeup.follow(result!);
}

/** The unfinished jobs that wait directly for this one. */
function waitersOf({ parent, extra }: Job): Job[] {
  return (extra?.waiters ?? []).concat(parent ?? []).filter(({ done }) => !done);
}

export function reentered(node: Node): Failure {
  const text = `${labelOf(node)} was asked for while it was being built.`;
  return blame(failure('CYCLE', node, text, 'Ask for it once its construction has finished.'), node);
}

/** Names what `pending` is waiting for, with the path to it. */
export function asyncRequired(asked: Node, pending: Pending): Failure {
  const nodes: Node[] = [];
  for (let one: Pending | undefined = pending; one; one = one.awaited) if (one.node) nodes.push(one.node);
  const node = nodes.at(-1) ?? asked;
  const isChosen =
    !node.onDemand || nodes.some(({ paramsSource }) => paramsSource && !reachesScope(paramsSource));
  const isBuiltAtStart =
    node.lifetime === 'singleton' && isChosen && unwrapped(node).settings.eager !== false;
  const remedy = `Use resolveAsync${isBuiltAtStart ? ', or await container.start() first' : ''}.`;
  const refusal = failure(
    'ASYNC_REQUIRED',
    node,
    `${labelOf(node)} is asynchronous and isn't ready.`,
    remedy,
  );
  return nodes.reduceRight(blame, refusal);
}

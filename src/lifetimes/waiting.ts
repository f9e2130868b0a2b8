// Jobs that wait: for a user's promise, for their own deps, or for each other.
import { labelOf, unwrapped, type Node } from '../graph/node.js';
import { blame, failure, type Failure } from '../outcomes/failure.js';
import { Pending } from '../outcomes/pending.js';
import type { Hooks } from './hooks.js';
import { isPassedOn } from './late.js';
import { abandon, adopt, noteAwaited } from './ownership.js';
import { Wakeup } from './wakeup.js';
import { beginWork } from './scope-tree.js';
import { running, type Job, type ScopeState, type Slot } from './state.js';

/** The construction that may be waiting for a resolve that starts now. */
export function askerIn({ opener }: ScopeState): Job | undefined {
  return running.job ?? (opener && !opener.done ? opener : undefined);
}

type Step<T, A> = (value: T, job: Job, argument: A) => unknown;

/** Goes on with the job once `source` is there, or all of a list, unless the job has failed meanwhile. */
export function resume<T, A>(source: Pending | unknown[], job: Job, step: Step<T, A>, argument?: A): Pending {
  const pending = source instanceof Pending ? source.next(takeStep) : Pending.all(source, takeStep);
  pending.context = job;
  pending.step = step;
  pending.argument = argument;
  return pending;
}

function takeStep(value: unknown, pending: Pending): unknown {
  const job = pending.context as Job;
  const outer = running.job;
  if (job.done) throw job.extra!.failure;
  try {
    if (job.reenters) running.job = job;
    return (pending.step as Step<unknown, unknown>)(value, job, pending.argument);
  } finally {
    if (job.reenters) running.job = outer;
  }
}

/** Waits for a user's promise. With `hooks`, what it gives is adopted even if the job has failed, so it isn't leaked. */
export function awaitPromise(promise: Promise<unknown>, job: Job, hooks?: Hooks, wrapped?: unknown): Pending {
  const pending = new Pending();
  job.promises++;
  noteAwaited(job, pending);
  // A library's promise would call back in an async context of its own.
  Promise.resolve(promise).then(
    (value) => arrive(pending, job, false, value, value === wrapped ? undefined : hooks),
    (error: unknown) => arrive(pending, job, true, error, undefined),
  );
  return pending;
}

function arrive(pending: Pending, job: Job, failed: boolean, value: unknown, hooks: Hooks | undefined): void {
  try {
    if (hooks && !(job.done && isPassedOn(hooks, value))) adopt(hooks, value, job);
  } catch (error) {
    [failed, value] = [true, error];
  }
  job.promises--;
  if (job.done) abandon(job, job.extra!.failure);
  pending.settle(failed, value);
}

/**
 * Makes `result`, which must be the job's own, what others wait for. Its scope stays open until `ended`,
 * which hears the outcome, commits or abandons the job.
 */
export function share(
  job: Job,
  result: Pending,
  ended: (failed: boolean, value: unknown, job: Job) => void,
  place?: Slot,
): Pending {
  beginWork(job.scope, job);
  noteAwaited(job, result);
  // Scoped instances are seldom wanted by another resolve, so one promise serves them all.
  const wakeup = job.scope.parent ? (job.request!.wakeup ??= new Wakeup()) : new Wakeup();
  result.context = job;
  result.onSettled = ended;
  job.shared = { result, wakeup, place };
  return result;
}

/** Waits for a construction that is under way, unless that one is waiting for this. */
export function join(node: Node, other: Job | undefined, job: Job): Pending {
  // If it isn't shared yet it hasn't begun to wait, so it is further up this very stack.
  if (!other?.shared || (other.reenters && waitersOf(job).has(other))) throw reentered(node);
  if (other.reenters) (other.more().waiters ??= []).push(job);
  const { result, wakeup } = other.shared;
  return other.request === job.request ? result : wakeup.follow(result);
}

/** The job, and all unfinished ones that wait for it. */
function waitersOf(job: Job): Set<Job> {
  const waiters = new Set([job]);
  for (const { parent, extra } of waiters) {
    for (const next of [parent, ...(extra?.waiters ?? [])]) if (next && !next.done) waiters.add(next);
  }
  return waiters;
}

export function reentered(node: Node): Failure {
  const text = `${labelOf(node)} was asked for while it was being built.`;
  return blame(failure('CYCLE', node, text, 'Ask for it once its construction has finished.'), node);
}

/** Names what `pending` is waiting for, with the path to it. */
export function asyncRequired(asked: Node, pending: Pending): Failure {
  const nodes: Node[] = [];
  for (let step: Pending | undefined = pending; step; step = step.source)
    if (step.node) nodes.push(step.node);
  const node = nodes.at(-1) ?? asked;
  const remedy = `Use resolveAsync${node.lifetime === 'singleton' && !node.onDemand && unwrapped(node).settings.eager !== false ? ', or await container.start() first' : ''}.`;
  const refusal = failure(
    'ASYNC_REQUIRED',
    node,
    `${labelOf(node)} is asynchronous and isn't ready.`,
    remedy,
  );
  return nodes.reduceRight(blame, refusal);
}

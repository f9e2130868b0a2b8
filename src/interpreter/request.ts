// One resolve, from a plan to an instance or a `ContainerError`.
import { hasOneInstance } from '../graph/node.js';
import { abandon, commit } from '../lifetimes/ownership.js';
import { beginWork } from '../lifetimes/scope-tree.js';
import { Job, running, type ScopeState } from '../lifetimes/state.js';
import { asyncRequired, askerIn } from '../lifetimes/waiting.js';
import { blame, Failure, toError } from '../outcomes/failure.js';
import { Pending } from '../outcomes/pending.js';
import type { Consumer } from '../plan/consumers.js';
import type { Code, Plan } from '../plan/plan.js';
import { resolverFor } from './interpreter.js';

/** The job of a resolve from `scope`. The caller owns the transients of a resolve from the container itself. */
export function jobIn(scope: ScopeState, { reenters }: Plan): Job {
  const job = new Job(scope, scope.parent && scope, undefined, reenters);
  if (reenters) job.parent = askerIn(scope);
  return job;
}

export function request(plan: Plan, params: unknown, job: Job, consumer?: Consumer): unknown {
  running.depth++;
  try {
    const result = resolverFor(plan, params)(plan, params as undefined, job, consumer);
    if (plan.mayWait !== false && result instanceof Pending) throw asyncRequired(plan.node, result);
    commit(job);
    return result;
  } catch (error) {
    abandon(job, error);
    throw errorOf(error, plan);
  } finally {
    running.depth--;
  }
}

/** @param code runs instead of the plan's own resolver */
export function requestAsync(
  plan: Plan,
  params: unknown,
  job: Job,
  consumer?: Consumer,
  code?: Code<undefined>,
): Promise<unknown> {
  const { asyncDepth } = running;
  let pending: Pending;
  running.asyncDepth = ++running.depth;
  try {
    const result = (code ?? resolverFor(plan, params))(plan, params as undefined, job, consumer);
    if (!(result instanceof Pending)) {
      commit(job);
      return Promise.resolve(result);
    }
    pending = result;
    // Closing must wait for this job, unless it only awaits a singleton or scoped instance, which has its own job.
    if (code || !plan.call || !hasOneInstance(plan.node)) beginWork(job.scope, job.ensureWait());
  } catch (error) {
    abandon(job, error);
    return Promise.reject(errorOf(error, plan));
  } finally {
    running.depth--;
    running.asyncDepth = asyncDepth;
  }
  return new Promise((resolve, reject) => {
    const last = pending.next(
      (instance) => (commit(job), resolve(instance)),
      (error) => (abandon(job, error), reject(errorOf(error, plan))),
    );
    if (job.wait) job.wait.result = last;
  });
}

/** `thrown` may be a user's own error, since even reading the params runs their getters. */
function errorOf(thrown: unknown, { node, container }: Plan): unknown {
  return toError(thrown instanceof Failure ? thrown : blame(thrown, node), container.graph.redact);
}

// One resolve, from a node to an instance or a `ContainerError`.
import { failure, toError, type Failure } from '../graph/failure.js';
import { isHeld, type Node } from '../graph/node.js';
import { Pending } from '../graph/pending.js';
import { heldInstance } from './held.js';
import { bind, get, run } from './interpreter.js';
import { abandon, commit } from './ownership.js';
import { Job, type ScopeState } from './state.js';
import { asyncRequired, endLater, running } from './waiting.js';

export function request(node: Node, params: unknown, scope: ScopeState, job?: Job): unknown {
  try {
    let result: unknown;
    if (!job && params === undefined && node.binding) {
      // It has a job of its own if it needs building.
      result = heldInstance(node, scope, undefined);
      if (!(result instanceof Pending)) return result;
    } else {
      result = begin(node, params, (job ??= jobIn(scope)), false);
      if (!job.waiting || !(result instanceof Pending)) {
        commit(job);
        return result;
      }
    }
    throw asyncRequired(node, result);
  } catch (error) {
    if (job) abandon(job, error);
    throw toError(error, scope.runtime.graph.redact);
  }
}

export function requestAsync(
  node: Node,
  params: unknown,
  scope: ScopeState,
  job = jobIn(scope),
): Promise<unknown> {
  const { redact } = scope.runtime.graph;
  let result: unknown;
  try {
    result = begin(node, params, job, true);
  } catch (error) {
    abandon(job, error);
    return Promise.reject(toError(error, redact));
  }
  if (!job.waiting || !(result instanceof Pending)) {
    commit(job);
    return Promise.resolve(result);
  }
  const pending = endLater(job, result);
  return new Promise((resolve, reject) => {
    pending.listen(({ failed, value }) => (failed ? reject(toError(value, redact)) : resolve(value)));
  });
}

/** What is resolved straight from the container is the caller's. */
function jobIn(scope: ScopeState): Job {
  return new Job(scope, scope.parent && scope, running.job);
}

function begin(node: Node, params: unknown, job: Job, patient: boolean): unknown {
  if (node.kind === 'all') return get(node, job, node.handle);
  return run((params === undefined && node.call) || bind(node, params, job, patient && !isHeld(node)), job);
}

export function disposed(scope: ScopeState): Failure {
  return failure(
    'DISPOSED',
    undefined,
    `${scope.runtime.root.closing ? 'the container' : 'this scope'} has been disposed.`,
  );
}

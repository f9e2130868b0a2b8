// One resolve, from a node to an instance or a `ContainerError`.
import { blame, Failure, failure, toError } from '../outcomes/failure.js';
import type { Node } from '../graph/node.js';
import { Pending } from '../outcomes/pending.js';
import { heldInstance } from '../lifetimes/slots.js';
import { bind, codeFor, get, run } from './interpreter.js';
import { abandon, commit, conclude } from '../lifetimes/ownership.js';
import { shortcutFor } from '../compiler/shortcut.js';
import { Job, type ScopeState } from '../lifetimes/state.js';
import { asyncRequired, askerIn, endLater } from '../lifetimes/waiting.js';

export function request(node: Node, params: unknown, scope: ScopeState, job?: Job): unknown {
  const { runtime } = scope;
  let result: unknown;
  runtime.resolving++;
  try {
    if (job === undefined && params === undefined && node.binding !== undefined) {
      // It has a job of its own if it needs building.
      result = heldInstance(node, scope, undefined);
      if (result instanceof Pending) throw asyncRequired(node, result);
    } else {
      result = begin(node, params, (job ??= jobIn(scope)));
      if (job.waiting && result instanceof Pending) throw asyncRequired(node, result);
      commit(job);
    }
  } catch (error) {
    try {
      throw errorOf(error, node, scope, job);
    } finally {
      runtime.resolving--;
    }
  }
  // One `finally` around it all would cost a tenth of a short resolve.
  runtime.resolving--;
  return result;
}

export function requestAsync(node: Node, params: unknown, scope: ScopeState, job?: Job): Promise<unknown> {
  const { runtime } = scope;
  const { asyncLevel } = runtime;
  let result: unknown;
  runtime.asyncLevel = ++runtime.resolving;
  try {
    if (job === undefined && params === undefined && node.binding !== undefined) {
      result = heldInstance(node, scope, undefined);
    } else {
      result = begin(node, params, (job ??= jobIn(scope)));
      if (result instanceof Pending) result = concludeLater(job, result);
      else commit(job);
    }
  } catch (error) {
    return Promise.reject(errorOf(error, node, scope, job));
  } finally {
    runtime.resolving--;
    runtime.asyncLevel = asyncLevel;
  }
  if (!(result instanceof Pending)) return Promise.resolve(result);
  const pending = result;
  return new Promise((resolve, reject) =>
    pending.next(resolve, (error) => reject(errorOf(error, node, scope))),
  );
}

function concludeLater(job: Job, result: Pending): Pending {
  // The result may be that of a cached instance, which has a job of its own.
  return endLater(job, result.next(), conclude);
}

/** Abandons the job, if one is given. Even reading the params can throw, if they have getters. */
function errorOf(thrown: unknown, node: Node, scope: ScopeState, job?: Job): unknown {
  if (job) abandon(job, thrown);
  return toError(thrown instanceof Failure ? thrown : blame(thrown, node), scope.runtime.graph.redact);
}

/** What is resolved straight from the container is the caller's. */
function jobIn(scope: ScopeState): Job {
  return new Job(scope, scope.parent && scope, askerIn(scope));
}

function begin(node: Node, params: unknown, job: Job): unknown {
  if (params !== undefined) return shortcutFor(node, job.scope.runtime)(node, params, job);
  if (node.inline) return codeFor(node, job.scope.runtime)(node.call!, job, true);
  return node.marker ? get(node, job, node.handle) : run(node.call ?? bind(node, params, job), job);
}

export function disposed(scope: ScopeState): Failure {
  return failure(
    'DISPOSED',
    undefined,
    `${scope.runtime.root.closing ? 'the container' : 'this scope'} has been disposed.`,
  );
}

// Turns an error that is thrown while params are bound into a failure of the node at that step.
import { MAX_PARAMS_DEPTH } from '../errors/limits.js';
import { labelOf, type Node } from '../graph/node.js';
import { blame, failure, type Failure } from '../outcomes/failure.js';
import type { Pending } from '../outcomes/pending.js';
import { isWalkable, Oversized } from '../params/cache-key.js';
import { peek } from '../params/fields.js';

/** Schemas, `by`, `convert` and `key` are users' code, and may throw. */
export function blameParams(error: unknown, node: Node, params: unknown): Failure {
  return blame(explained(error, node, params), node);
}

export function explainedLater(pending: Pending, node: Node, params: unknown): Pending {
  const recover = (error: unknown): never => {
    throw explained(error, node, params);
  };
  return Object.assign(pending.next(undefined, recover), { node });
}

function explained(error: unknown, node: Node, params: unknown): unknown {
  // A recursive schema overflows the stack on circular params.
  if (!(error instanceof Oversized || (peek(error, 'name') === 'RangeError' && !isWalkable(params))))
    return error;
  const text = `the params of ${labelOf(node)} are circular, more than ${MAX_PARAMS_DEPTH} deep, or too large.`;
  return failure('LIMIT_EXCEEDED', node, text);
}

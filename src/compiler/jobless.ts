// For generated code: scoped instances that are built without a job. All their deps are cached, so there is
// nothing to undo if one fails, and the scope can own each outright.
import type { Callback } from '../definitions/model.js';
import type { Node } from '../graph/node.js';
import { Pending } from '../outcomes/pending.js';
import { discard } from '../lifetimes/disposal.js';
import { jobsOf, settleSlot } from '../lifetimes/slots.js';
import { disposalFor, own } from '../lifetimes/ownership.js';
import { beginWork, endWork, retain } from '../lifetimes/scope-tree.js';
import type { Disposal, ScopeState } from '../lifetimes/state.js';

/** @param close its standard disposer, if the code has found it to be of the node's class */
export function adoptInScope(node: Node, instance: object, scope: ScopeState, close: unknown): void {
  const { runtime } = scope;
  let item: Disposal | undefined;
  if (typeof close !== 'function') item = disposalFor(node, instance, scope, true);
  else if (runtime.claimed.addNew(instance))
    item = { node, order: ++runtime.clock, instance, close: close as Callback, flyweight: undefined };
  if (!item) return;
  if (scope.closed) return discard(scope, [item]);
  own(scope, item);
  retain(scope);
}

/** Fills the node's slot once `pending` has its instance. Until then, others wait for it and so does the scope. */
export function fillLater(node: Node, scope: ScopeState, pending: Pending): Pending {
  pending.node = node;
  pending.context = scope;
  pending.onSettled = filled;
  pending.share();
  beginWork(scope);
  return (jobsOf(scope)[node.slot] = pending);
}

function filled(failed: boolean, value: unknown, scope: ScopeState, node: Node): void {
  settleSlot(failed, value, scope, node);
  endWork(scope);
}

// Runs disposers, and keeps their failures until someone can be told.
import { ContainerError } from '../errors/container-error.js';
import { count, indented, messageOf, showList } from '../errors/wording.js';
import { keysOf, labelOf, locationOf, type Node } from '../graph/node.js';
import { peek } from '../params/fields.js';
import { dependenciesFirst } from './disposal-order.js';
import { disposing, type DisposerCall } from './disposer-calls.js';
import { forgetInit } from './hooks.js';
import { beginWork, endWork, retain } from './scope-tree.js';
import type { Disposal, DisposerFailure, Owned, Runtime, ScopeState } from './state.js';

/** Failures that nobody awaits are kept for `dispose` to report, but a long run must not fill the heap. */
const MAX_KEPT = 1000;

/** Disposes what has lost its owner. It starts at once, and `scope` reports its failures on closing. */
export function discard(scope: ScopeState, owned: Owned[]): void {
  const failures: DisposerFailure[] = [];
  const end = (): void => {
    keepFailures(scope, failures);
    endWork(scope);
  };
  beginWork(scope);
  const undoing = undo(scope, owned, failures);
  if (undoing) void undoing.then(end);
  else end();
}

export function keepFailures(scope: ScopeState, failures: readonly DisposerFailure[]): void {
  if (!failures.length) return;
  while (scope.closed && scope.parent) scope = scope.parent;
  const kept = (scope.failures ??= []);
  for (const failure of failures) {
    if (kept.length < MAX_KEPT) kept.push(failure);
    else kept[MAX_KEPT - 1]!.more = (kept[MAX_KEPT - 1]!.more ?? 0) + 1;
  }
  retain(scope);
}

/** Runs disposers one at a time, dependents first. It returns a promise only if one of them did. */
export function undo(
  scope: ScopeState,
  owned: Owned[],
  failures: DisposerFailure[],
): Promise<void> | undefined {
  const stack = dependenciesFirst(owned, scope.runtime);
  const first = undoUntilAsync(scope, stack, failures);
  return first && undoRest(first, scope, stack, failures);
}

async function undoRest(
  first: Promise<void>,
  scope: ScopeState,
  stack: Owned[],
  failures: DisposerFailure[],
): Promise<void> {
  for (let step: Promise<void> | undefined = first; step; step = undoUntilAsync(scope, stack, failures))
    await step;
}

function undoUntilAsync(
  scope: ScopeState,
  stack: Owned[],
  failures: DisposerFailure[],
): Promise<void> | undefined {
  const { runtime } = scope;
  for (let item; (item = stack.pop());) {
    const { flyweight } = item;
    if (!flyweight) {
      const underWay = runDisposer(item, scope, failures);
      if (underWay) return underWay;
    } else if (!--flyweight.holders && runtime.live.delete(flyweight)) {
      for (const part of dependenciesFirst(flyweight.owned ?? [], runtime)) stack.push(part);
      flyweight.owned = flyweight.leased = undefined;
    }
  }
  return undefined;
}

function runDisposer(
  item: Disposal,
  scope: ScopeState,
  failures: DisposerFailure[],
): Promise<void> | undefined {
  const { node, instance } = item;
  // A pool may hand the object to its next owner before the disposer's promise settles.
  scope.runtime.claimed.delete(instance);
  if (scope.runtime.mayInitAgain) forgetInit(instance);

  const { scope: outerScope, call: outerCall } = disposing;
  disposing.scope = scope;
  disposing.call = undefined;
  let result: unknown;
  let isAsync = false;
  try {
    result = item.close.call(instance);
    isAsync =
      result instanceof Promise || (result !== instance && typeof peek(result, 'then') === 'function');
  } catch (error) {
    failures.push({ node, error });
  }
  const call = disposing.call as DisposerCall | undefined;
  disposing.scope = outerScope;
  disposing.call = outerCall;
  if (isAsync) return awaitDisposer(result, node, call, failures);
  if (call) call.waiting = false;
  return undefined;
}

async function awaitDisposer(
  result: unknown,
  node: Node,
  call: DisposerCall | undefined,
  failures: DisposerFailure[],
): Promise<void> {
  try {
    await result;
  } catch (error) {
    failures.push({ node, error });
  }
  if (call) call.waiting = false;
}

export function disposalFailed({ graph }: Runtime, failures: readonly DisposerFailure[]): ContainerError {
  const { node, error: cause } = failures[0]!;
  const total = failures.reduce((sum, { more = 0 }) => sum + 1 + more, 0);
  const show = ({ node, error }: DisposerFailure): string =>
    `${labelOf(node)}: ${indented(graph.redact(messageOf(error)))}`;
  return new ContainerError(
    'DISPOSAL_FAILED',
    showList(`${count(total, 'disposer')} failed:`, failures, show, total),
    {
      errors: failures.map(({ error }) => error),
      path: keysOf([node.entry]),
      location: locationOf(node),
      cause,
    },
  );
}

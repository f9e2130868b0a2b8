// The phases of a scope, and every transition between them. A container's phase is that of its own scope.
//
//   phase      entered by      from            meanwhile
//   open       being made                      it resolves
//   stopping   beginStopping   open            `stop` hooks run. It still resolves, but refuses `start()`
//   closing    beginClosing    open, stopping  it builds nothing new, waits for its work, and runs disposers
//   closed     endClosing      closing         it holds nothing. What arrives late is disposed at once
//
// Only a container that has `stop` hooks to run passes through `stopping`. Since `dispose()` may come at any
// moment of a `start()`, a container has a second phase for that, `bootPhase`:
//
//   idle           endBoot        starting, rolling back   no attempt is building or running hooks
//   starting       beginBoot      idle                     the scopes that are used are noted
//   rolling back   beginRollback  starting                 likewise, and no `start` hook may begin here or in a child
import { failure, type Failure } from '../outcomes/failure.js';
import { innermostFirst, outerOf, release } from './scope-tree.js';
import type { ContainerState, ScopeState } from './state.js';

/** Goes up whenever a container that has children begins to close or to start. See `isAncestorClosing`. */
let epoch = 0;

export function beginStopping(root: ScopeState): void {
  root.phase = 'stopping';
}

/** Does nothing if the scope is already closing or closed. */
export function beginClosing(scope: ScopeState): void {
  if (scope.refusesUse) return;
  scope.phase = 'closing';
  if (!scope.parent) refuseResolves(scope.container);
}

/** Clears two shortcuts past the phase: each plan's `instance`, and children's memory that all ancestors are open. */
function refuseResolves({ singletons, values, hasChildren }: ContainerState): void {
  for (const plan of [...singletons, ...values]) plan.instance = undefined;
  if (hasChildren) epoch++;
}

export function endClosing(scope: ScopeState): void {
  if (!scope.parent) emptyContainer(scope.container);
  scope.slots = scope.leased = scope.disposing = scope.outcome = undefined;
  scope.phase = 'closed';
  release(scope);
}

function emptyContainer(container: ContainerState): void {
  for (const cache of container.caches.values()) cache.clear();
  container.services = [];
  if (container.parent)
    for (const { node } of container.values.splice(0)) container.claimed.lend(node.target, -1);
}

/** @param used collects the scopes used until `endBoot`, which may hold singletons that a rollback disposes */
export function beginBoot(container: ContainerState, used: Set<ScopeState>): void {
  container.bootPhase = 'starting';
  container.usedDuringStart = used;
  if (container.hasChildren) epoch++;
  // A resolve that is already under way may get those singletons too.
  for (const scope of innermostFirst([container.root])) if (scope.work?.length) noteUse(container, scope);
}

export function beginRollback(container: ContainerState): void {
  container.bootPhase = 'rolling back';
}

export function endBoot(container: ContainerState): void {
  container.bootPhase = 'idle';
  container.usedDuringStart = undefined;
}

/**
 * Whether the scope or an enclosing scope refuses use. A scope doesn't track its idle children, so they check upwards.
 * Every use of a scope calls this first, so a starting container also notes the use here.
 */
export function isClosing(scope: ScopeState): boolean {
  let closing = false;
  let outer = scope;
  for (; outer.parent; outer = outer.parent) if (outer.phase !== 'open') closing = true;
  const { container } = outer;
  if (container.usedDuringStart) noteUse(container, scope);
  const { parent } = container;
  return (parent !== undefined && isAncestorClosing(parent, scope)) || closing || outer.refusesUse;
}

/** Stops at an ancestor that was already checked in this epoch, so the cost is the same at any depth. */
function isAncestorClosing(parent: ContainerState, scope: ScopeState): boolean {
  let closing = false;
  let starting = false;
  let ancestor: ContainerState | undefined = parent;
  for (; ancestor && ancestor.checkedInEpoch !== epoch; ancestor = ancestor.parent) {
    if (ancestor.root.refusesUse) closing = true;
    if (!ancestor.usedDuringStart) continue;
    noteUse(ancestor, scope);
    starting = true;
  }
  if (!starting && !closing) parent.checkedInEpoch = epoch;
  return closing;
}

/** Notes a scope of the starting container itself, or else the child container that the scope lies within. */
function noteUse(starting: ContainerState, scope: ScopeState): void {
  let { container } = scope;
  while (container !== starting && container.parent !== starting) container = container.parent!;
  starting.usedDuringStart!.add(container === starting ? scope : container.root);
}

/** Whether the scope, or one around it, has closed. */
export function isClosed(scope: ScopeState | undefined): boolean {
  while (scope && !scope.closed) scope = outerOf(scope);
  return scope !== undefined;
}

export function disposed({ container }: ScopeState, isContainer = isClosing(container.root)): Failure {
  return failure('DISPOSED', undefined, `${isContainer ? 'the container' : 'this scope'} has been disposed.`);
}

// The tree that closing walks. It has only the scopes with something to close, to finish or to report.
import type { Flyweight, ScopeState, Service, Work } from './state.js';

/** The enclosing scope: the scope's parent, or for a child container's own scope, the parent container's. */
export function outerOf(scope: ScopeState): ScopeState | undefined {
  return scope.parent ?? scope.container.parent?.root;
}

/** Whether a scope is in the tree, or whether work is still awaited: neither ended nor abandoned by a deadline. */
export function isListed(item: ScopeState | Work): boolean {
  return item.index >= 0;
}

function unlist<Item extends ScopeState | Work>(list: Item[], item: Item): void {
  const last = list.pop()!;
  if (last !== item) list[(last.index = item.index)] = last;
  item.index = -1;
}

/** Puts the scope in the tree, so that it closes with any enclosing scope. */
export function retain(scope: ScopeState): void {
  for (let outer; !isListed(scope) && (outer = outerOf(scope)); scope = outer)
    scope.index = (outer.children ??= []).push(scope) - 1;
}

/** Removes the scope and its enclosing scopes from the tree, up to the first that `hasWork` or is closing. */
export function release(scope: ScopeState): void {
  for (; isListed(scope) && !hasWork(scope) && scope.phase !== 'closing'; scope = outerOf(scope)!)
    unlist(outerOf(scope)!.children!, scope);
}

/** Records that the flyweight has something to dispose, or may have later. */
export function makeLive(flyweight: Flyweight): void {
  flyweight.container.live.add(flyweight);
  retain(flyweight.container.root);
}

export function hasWork({ work, owned, children, unreported, parent, container }: ScopeState): boolean {
  if (work?.length || owned !== undefined || unreported !== undefined || children?.length) return true;
  return !parent && (container.live.size > 0 || container.services.some(needsStop));
}

/** A `start` hook that a deadline abandoned doesn't count. If it later succeeds, its service is stopped then. */
export function needsStop({ stop, state, wait }: Service): boolean {
  return stop !== undefined && (state === 'starting' ? isListed(wait!) : state === 'running');
}

/** These scopes and their descendants in the tree: children before parents, and siblings newest first. */
export function innermostFirst(scopes: readonly ScopeState[]): ScopeState[] {
  const stack = scopes.toReversed();
  const seen = new Set<ScopeState>();
  const ordered = new Set<ScopeState>();
  for (let scope; (scope = stack.pop()); seen.add(scope)) {
    if (seen.has(scope)) ordered.add(scope);
    else
      for (const next of [scope, ...(scope.children?.toSorted((a, b) => a.born - b.born) ?? [])])
        stack.push(next);
  }
  return [...ordered];
}

export function beginWork(scope: ScopeState, work: Work): void {
  if (isListed(work)) return;
  work.index = (scope.work ??= []).push(work) - 1;
  retain(scope);
}

export function endWork(scope: ScopeState, work: Work): void {
  if (!isListed(work)) return;
  unlist(scope.work!, work);
  // A container's waiters wake each time, since its `stop` hooks wait for only some kinds of work.
  if (scope.work!.length && scope.parent) return;
  for (let outer: ScopeState | undefined = scope; outer; outer = outerOf(outer))
    outer.whenIdle?.splice(0).forEach((resume) => resume());
  release(scope);
}

export function hasWorkOf({ work }: ScopeState, kind: Work['kind']): boolean | undefined {
  return work?.some((one) => one.kind === kind);
}

/** Fulfils when the scope, or any scope within it, may have run out of work. */
export function anyIdle(scope: ScopeState): Promise<void> {
  return new Promise((resume) => (scope.whenIdle ??= []).push(resume));
}

export async function idle(scope: ScopeState): Promise<void> {
  while (scope.work?.length) await anyIdle(scope);
}

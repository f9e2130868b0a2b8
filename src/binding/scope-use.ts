// A source may use the current scope though the graph doesn't show it, as through a singleton's getter.
// So where params may outlive the request, the binder watches for calls of `current()` functions.
import { currentScopes, Watch, withoutCurrentScope } from '../context/ambient.js';
import type { Node } from '../graph/node.js';
import { blame, pathOf } from '../outcomes/failure.js';
import { after, attempt, awaiting, Pending } from '../outcomes/pending.js';
import { areEqual } from '../params/cache-key.js';
import type { Route } from './route.js';
import type { Read } from './sources.js';

/** What one binding has seen of `current()`. */
export class ScopeUse extends Watch {
  /** The calls that were made while a source was read. Others come from getters on what a source gave. */
  #callsInReads = 0;

  get usedAfterReading(): boolean {
    return this.calls > this.#callsInReads;
  }

  /** Marks the read if a `current()` function is called meanwhile. */
  read(take: () => Read | Pending): Read | Pending {
    const before = this.calls;
    return after(take(), (read) => {
      this.#callsInReads += this.calls - before;
      return this.calls === before ? read : { ...read, usedScope: 'perhaps' };
    });
  }
}

export function needsWatching(route: Route): boolean {
  return route.mayHideScope && currentScopes() !== undefined;
}

/**
 * Settles whether a source's result depends on the scope, by reading the source again with no scope current.
 * A source that only logs the request's id gives the same result.
 */
export function readAgain(read: Read, take: () => unknown): void | Pending {
  const same = withoutCurrentScope(() =>
    attempt(
      () => after(take(), (layer) => areEqual(layer, read.layer)),
      () => false,
    ),
  );
  const settle = (isSame: boolean): void => void (read.usedScope = isSame ? undefined : 'yes');
  if (!(same instanceof Pending)) return settle(same);
  // Only a real promise brings the rest of the resolve back to its own async context.
  const heard = awaiting(new Promise((resolve) => same.next(resolve)));
  heard.source = same;
  return heard.next(settle);
}

/** Whether a read failed for want of a current scope. A singleton that fails so would fail in any request too. */
export function lacksCurrentScope(error: unknown, owner: Node): boolean {
  const failure = blame(error, owner);
  const passed = pathOf(failure).slice(0, -1);
  return (
    failure.fault.node?.kind === 'current' &&
    failure.fault.code === 'SCOPE_REQUIRED' &&
    !passed.some((key) => owner.graph.find(key)?.lifetime === 'singleton')
  );
}

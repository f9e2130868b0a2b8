// The core's side of `classwright/ambient`, which keeps its storage on the global object. So every copy of the
// library finds the storage, and the core needs nothing from Node.

export const AMBIENT: unique symbol = Symbol.for('classwright.ambient');
/** The scope's method that gives the `Current` for running in that scope. Through a proxy it may give `undefined`. */
export const ENTER: unique symbol = Symbol.for('classwright.enter');

/** The current scopes, innermost first. Other copies of the library add to the same list. */
export interface Current {
  /** A public scope, a `Watch`, or in a disposer the `ScopeState` that owns the instance. */
  readonly scope: object;
  readonly outer: Current | undefined;
}

/** The part of `AsyncLocalStorage` that is used. */
export interface Storage {
  getStore(): Current | undefined;
  run<T>(store: Current | undefined, work: () => T): T;
}

export type Host = { [AMBIENT]?: Storage };

/** `undefined` until the app has called `runInScope`. */
export function ambientStorage(): Storage | undefined {
  return (globalThis as Host)[AMBIENT];
}

export function currentScopes(): Current | undefined {
  return ambientStorage()?.getStore();
}

/** Runs shared work, so that neither it nor its timers keep the scope of the request that triggered it. */
export function withoutCurrentScope<T>(work: () => T): T {
  return currentScopes() ? ambientStorage()!.run(undefined, work) : work();
}

/** An item of the current scopes that counts the calls of `current()` functions in some work, async or not. */
export class Watch {
  calls = 0;
  /** Timers that the work started keep the watch in their list, so new lists drop a finished watch. */
  isOver = false;

  run<T>(work: () => T): T {
    let outer = currentScopes();
    while (outer?.scope instanceof Watch && outer.scope.isOver) outer = outer.outer;
    return ambientStorage()!.run({ scope: this, outer }, work);
  }
}

// The core's side of `classwright/ambient`. That keeps its storage on the global object, where every copy of the
// library finds it, and the core needs nothing from Node.

export const AMBIENT: unique symbol = Symbol.for('classwright.ambient');

/** The current scopes, innermost first. */
export interface Current {
  readonly scope: object;
  readonly outer: Current | undefined;
}

/** The part of `AsyncLocalStorage` that is used. */
export interface Storage {
  getStore(): Current | undefined;
  run<T>(store: Current | undefined, work: () => T): T;
}

export type Host = { [AMBIENT]?: Storage };

export function currentScopes(): Current | undefined {
  return (globalThis as Host)[AMBIENT]?.getStore();
}

/** Runs shared work, so that neither it nor its timers keep the scope of the request that came first. */
export function withoutCurrentScope<T>(work: () => T): T {
  return currentScopes() ? (globalThis as Host)[AMBIENT]!.run(undefined, work) : work();
}

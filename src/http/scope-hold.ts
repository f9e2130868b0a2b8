// Counts the users of a request's scope, and disposes the scope after the last.
import type { Scope } from '../container/api.js';

/** Keeps a request's scope open while the response or a handler needs it, then disposes it once. */
export class ScopeHold {
  /** Resolves when the scope is disposed and any failure is reported. */
  readonly disposed: Promise<void>;
  #retainCount = 0;
  #ended = false;
  #end!: () => void;

  constructor(
    readonly scope: Scope,
    report: (error: unknown) => Promise<void>,
  ) {
    // Going through a promise also lets the other listeners of the last event use the scope.
    this.disposed = new Promise<void>((end) => (this.#end = end)).then(() => scope.dispose()).catch(report);
  }

  get ended(): boolean {
    return this.#ended;
  }

  /** Keeps the scope open until the returned function is called. Only its first call counts. */
  retain(): () => void {
    let retained = true;
    this.#retainCount++;
    return () => {
      if (!retained) return;
      retained = false;
      if (--this.#retainCount) return;
      this.#ended = true;
      this.#end();
    };
  }
}

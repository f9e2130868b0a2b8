import type { Scope } from '../container/api.js';

/** Keeps a request's scope open while the response or a handler needs it, then disposes it once. */
export class Lease {
  /** Resolves when the scope is disposed and any failure is reported. */
  readonly disposed: Promise<void>;
  #holders = 0;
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

  /** Returns the function that lets go. Only its first call counts, so several events can share it. */
  hold(): () => void {
    let held = true;
    this.#holders++;
    return () => {
      if (!held) return;
      held = false;
      if (--this.#holders) return;
      this.#ended = true;
      this.#end();
    };
  }
}

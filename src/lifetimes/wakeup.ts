// How a resolve hears that another resolve's construction has ended.
import { Pending } from '../outcomes/pending.js';

/**
 * A waiter must resume in its own async context, and only a real promise's `then` does that. The promise is made
 * by the resolve that does the work, since Cloudflare Workers cancel a request that waits for a promise of its own
 * which only another request will fulfil.
 */
export class Wakeup {
  #fire!: () => void;
  #fired = this.#arm();
  #isAwaited = false;

  /** A `Pending` that settles as `result` does, but in the caller's async context. */
  follow(result: Pending): Pending {
    const followed = new Pending();
    let outcome: [failed: boolean, value: unknown] | undefined;
    const note = (failed: boolean) => (value: unknown) => void (outcome = [failed, value]);
    const check = (): void => {
      if (outcome) return followed.settle(...outcome);
      this.#isAwaited = true;
      void this.#fired.then(check);
    };
    followed.awaited = result;
    result.next(note(false), note(true)).relay = followed;
    check();
    return followed;
  }

  /** Call it when any construction that shares this wakeup has ended. */
  fire(): void {
    if (!this.#isAwaited) return;
    this.#isAwaited = false;
    this.#fire();
    this.#fired = this.#arm();
  }

  #arm(): Promise<void> {
    return new Promise((fire) => (this.#fire = fire));
  }
}

// How a resolve learns that another resolve's construction has ended.
import { Pending } from '../outcomes/pending.js';

/**
 * A waiter must resume in its own async context, which takes a real promise's `then`. The resolve that does the work
 * makes the promise, since Cloudflare Workers cancel a request that awaits its own promise when only another request
 * can fulfil it.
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

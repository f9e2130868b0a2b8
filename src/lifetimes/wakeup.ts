// How a resolve hears that another resolve's construction has ended.
import { Pending } from '../outcomes/pending.js';

/**
 * Only a real promise's `then` carries an async context along, so that is what a waiter uses. The resolve that
 * does the work makes the promise. Cloudflare Workers cancel a request that waits for a promise of its own
 * which only another request will fulfil.
 */
export class Wakeup {
  #fire!: () => void;
  #fired = this.#arm();
  #isAwaited = false;

  /** The outcome of `result`, heard in the caller's async context. */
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
    result.next(note(false), note(true)).context = followed;
    check();
    return followed;
  }

  /** One of the constructions that it stands for has ended. */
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

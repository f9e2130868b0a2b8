import type { Node } from './node.js';

type Listener = (settled: Pending) => void;

const queue: Pending[] = [];

/**
 * A result that isn't there yet. Any step returns either its value or one of these, so one code path
 * serves `resolve` and `resolveAsync`. Unlike a promise it never calls a value's `then`, and can't
 * become an unhandled rejection.
 */
export class Pending {
  failed = false;
  value: unknown;
  /** The node being built, if this step is one. With `source`, it says what is being waited for. */
  node: Node | undefined;
  #listeners: Listener[] | undefined = [];

  constructor(public source?: Pending) {}

  listen(listener: Listener): void {
    if (this.#listeners) this.#listeners.push(listener);
    else listener(this);
  }

  settle(failed: boolean, value: unknown): void {
    if (!failed && value instanceof Pending) {
      this.source = value;
      return value.listen((settled) => this.settle(settled.failed, settled.value));
    }
    this.failed = failed;
    this.value = value;
    this.source = undefined;
    // Queued, so that a long chain of waiters doesn't grow the stack.
    if (queue.push(this) > 1) return;
    try {
      for (const settled of queue) {
        const listeners = settled.#listeners!;
        settled.#listeners = undefined;
        for (const listener of listeners) listener(settled);
      }
    } finally {
      queue.length = 0;
    }
  }

  /** The next step: `proceed` gets the value, and `recover` a failure. Either may throw. */
  next<T>(proceed?: (value: T) => unknown, recover?: (failure: unknown) => unknown): Pending {
    const result = new Pending(this);
    this.listen(({ failed, value }) => {
      const step = failed ? recover : proceed;
      if (step) {
        try {
          value = step(value as T);
          failed = false;
        } catch (error) {
          value = error;
          failed = true;
        }
      }
      result.settle(failed, value);
    });
    return result;
  }
}

export function isPending(value: unknown): value is Pending {
  return value instanceof Pending;
}

export function awaiting(promise: Promise<unknown>): Pending {
  const pending = new Pending();
  promise.then(
    (value) => pending.settle(false, value),
    (error: unknown) => pending.settle(true, error),
  );
  return pending;
}

/** Calls `proceed` with the value, at once if it is there. */
export function after<T, R>(value: T | Pending, proceed: (value: T) => R | Pending): R | Pending {
  return value instanceof Pending ? value.next(proceed) : proceed(value);
}

/** Replaces each pending item of the list with its value. Fails as soon as one fails. */
export function gather<T>(items: (T | Pending)[]): T[] | Pending {
  const first = items.find(isPending);
  if (!first) return items as T[];
  const result = new Pending(first);
  let left = items.filter(isPending).length;
  items.forEach((item, index) => {
    if (!isPending(item)) return;
    item.listen(({ failed, value }) => {
      if (!left) return;
      items[index] = value as T;
      left = failed ? 0 : left - 1;
      if (!left) result.settle(failed, failed ? value : items);
    });
  });
  return result;
}

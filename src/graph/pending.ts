import { blame } from './failure.js';
import type { Node } from './node.js';

type Step = (value: never, context: never) => unknown;

/** Hears a step's outcome before any follower does. */
export type Settled<C> = (failed: boolean, value: unknown, context: C, node: Node) => void;

/** The settled ones whose followers have yet to hear of it. A queue, so a long chain doesn't grow the stack. */
let head: Pending | undefined;
let tail: Pending | undefined;

/**
 * A result that isn't there yet. Any step returns either its value or one of these, so one code path
 * serves `resolve` and `resolveAsync`. Unlike a promise it never calls a value's `then`, and can't
 * become an unhandled rejection.
 */
export class Pending {
  /** The node that this step works on. A failure that passes gets its key. */
  node: Node | undefined = undefined;
  /** What it is waiting for. */
  source: Pending | undefined = undefined;
  /** Passed to its callbacks, so that the busiest need not be closures. */
  context: unknown = undefined;
  onSettled: Settled<never> | undefined = undefined;
  #proceed: Step | undefined;
  #recover: Step | undefined;
  /** The list that it is gathering, and how many of its items are still to come. */
  #items: unknown[] | undefined = undefined;
  #left = 0;
  #failed: boolean | undefined = undefined;
  #announced = false;
  #value: unknown = undefined;
  #follower: Pending | undefined = undefined;
  #others: Pending[] | undefined = undefined;
  #queued: Pending | undefined = undefined;

  /** `proceed` gets the value that it waits for, and `recover` a failure. Either may throw. */
  constructor(proceed?: Step, recover?: Step) {
    this.#proceed = proceed;
    this.#recover = recover;
  }

  /** Replaces each pending item of the list with its value, then proceeds. Fails as soon as one fails. */
  static all(items: unknown[], proceed?: Step, context?: unknown): Pending {
    const all = new Pending(proceed);
    all.context = context;
    all.#items = items;
    all.#left = 1;
    for (let index = 0; index < items.length; index++) {
      const item = items[index];
      if (!(item instanceof Pending)) continue;
      all.#left++;
      all.#follow(item);
    }
    all.#count();
    return all;
  }

  next(proceed?: Step, recover?: Step): Pending {
    const next = new Pending(proceed, recover);
    next.#follow(this);
    return next;
  }

  settle(failed: boolean, value: unknown): void {
    const step = failed ? this.#recover : this.#proceed;
    this.source = this.#proceed = this.#recover = this.#items = undefined;
    if (step) {
      try {
        value = step(value as never, this.context as never);
        failed = false;
      } catch (error) {
        value = error;
        failed = true;
      }
      if (!failed && value instanceof Pending) return this.#follow(value);
    }
    this.#failed = failed;
    this.#value = failed && this.node ? blame(value, this.node) : value;
    this.onSettled?.(failed, this.#value, this.context as never, this.node!);
    Pending.#announce(this);
  }

  static #announce(settled: Pending): void {
    if (tail) return void (tail = tail.#queued = settled);
    try {
      for (head = tail = settled; head; head = head.#queued) {
        head.#announced = true;
        if (head.#follower) head.#follower.#hear(head);
        if (head.#others) for (const other of head.#others) other.#hear(head);
      }
    } finally {
      head = tail = undefined;
    }
  }

  #follow(source: Pending): void {
    this.source ??= source;
    if (source.#announced) this.#hear(source);
    else if (source.#follower) (source.#others ??= []).push(this);
    else source.#follower = this;
  }

  #hear(source: Pending): void {
    if (this.#failed !== undefined) return;
    if (this.#items && !source.#failed) this.#count();
    else this.settle(source.#failed!, source.#value);
  }

  #count(): void {
    const items = this.#items;
    if (--this.#left || !items) return;
    for (let index = 0; index < items.length; index++) {
      const item = items[index];
      if (item instanceof Pending) items[index] = item.#value;
    }
    this.settle(false, items);
  }
}

export function hasPending(items: readonly unknown[]): boolean {
  for (let index = 0; index < items.length; index++) if (items[index] instanceof Pending) return true;
  return false;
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

/** The list, once it holds nothing pending. */
export function gather<T>(items: (T | Pending)[]): T[] | Pending {
  return hasPending(items) ? Pending.all(items) : (items as T[]);
}

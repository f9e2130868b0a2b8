// A result on its way, and the helpers for steps that may have to wait.
import type { Node } from '../graph/node.js';
import { blame } from './failure.js';

type Handler = (value: never, pending: never) => unknown;

/** The end of the queue of settled ones whose followers have yet to hear. So a long chain doesn't grow the stack. */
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
  awaited: Pending | undefined = undefined;
  /** Hears its outcome before any follower does. */
  onSettled: ((failed: boolean, value: unknown, context: never) => void) | undefined = undefined;
  /** For its callbacks to read, so that the busiest need not be closures. */
  context: unknown = undefined;
  continuation: unknown = undefined;
  argument: unknown = undefined;
  #proceed: Handler | undefined;
  #recover: Handler | undefined;
  /** How many items of a list are still to come. Until they have, the list is its value. */
  #left = 0;
  #failed: boolean | undefined;
  #value: unknown;
  /** `true` once they have all heard. */
  #followers: Pending | Pending[] | true | undefined;
  #queued: Pending | undefined;

  /** `proceed` gets the value that it waits for, and `recover` a failure. Either may throw. */
  constructor(proceed?: Handler, recover?: Handler) {
    this.#proceed = proceed;
    this.#recover = recover;
  }

  /** Replaces each pending item of the list with its value, then proceeds. Fails as soon as one fails. */
  static all(items: unknown[], proceed?: Handler): Pending {
    const all = new Pending(proceed);
    all.#value = items;
    all.#left = 1;
    for (let index = 0; index < items.length; index++) {
      const item = items[index];
      if (!(item instanceof Pending) || all.#failed) continue;
      all.#left++;
      Pending.#follow(all, item);
    }
    if (!all.#failed) Pending.#count(all);
    return all;
  }

  next(proceed?: Handler, recover?: Handler): Pending {
    const next = new Pending(proceed, recover);
    Pending.#follow(next, this);
    return next;
  }

  get isSettled(): boolean {
    return this.#failed !== undefined;
  }

  /** The steps that still wait for it. One in another resolve is the `context` of a follower. */
  waiters(): Pending[] {
    return [this.#followers, this.context]
      .flat()
      .filter((one): one is Pending => one instanceof Pending && !one.isSettled);
  }

  settle(failed: boolean, value: unknown): void {
    // A deadline may have given up on it.
    if (this.#failed !== undefined) return;
    const step = failed ? this.#recover : this.#proceed;
    this.awaited = this.#proceed = this.#recover = undefined;
    this.#left = 0;
    if (step) {
      try {
        value = step(value as never, this as never);
        failed = false;
      } catch (error) {
        value = error;
        failed = true;
      }
      if (!failed && value instanceof Pending) return Pending.#follow(this, value);
    }
    this.#failed = failed;
    this.#value = failed && this.node ? blame(value, this.node) : value;
    this.onSettled?.(failed, this.#value, this.context as never);
    if (tail) tail = tail.#queued = this;
    else Pending.#announce(this);
  }

  // These are static since a private method would add a field to each instance.

  static #announce(first: Pending): void {
    try {
      for (let head: Pending | undefined = (tail = first); head; head = head.#queued) {
        const followers = head.#followers as Pending | Pending[] | undefined;
        head.#followers = true;
        if (!Array.isArray(followers)) {
          if (followers) Pending.#hear(followers, head);
        } else {
          for (let index = 0; index < followers.length; index++) Pending.#hear(followers[index]!, head);
        }
      }
    } finally {
      tail = undefined;
    }
  }

  static #follow(follower: Pending, source: Pending): void {
    const followers = source.#followers;
    follower.awaited ??= source;
    if (followers === undefined) source.#followers = follower;
    else if (followers === true) Pending.#hear(follower, source);
    else if (Array.isArray(followers)) followers.push(follower);
    else source.#followers = [followers, follower];
  }

  static #hear(follower: Pending, source: Pending): void {
    if (follower.#failed !== undefined) return;
    if (follower.#left && !source.#failed) Pending.#count(follower);
    else follower.settle(source.#failed!, source.#value);
  }

  static #count(all: Pending): void {
    if (--all.#left) return;
    const items = all.#value as unknown[];
    for (let index = 0; index < items.length; index++) {
      const item = items[index];
      if (item instanceof Pending) items[index] = item.#value;
    }
    all.settle(false, items);
  }
}

export function awaiting(promise: Promise<unknown>): Pending {
  const pending = new Pending();
  Promise.resolve(promise).then(
    (value) => pending.settle(false, value),
    (error: unknown) => pending.settle(true, error),
  );
  return pending;
}

/** Has a step's own `Pending` put the node on the path of a failure. Any other result stays as it is. */
export function named(result: unknown, node: Node): unknown {
  if (result instanceof Pending) result.node = node;
  return result;
}

/** The same for another step's result, which an alias passes on. */
export function passing(result: unknown, node: Node): unknown {
  return result instanceof Pending ? named(result.next(), node) : result;
}

/** Calls `proceed` with the value, at once if it is there. */
export function after<T, R>(value: T | Pending, proceed: (value: T) => R | Pending): R | Pending {
  return value instanceof Pending ? value.next(proceed) : proceed(value);
}

/** The result of `work`, or of `recover` if the work fails, at once or later. */
export function attempt<T>(work: () => T | Pending, recover: (error: unknown) => T): T | Pending {
  try {
    const result = work();
    return result instanceof Pending ? result.next(undefined, recover) : result;
  } catch (error) {
    return recover(error);
  }
}

/** The list, once it holds nothing pending. */
export function gather<T>(items: (T | Pending)[]): T[] | Pending {
  return hasPending(items) ? Pending.all(items) : (items as T[]);
}

export function hasPending(items: readonly unknown[]): boolean {
  for (let index = 0; index < items.length; index++) if (items[index] instanceof Pending) return true;
  return false;
}

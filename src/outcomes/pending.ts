// A result that isn't there yet, and the helpers for work that may have to wait.
import type { Node } from '../graph/node.js';
import { blame } from './failure.js';

type Handler = (value: never, first: never, second: never, third: never) => unknown;

/** Stands for a `Pending`'s followers once they have been notified. */
const NOTIFIED = null;

/** The end of the queue of settled `Pending`s with followers to notify. Recursion would overflow the stack. */
let tail: Pending | undefined;

/**
 * A result that isn't there yet. A function that may wait returns its value or a `Pending`, so one code path serves
 * `resolve` and `resolveAsync`. Unlike a promise it never calls a value's `then`, and can't become an unhandled
 * rejection. An async request makes several, so the class avoids closures, iterators and lists.
 */
export class Pending {
  /** The node whose instance it will give. If it fails, that node's key is added to the failure's path. */
  node: Node | undefined = undefined;
  /** What it is waiting for. */
  awaited: Pending | undefined = undefined;
  /** Another resolve's `Pending`, which gets this outcome through a `Wakeup`. */
  relay: Pending | undefined = undefined;
  /** Gets the outcome before any follower. An object, so that a waiting job needs no closure. */
  observer: { onSettled: ((failed: boolean, value: unknown) => void) | undefined } | undefined = undefined;
  #proceed: Handler | undefined;
  #recover: Handler | undefined;
  /** The arguments that `when` was given for `proceed`. */
  #first: unknown;
  #second: unknown;
  #third: unknown;
  /** For `all`: how many items have yet to settle. Until they have, `#value` is the list. */
  #unsettled = 0;
  #failed: boolean | undefined;
  #value: unknown;
  /** The `Pending`s that wait for this one. A single follower, which is usual, gets no list. */
  #followers: Pending | Pending[] | typeof NOTIFIED | undefined;
  #nextInQueue: Pending | undefined;

  /** `proceed` gets the awaited value, and `recover` a failure. Either may throw, or return a `Pending`. */
  constructor(proceed?: Handler, recover?: Handler) {
    this.#proceed = proceed;
    this.#recover = recover;
  }

  /** Replaces each pending item of the list with its value, then proceeds. Fails as soon as one fails. */
  static all(items: unknown[], proceed?: Handler): Pending {
    const all = new Pending(proceed);
    Pending.#followAll(all, items);
    return all;
  }

  /** `next`, or `all` for a list, with three more arguments for `proceed`, so hot paths need no closure. */
  static when<T, A, B, C>(
    awaited: Pending | unknown[],
    proceed: (value: T, first: A, second: B, third: C) => unknown,
    first: A,
    second: B,
    third: C,
  ): Pending {
    const pending = new Pending(proceed);
    pending.#first = first;
    pending.#second = second;
    pending.#third = third;
    if (awaited instanceof Pending) Pending.#follow(pending, awaited);
    else Pending.#followAll(pending, awaited);
    return pending;
  }

  next(proceed?: Handler, recover?: Handler): Pending {
    const next = new Pending(proceed, recover);
    Pending.#follow(next, this);
    return next;
  }

  get isSettled(): boolean {
    return this.#failed !== undefined;
  }

  /** The unsettled `Pending`s that wait for this one, in any resolve. */
  waiters(): Pending[] {
    return [this.#followers, this.relay]
      .flat()
      .filter((one): one is Pending => one instanceof Pending && !one.isSettled);
  }

  settle(failed: boolean, value: unknown): void {
    // A deadline may have settled it already.
    if (this.isSettled) return;
    const handler = failed ? this.#recover : this.#proceed;
    this.awaited = this.#proceed = this.#recover = undefined;
    this.#unsettled = 0;
    if (handler) {
      try {
        value = handler(value as never, this.#first as never, this.#second as never, this.#third as never);
        failed = false;
      } catch (error) {
        value = error;
        failed = true;
      }
      if (!failed && value instanceof Pending) return Pending.#follow(this, value);
    }
    this.#failed = failed;
    this.#value = failed && this.node ? blame(value, this.node) : value;
    this.observer?.onSettled?.(failed, this.#value);
    if (tail) tail = tail.#nextInQueue = this;
    else Pending.#drainQueue(this);
  }

  // These are static since a private method would add a field to each instance.

  /** Notifies the followers of `first`, and those of every `Pending` that settles as a result. */
  static #drainQueue(first: Pending): void {
    try {
      for (let head: Pending | undefined = (tail = first); head; head = head.#nextInQueue) {
        const followers = head.#followers as Pending | Pending[] | undefined;
        head.#followers = NOTIFIED;
        if (Array.isArray(followers)) for (const follower of followers) Pending.#notify(follower, head);
        else if (followers) Pending.#notify(followers, head);
      }
    } finally {
      tail = undefined;
    }
  }

  static #follow(follower: Pending, awaited: Pending): void {
    const followers = awaited.#followers;
    follower.awaited ??= awaited;
    if (followers === undefined) awaited.#followers = follower;
    else if (followers === NOTIFIED) Pending.#notify(follower, awaited);
    else if (Array.isArray(followers)) followers.push(follower);
    else awaited.#followers = [followers, follower];
  }

  static #followAll(all: Pending, items: unknown[]): void {
    all.#value = items;
    // The extra count keeps `all` from settling during the loop.
    all.#unsettled = 1;
    for (let index = 0; index < items.length; index++) {
      const item = items[index];
      if (!(item instanceof Pending) || all.#failed) continue;
      all.#unsettled++;
      Pending.#follow(all, item);
    }
    if (!all.#failed) Pending.#countDown(all);
  }

  static #notify(follower: Pending, settled: Pending): void {
    if (follower.isSettled) return;
    if (follower.#unsettled && !settled.#failed) Pending.#countDown(follower);
    else follower.settle(settled.#failed!, settled.#value);
  }

  static #countDown(all: Pending): void {
    if (--all.#unsettled) return;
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

/** If `result` is a `Pending` and fails, `node` joins the failure's path. Pass only a `Pending` that you made. */
export function blameLater(result: unknown, node: Node): unknown {
  if (result instanceof Pending) result.node = node;
  return result;
}

/** The same for an alias. Its target's `Pending` already has a node, so a new `Pending` follows it. */
export function blameAliasLater(result: unknown, alias: Node): unknown {
  return result instanceof Pending ? blameLater(result.next(), alias) : result;
}

/** Calls `proceed` with the value, synchronously unless it is pending. */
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
  return items.some((item) => item instanceof Pending);
}

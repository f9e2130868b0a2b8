// Runs disposers, and keeps their failures until someone can be told.
import { ambientStorage } from '../context/ambient.js';
import { ContainerError } from '../errors/container-error.js';
import { count, indented, messageOf, showList } from '../errors/wording.js';
import { keysOf, labelOf, locationOf } from '../graph/node.js';
import { peek } from '../params/fields.js';
import { dependenciesFirst } from './disposal-order.js';
import { forgetInit } from './hooks.js';
import { beginWork, endWork, outerOf, retain } from './scope-tree.js';
import {
  running,
  ScopeState,
  type Disposal,
  type DisposerFailure,
  type Owned,
  type Owner,
  type Runtime,
} from './state.js';

/** Failures that nobody awaits are kept for `dispose` to report, but a long run must not fill the heap. */
const MAX_KEPT = 1000;

/** One run of a disposer that has called `dispose()`. */
export interface DisposerCall {
  /** The scope that can't finish closing before it has ended. */
  readonly scope: ScopeState;
  /** False once it has ended, or has returned no promise. */
  waiting: boolean;
}

/** Runs disposers one at a time, dependents first. It starts at once, and goes as far as it can without waiting. */
export class Disposing {
  /** The promise of the disposer that it has stopped at. Whoever awaits that calls `next`. */
  underWay: unknown = undefined;
  /** Set once the current disposer calls `dispose()`. */
  call: DisposerCall | undefined = undefined;
  place = -1;
  current: Disposal | undefined = undefined;
  readonly stack: Owned[];
  /** Set once a deadline has reported `failures`. */
  #isOverdue = false;

  constructor(
    readonly scope: ScopeState,
    owned: Owned[],
    readonly failures: DisposerFailure[],
    /** Whether these are `stop` hooks. They are in order already, and leave their instances owned. */
    readonly stops = false,
    isOrdered = stops,
  ) {
    this.stack = isOrdered ? owned : dependenciesFirst(owned);
    this.next();
  }

  next(): void {
    const stack = this.stack;
    this.underWay = undefined;
    while (!this.underWay) {
      if (this.call) this.call.waiting = false;
      this.call = undefined;
      const item = stack.pop();
      if (!item) return;
      const { flyweight } = item;
      if (!flyweight) {
        this.run(item);
      } else if (!--flyweight.holders && flyweight.runtime.live.delete(flyweight)) {
        this.takeFrom(flyweight);
      }
    }
  }

  /** The current disposer has failed. */
  fail(error: unknown): void {
    const failure = { node: this.current!.node, error };
    if (this.#isOverdue) keepFailures(this.scope, [failure]);
    else this.failures.push(failure);
  }

  /**
   * Goes on to the end, as work that its scope waits for.
   * @param afterWait runs after each disposer that had to be awaited. The next waits for its promise, if it gives one
   */
  async finish(onEnd?: () => void, afterWait?: () => Promise<void> | undefined): Promise<void> {
    beginWork(this.scope, this);
    for (; this.underWay; this.next()) {
      await Promise.resolve(this.underWay).catch((error) => this.fail(error));
      this.underWay = undefined;
      const more = afterWait?.();
      if (more) await more;
    }
    onEnd?.();
    endWork(this.scope, this);
  }

  /**
   * Calls the remaining disposers without awaiting any. What they reject with is kept for a later `dispose()`.
   * @param isNew whether nobody awaits the disposer that it has stopped at
   */
  rush(failures: DisposerFailure[], isNew = false): void {
    const { scope } = this;
    const rest = isNew ? this : new Disposing(scope, this.stack.splice(0), failures, this.stops, true);
    for (; rest.underWay; rest.next()) {
      const { node } = rest.current!;
      Promise.resolve(rest.underWay).catch((error: unknown) => keepFailures(scope, [{ node, error }]));
    }
    if (this.failures !== failures)
      for (const failure of this.place < 0 ? [] : this.failures.splice(0)) failures.push(failure);
    this.#isOverdue = true;
    endWork(scope, this);
  }

  private takeFrom(flyweight: Owner): void {
    for (const own of dependenciesFirst(flyweight.owned ?? [])) this.stack.push(own);
    flyweight.owned = flyweight.leased = undefined;
  }

  private run(item: Disposal): void {
    const { instance, node } = (this.current = item);
    const { runtime } = this.scope;
    if (!this.stops) {
      // A pool may hand the object to its next owner before the disposer's promise settles.
      runtime.claimed.delete(instance, node);
      if (node.graph !== runtime.graph || runtime.mayInitAgain) forgetInit(instance);
    }

    const outer = running.disposer;
    running.disposer = this;
    try {
      const result = ambientStorage() ? callInOwnScope(item) : item.close.call(instance);
      if (
        result !== undefined &&
        (result instanceof Promise || (result !== instance && typeof peek(result, 'then') === 'function'))
      )
        this.underWay = result;
    } catch (error) {
      this.fail(error);
    }
    running.disposer = outer;
  }
}

/** Any request may set a disposer off, so the scope that is current at that moment must not reach the disposer. */
function callInOwnScope({ close, instance, scope, builtUnder }: Disposal): unknown {
  // Work that one disposer schedules may set off the next, and so on for ever.
  const outer = builtUnder?.scope instanceof ScopeState ? builtUnder.outer : builtUnder;
  return ambientStorage()!.run(scope?.parent && { scope, outer }, () => close.call(instance));
}

/** Disposes what has lost its owner. It starts at once, and `scope` reports its failures on closing. */
export function discard(scope: ScopeState, owned: Owned[], stops = false): void {
  // A disposer may close the scope, which must then wait for the rest.
  const task = { place: -1 };
  beginWork(scope, task);
  const run = new Disposing(scope, owned, [], stops);
  if (run.underWay) void run.finish(() => keepFailures(scope, run.failures));
  else keepFailures(scope, run.failures);
  endWork(scope, task);
}

export function keepFailures(scope: ScopeState, failures: readonly DisposerFailure[]): void {
  if (!failures.length) return;
  while (scope.closed && outerOf(scope)) scope = outerOf(scope)!;
  const kept = (scope.failures ??= []);
  for (const failure of failures) {
    if (kept.length < MAX_KEPT) kept.push(failure);
    else kept[MAX_KEPT - 1]!.more = (kept[MAX_KEPT - 1]!.more ?? 0) + 1;
  }
  retain(scope);
}

export function disposalFailed({ graph }: Runtime, failures: readonly DisposerFailure[]): ContainerError {
  const { node, error: cause } = failures[0]!;
  const total = failures.reduce((sum, { more = 0 }) => sum + 1 + more, 0);
  const show = ({ node, error }: DisposerFailure): string =>
    `${labelOf(node)}: ${indented(graph.redact(messageOf(error)))}`;
  return new ContainerError(
    'DISPOSAL_FAILED',
    showList(`${count(total, 'disposer')} failed:`, failures, show, total),
    {
      errors: failures.map(({ error }) => error),
      path: keysOf([node.entry]),
      location: locationOf(node),
      cause,
    },
  );
}

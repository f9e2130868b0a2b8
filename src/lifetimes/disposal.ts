// Runs disposers, and keeps their failures until someone can be told.
import { ContainerError } from '../errors/container-error.js';
import { count, indented, messageOf, showList } from '../errors/wording.js';
import { keysOf, labelOf, locationOf } from '../graph/node.js';
import { peek } from '../params/fields.js';
import { dependenciesFirst } from './disposal-order.js';
import type { DisposerCall } from './disposer-calls.js';
import { forgetInit } from './hooks.js';
import { beginWork, endWork, outerOf, retain } from './scope-tree.js';
import {
  running,
  type Disposal,
  type DisposerFailure,
  type Owned,
  type Runtime,
  type ScopeState,
} from './state.js';

/** Failures that nobody awaits are kept for `dispose` to report, but a long run must not fill the heap. */
const MAX_KEPT = 1000;

/** Runs disposers one at a time, dependents first. It starts at once, and goes as far as it can without waiting. */
export class Disposing {
  /** The promise of the disposer that it has stopped at. Whoever awaits that calls `next`. */
  underWay: unknown = undefined;
  /** Set once the current disposer calls `dispose()`. */
  call: DisposerCall | undefined = undefined;
  private current: Disposal | undefined = undefined;
  private readonly stack: Owned[];

  constructor(
    readonly scope: ScopeState,
    owned: Owned[],
    readonly failures: DisposerFailure[],
  ) {
    this.stack = dependenciesFirst(owned);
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
        for (const own of dependenciesFirst(flyweight.owned ?? [])) stack.push(own);
        flyweight.owned = flyweight.leased = undefined;
      }
    }
  }

  /** The current disposer has failed. */
  fail(error: unknown): void {
    this.failures.push({ node: this.current!.node, error });
  }

  async finish(): Promise<void> {
    for (; this.underWay; this.next())
      await Promise.resolve(this.underWay).catch((error) => this.fail(error));
  }

  private run(item: Disposal): void {
    const { instance } = (this.current = item);
    const { runtime } = this.scope;
    // A pool may hand the object to its next owner before the disposer's promise settles.
    runtime.claimed.delete(instance);
    if (item.node.graph !== runtime.graph || runtime.mayInitAgain) forgetInit(instance);

    const outer = running.disposer;
    running.disposer = this;
    try {
      const result = item.close.call(instance);
      if (result instanceof Promise || (result !== instance && typeof peek(result, 'then') === 'function'))
        this.underWay = result;
    } catch (error) {
      this.fail(error);
    }
    running.disposer = outer;
  }
}

/** Disposes what has lost its owner. It starts at once, and `scope` reports its failures on closing. */
export function discard(scope: ScopeState, owned: Owned[]): void {
  beginWork(scope);
  const run = new Disposing(scope, owned, []);
  const end = (): void => {
    keepFailures(scope, run.failures);
    endWork(scope);
  };
  if (run.underWay) void run.finish().then(end);
  else end();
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

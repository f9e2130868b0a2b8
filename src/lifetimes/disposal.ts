// Runs disposers and `stop` hooks.
import { ambientStorage } from '../context/ambient.js';
import { peek } from '../params/fields.js';
import { dependenciesFirst } from './disposal-order.js';
import { forgetInit } from './hooks.js';
import { Report } from './report.js';
import { beginWork, endWork, isListed, outerOf, retain } from './scope-tree.js';
import { ScopeState, type Disposal, type DisposerRun, type Owned, type Work } from './state.js';

/** Failures that nobody awaits are kept for `dispose` to report, but a long-lived app must not fill the heap. */
const MAX_UNREPORTED = 1000;

/** One call of a disposer that has itself called `dispose()`. */
export interface DisposerCall {
  /** The scope that can't finish closing before the disposer has ended. */
  readonly scope: ScopeState;
  /** False once the disposer has ended, or has returned no promise. */
  waiting: boolean;
}

/** The run whose disposer is on the stack. */
export let activeRun: Disposing | undefined;

/** A run of disposers or of `stop` hooks, one at a time. Nothing is called before `advance`. */
export class Disposing implements DisposerRun {
  index = -1;
  underWay: unknown = undefined;
  current: Disposal | undefined = undefined;
  /** Set if the current disposer calls `dispose()`. */
  call: DisposerCall | undefined = undefined;

  constructor(
    readonly scope: ScopeState,
    readonly stack: Owned[],
    /** Takes the failures. After a deadline it is `undefined`, and the scope keeps them. */
    private report: Report | undefined,
    readonly kind: DisposerRun['kind'],
  ) {}

  /** Makes calls until one returns a promise, kept in `underWay`. The caller must await it and advance again. */
  advance(): this {
    const { stack } = this;
    this.underWay = undefined;
    while (!this.underWay) {
      if (this.call) this.call.waiting = false;
      this.call = undefined;
      const item = stack.pop();
      if (!item) break;
      const { flyweight } = item;
      if (!flyweight) {
        this.invoke(item);
      } else if (!--flyweight.holders && flyweight.container.live.delete(flyweight)) {
        // That was the last lease, so what the flyweight owns comes next.
        for (const own of dependenciesFirst(flyweight.owned ?? [])) stack.push(own);
        flyweight.owned = flyweight.leased = undefined;
      }
    }
    return this;
  }

  fail(error: unknown): void {
    (this.report ?? unreportedOf(this.scope)).add({ node: this.current!.node, error });
  }

  /**
   * Awaits the remaining calls, as work that the scope waits for.
   * @param afterWait runs after each awaited call. The next call waits for the promise that it returns, if any
   */
  async finish(onEnd?: () => void, afterWait?: () => Promise<void> | undefined): Promise<void> {
    beginWork(this.scope, this);
    for (; this.underWay; this.advance()) {
      await Promise.resolve(this.underWay).catch((error) => this.fail(error));
      this.underWay = undefined;
      const pause = afterWait?.();
      if (pause) await pause;
    }
    onEnd?.();
    endWork(this.scope, this);
  }

  /** Makes the remaining calls without awaiting any. Their rejections are kept for a later `dispose()`. */
  rush(): void {
    for (; this.underWay; this.advance()) {
      const { node } = this.current!;
      Promise.resolve(this.underWay).catch((error) => unreportedOf(this.scope).add({ node, error }));
    }
  }

  /** Moves the remaining calls to a new, rushed run, since this run's caller still awaits the current call. */
  giveUp(report: Report): void {
    new Disposing(this.scope, this.stack.splice(0), report, this.kind).advance().rush();
    if (isListed(this)) report.takeFrom(this.report);
    this.report = undefined;
    endWork(this.scope, this);
  }

  private invoke(item: Disposal): void {
    const { instance, node } = (this.current = item);
    const { container } = this.scope;
    if (this.kind === 'closing') {
      // Ownership ends now: a pool may hand the object to its next owner before the disposer's promise settles.
      container.claimed.delete(instance, node);
      if (node.graph !== container.graph || container.mayInitAgain) forgetInit(instance);
    }

    const outer = activeRun;
    // eslint-disable-next-line @typescript-eslint/no-this-alias
    activeRun = this;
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
    activeRun = outer;
  }
}

/** Any request may trigger a disposer, so the disposer runs in its instance's scopes, and not the request's. */
function callInOwnScope({ close, instance, scope, builtUnder }: Disposal): unknown {
  // Drop an enclosing disposer's scope, or disposers that trigger each other would grow the list for ever.
  const outer = builtUnder?.scope instanceof ScopeState ? builtUnder.outer : builtUnder;
  return ambientStorage()!.run(scope?.parent && { scope, outer }, () => close.call(instance));
}

/** Calls the disposers, dependents first, until one has to be awaited. */
export function startDisposing(
  scope: ScopeState,
  owned: Owned[],
  report: Report,
  kind: DisposerRun['kind'] = 'closing',
): Disposing {
  return new Disposing(scope, dependenciesFirst(owned), report, kind).advance();
}

/** Disposes items that have lost their owner. Nobody awaits this, so the scope reports failures when it closes. */
export function discard(scope: ScopeState, owned: Owned[], kind?: DisposerRun['kind']): void {
  const report = new Report();
  // A disposer may close the scope, which must then wait for the rest.
  const task = beginCleanup(scope);
  const run = startDisposing(scope, owned, report, kind);
  if (run.underWay) void run.finish(() => keepUnreported(scope, report));
  else keepUnreported(scope, report);
  endWork(scope, task);
}

export function beginCleanup(scope: ScopeState): Work {
  const task: Work = { kind: 'cleanup', index: -1 };
  beginWork(scope, task);
  return task;
}

export function keepUnreported(scope: ScopeState, report: Report): void {
  if (!report.isEmpty) unreportedOf(scope).takeFrom(report);
}

/** The report for failures that nobody awaits: that of the nearest unclosed scope, or else the outermost. */
function unreportedOf(scope: ScopeState): Report {
  while (scope.closed && outerOf(scope)) scope = outerOf(scope)!;
  retain(scope);
  return (scope.unreported ??= new Report(undefined, MAX_UNREPORTED));
}

export function takeUnreported(scope: ScopeState, report: Report): void {
  report.takeFrom(scope.unreported);
  scope.unreported = undefined;
}

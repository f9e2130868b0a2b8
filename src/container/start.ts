// One attempt of `container.start()`: builds the singletons, runs their `start` hooks, and undoes both on failure.
import { closeEach, closingOf } from '../closing/closing.js';
import { aborted, pendingIn, type Signal } from '../closing/deadline.js';
import { dropWork, forceClose, forceStop } from '../closing/force.js';
import { stop, stopAll } from '../closing/stopping.js';
import { unwrapped } from '../graph/node.js';
import { Disposing, keepFailures } from '../lifetimes/disposal.js';
import { cacheLease } from '../lifetimes/flyweight-cache.js';
import {
  alertChildren,
  beginWork,
  endWork,
  idle,
  innermostFirst,
  needsStop,
  noteUse,
} from '../lifetimes/scope-tree.js';
import { BUILDING, EMPTY, readSlot } from '../lifetimes/slots.js';
import {
  running,
  type DisposerFailure,
  type Job,
  type Owned,
  type ScopeState,
  type Service,
  type Slot,
} from '../lifetimes/state.js';
import type { Planner } from '../plan/planner.js';
import { buildSingletons } from './build-singletons.js';
import { assertOpen } from './scope.js';
import { drainsAbove, startServices } from './start-hooks.js';

export class Attempt {
  readonly outcome: Promise<void>;
  isOver = false;
  readonly #drains: number;
  /** Once it is aborted, `#run` does nothing more, since another attempt may have begun. */
  #aborted = false;
  #reject!: (error: unknown) => void;
  readonly #root: ScopeState;
  /** The scopes that are used meanwhile. They may hold what a failure would have it dispose. */
  readonly #used = new Set<ScopeState>();
  readonly #errors: unknown[] = [];
  readonly #failures: DisposerFailure[] = [];
  readonly #started = new Set<Service>();
  /** The clock when it began to build, and the singletons and the number of owned items that were there by then. */
  #since = Infinity;
  #before: { owned: number; unbuilt: readonly Slot[] } | undefined;

  constructor(readonly planner: Planner) {
    this.#root = planner.runtime.root;
    this.#drains = drainsAbove(planner.runtime);
    this.outcome = new Promise((resolve, reject) => {
      this.#reject = reject;
      this.#run()
        .finally(() => (this.isOver = true))
        .then(resolve, reject);
    });
  }

  /** Whether an ancestor has begun to drain since the attempt began. Its remaining `start` hooks are then skipped. */
  get isOvertaken(): boolean {
    return drainsAbove(this.#root.runtime) > this.#drains;
  }

  /** Undoes the attempt without waiting. The outcome then rejects. */
  abort(signal: Signal): Promise<void> {
    if (this.isOver) return this.outcome;
    const root = this.#root;
    const { runtime } = root;
    const scopes = this.#usedScopes();
    const pending = pendingIn([root]);
    const failures = this.#failures;
    const errors = this.#errors.map((error) => ({ error }));
    this.#aborted = this.isOver = true;
    this.#stopWatching();
    for (const { parent, runtime: child } of innermostFirst(scopes))
      if (!parent) forceStop(child.root, child.services, failures);
    forceStop(
      root,
      runtime.services.filter((service) => this.#isOurs(service)),
      failures,
    );
    forceClose(scopes, failures);
    dropWork(root, failures);
    new Disposing(root, this.#takeBuilt(), failures).rush(failures, true);
    this.#reject(aborted('start', signal, pending, [...errors, ...failures.splice(0)], runtime.graph.redact));
    return this.outcome;
  }

  async #run(): Promise<void> {
    const root = this.#root;
    const { runtime } = root;
    // A singleton that is already under way isn't this attempt's to undo.
    const underWay = root.jobs?.filter((job) => job !== undefined) ?? [];
    if (underWay.length) {
      await Promise.all(underWay.map(whenEnded));
      if (this.#aborted) return;
      assertOpen(root);
    }
    const unbuilt = runtime.singletons.filter((singleton) => readSlot(singleton, root) === EMPTY);
    this.#since = running.clock;
    this.#before = { owned: root.owned?.length ?? 0, unbuilt };
    runtime.usedDuringStart = this.#used;
    alertChildren(runtime);
    // A resolve that is under way may yet get this attempt's singletons.
    for (const scope of innermostFirst([root])) if (scope.work?.length) noteUse(runtime, scope);
    try {
      await buildSingletons(this.planner, this.#errors);
      // Closing forgets the services, so it is the definitions that tell whether any hook is due.
      if (runtime.singletons.some(({ node }) => unwrapped(node).settings.start !== undefined))
        await startServices(runtime, this.#started, () => this.#aborted, this.#drains);
    } catch (error) {
      if (!this.#errors.includes(error)) this.#errors.push(error);
      if (!this.#aborted) await this.#rollBack();
      throw error;
    } finally {
      if (!this.#aborted) this.#stopWatching();
    }
  }

  #stopWatching(): void {
    this.#root.runtime.usedDuringStart = undefined;
    this.#root.runtime.rollingBack = false;
  }

  async #rollBack(): Promise<void> {
    const root = this.#root;
    const failures = this.#failures;
    root.runtime.rollingBack = true;
    // Closing the container waits for a step, and reports its failures.
    const step = async (work: () => Promise<unknown>): Promise<void> => {
      if (this.#aborted) return;
      const task = { place: -1 };
      beginWork(root, task);
      await work();
      keepFailures(root, failures.splice(0));
      endWork(root, task);
    };
    const isDue = (service: Service): boolean =>
      !this.#aborted && this.#isOurs(service) && needsStop(service);
    // More may be used or built during each step, and in the moment after the container fell idle.
    const hasMore = (): boolean =>
      !!(root.work?.length || this.#usedScopes().length) || root.runtime.services.some(isDue);
    do {
      for (const scope of this.#usedScopes()) if (!scope.parent) await step(() => stopAll(scope, failures));
      if (root.runtime.services.some(isDue)) await step(() => stop(root, failures, isDue));
      const scopes = innermostFirst(this.#usedScopes());
      await step(() => closeEach(scopes, failures));
      if (!this.#aborted) await idle(root);
    } while (!this.#aborted && hasMore());
    if (!closingOf(root)) await step(() => new Disposing(root, this.#takeBuilt(), failures).finish());
  }

  #isOurs(service: Service): boolean {
    return this.#started.has(service) || service.order > this.#since;
  }

  #usedScopes(): ScopeState[] {
    return [...this.#used].filter((scope) => scope !== this.#root && !scope.closed);
  }

  /** Takes what the attempt has built out of the container. */
  #takeBuilt(): Owned[] {
    const root = this.#root;
    const { runtime } = root;
    if (!this.#before || root.closing) return [];
    const { owned: kept, unbuilt } = this.#before;
    const since = this.#since;
    this.#before = undefined;
    const owned = root.owned?.splice(kept) ?? [];
    if (!kept) root.owned = undefined;
    root.leased = root.owned?.flatMap(({ flyweight }) => flyweight ?? []);
    runtime.services = runtime.services.filter(({ order }) => order <= since);
    const cached = [...runtime.caches.values()].flatMap(({ entries }) => entries.values());
    // A weak flyweight that has been evicted keeps its cache's lease until it is collected.
    for (const flyweight of new Set([...cached, ...runtime.live])) {
      const cache = runtime.caches.get(flyweight.node)!;
      if (flyweight.order > since && (cache.remove(flyweight) || cache.weak))
        owned.push(cacheLease(flyweight));
    }
    for (const singleton of unbuilt) {
      if (root.slots && root.slots[singleton.slot] !== BUILDING) root.slots[singleton.slot] = undefined;
      singleton.instance = undefined;
    }
    return owned;
  }
}

function whenEnded({ wait }: Job): Promise<void> {
  return new Promise((resolve) => {
    // The instance stays out of the promise, which would call its `then`.
    const ended = (): void => resolve();
    wait!.wakeup!.follow(wait!.result!).next(ended, ended);
  });
}

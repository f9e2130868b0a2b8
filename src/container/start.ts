// One attempt of `container.start()`: builds the singletons, runs their `start` hooks, and undoes both on failure.
import { closeEach } from '../closing/closing.js';
import { aborted, type Signal } from '../closing/deadline.js';
import { dropWork, forceClose, forceStop } from '../closing/force.js';
import { pendingIn } from '../closing/holdups.js';
import { containersIn, stop, stopAll } from '../closing/stopping.js';
import { unwrapped } from '../graph/node.js';
import { beginCleanup, keepUnreported, startDisposing, type Disposing } from '../lifetimes/disposal.js';
import { cacheLease } from '../lifetimes/flyweight-cache.js';
import { beginBoot, beginRollback, endBoot } from '../lifetimes/phase.js';
import { Report } from '../lifetimes/report.js';
import { endWork, idle, innermostFirst, needsStop } from '../lifetimes/scope-tree.js';
import { BUILDING, EMPTY, readSlot } from '../lifetimes/slots.js';
import {
  running,
  type Job,
  type Owned,
  type ScopeState,
  type Service,
  type Slot,
} from '../lifetimes/state.js';
import type { Planner } from '../plan/planner.js';
import { buildSingletons } from './build-singletons.js';
import { assertOpen } from './scope.js';
import { stoppingAbove, startServices } from './start-hooks.js';

/** Nothing happens before `begin`. */
export class Attempt {
  outcome!: Promise<void>;
  isOver = false;
  /** After an abort `#run` does nothing more, since another attempt may have begun. */
  #aborted = false;
  #reject!: (error: unknown) => void;
  readonly #root: ScopeState;
  readonly #stoppingAbove: number;
  /** The scopes used during the attempt. They may hold singletons that a rollback disposes. */
  readonly #used = new Set<ScopeState>();
  /** What constructions and `start` hooks have thrown. */
  readonly #errors: unknown[] = [];
  readonly #report = new Report();
  readonly #started = new Set<Service>();
  /** The clock when the attempt began to build. */
  #since = Infinity;
  /** How many items the container owned then, and which singletons it lacked. */
  #before: { owned: number; unbuilt: readonly Slot[] } | undefined;

  constructor(readonly planner: Planner) {
    this.#root = planner.container.root;
    this.#stoppingAbove = stoppingAbove(planner.container);
  }

  begin(): this {
    this.outcome = new Promise((resolve, reject) => {
      this.#reject = reject;
      this.#run()
        .finally(() => (this.isOver = true))
        .then(resolve, reject);
    });
    return this;
  }

  /** Whether an ancestor has begun to stop since the attempt began. The remaining `start` hooks are then skipped. */
  get isOvertaken(): boolean {
    return stoppingAbove(this.#root.container) > this.#stoppingAbove;
  }

  /** Undoes the attempt without waiting. The outcome then rejects. */
  abort(signal: Signal): Promise<void> {
    if (this.isOver) return this.outcome;
    const root = this.#root;
    const report = this.#report;
    const scopes = this.#usedScopes();
    const pending = pendingIn(root);
    const errors = this.#errors.map((error) => ({ error }));
    this.#aborted = this.isOver = true;
    endBoot(root.container);
    for (const child of containersIn(scopes)) forceStop(child, report);
    forceStop(root, report, root.container.services.filter(this.#isOurs));
    forceClose(scopes, report);
    dropWork(root, report);
    this.#disposeBuilt().rush();
    this.#reject(aborted('start', signal, root, [...errors, ...report.take()], pending));
    return this.outcome;
  }

  async #run(): Promise<void> {
    const root = this.#root;
    const { container } = root;
    // Singletons that are already being built finish first, so that a rollback leaves them alone.
    const underWay = root.jobs?.filter((job) => job !== undefined) ?? [];
    if (underWay.length) {
      await Promise.all(underWay.map(whenEnded));
      if (this.#aborted) return;
      assertOpen(root);
    }
    const unbuilt = container.singletons.filter((singleton) => readSlot(singleton, root) === EMPTY);
    this.#since = running.clock;
    this.#before = { owned: root.owned?.length ?? 0, unbuilt };
    beginBoot(container, this.#used);
    try {
      await buildSingletons(this.planner, this.#errors);
      // Closing empties `services`, so only the definitions tell whether a hook was due.
      if (container.singletons.some(({ node }) => unwrapped(node).settings.start !== undefined))
        await startServices(container, this.#started, () => this.#aborted, this.#stoppingAbove);
    } catch (error) {
      if (!this.#errors.includes(error)) this.#errors.push(error);
      if (!this.#aborted) await this.#rollBack();
      throw error;
    } finally {
      if (!this.#aborted) endBoot(container);
    }
  }

  async #rollBack(): Promise<void> {
    const root = this.#root;
    const report = this.#report;
    beginRollback(root.container);
    // The container's `dispose()` waits for each cleanup, and reports its failures.
    const cleanUp = async (work: () => Promise<unknown>): Promise<void> => {
      if (this.#aborted) return;
      const task = beginCleanup(root);
      await work();
      keepUnreported(root, report);
      endWork(root, task);
    };
    const isDue = (service: Service): boolean =>
      !this.#aborted && this.#isOurs(service) && needsStop(service);
    const anyIsDue = (): boolean => root.container.services.some(isDue);
    // More scopes and services may appear during each cleanup, and just after the container falls idle.
    do {
      for (const scope of this.#usedScopes()) if (!scope.parent) await cleanUp(() => stopAll(scope, report));
      if (anyIsDue()) await cleanUp(() => stop(root, report, isDue));
      await cleanUp(() => closeEach(innermostFirst(this.#usedScopes()), report));
      if (!this.#aborted) await idle(root);
    } while (!this.#aborted && (root.work?.length || this.#usedScopes().length || anyIsDue()));
    if (root.phase === 'open') await cleanUp(() => this.#disposeBuilt().finish());
  }

  readonly #isOurs = (service: Service): boolean => this.#started.has(service) || service.order > this.#since;

  #usedScopes(): ScopeState[] {
    return [...this.#used].filter((scope) => scope !== this.#root && !scope.closed);
  }

  #disposeBuilt(): Disposing {
    return startDisposing(this.#root, this.#takeBuilt(), this.#report);
  }

  /** Takes what the attempt has built out of the container. */
  #takeBuilt(): Owned[] {
    const root = this.#root;
    const { container } = root;
    if (!this.#before || root.refusesUse) return [];
    const { owned: kept, unbuilt } = this.#before;
    const since = this.#since;
    this.#before = undefined;
    const owned = root.owned?.splice(kept) ?? [];
    if (!kept) root.owned = undefined;
    root.leased = root.owned?.flatMap(({ flyweight }) => flyweight ?? []);
    container.services = container.services.filter(({ order }) => order <= since);
    const cached = [...container.caches.values()].flatMap(({ entries }) => entries.values());
    // A weak flyweight that has been evicted keeps its cache's lease until it is collected.
    for (const flyweight of new Set([...cached, ...container.live])) {
      const cache = container.caches.get(flyweight.node)!;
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
    // The promise must not get the instance, or it would call the instance's `then`.
    const ended = (): void => resolve();
    wait!.wakeup!.follow(wait!.result!).next(ended, ended);
  });
}

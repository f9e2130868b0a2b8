// What a running container keeps: its scopes, its jobs, and what they own.
import type { Current } from '../context/ambient.js';
import type { Callback } from '../definitions/model.js';
import type { Graph } from '../graph/graph.js';
import type { Node } from '../graph/node.js';
import type { Failure } from '../outcomes/failure.js';
import type { Pending } from '../outcomes/pending.js';
import { Claims } from './claims.js';
import type { Disposing } from './disposal.js';
import type { Flyweight, FlyweightCache } from './flyweight-cache.js';
import type { Wakeup } from './wakeup.js';

/** Something to undo when its owner closes. */
export type Owned = Disposal | Lease;

export interface Disposal {
  readonly node: Node;
  /** Counts up through all that one container builds. */
  readonly order: number;
  readonly instance: unknown;
  /** Called with the instance as `this`. */
  readonly close: () => unknown;
  readonly flyweight: undefined;
  /** The scope that the instance was built in. For a shared instance and its deps, that is the container's own. */
  readonly scope?: ScopeState;
  /** The scopes that were current then. */
  readonly builtUnder?: Current | undefined;
}

/** Keeps a flyweight from being disposed. */
export interface Lease {
  readonly node: Node;
  readonly flyweight: Flyweight;
}

/** A scope or a flyweight. */
export interface Owner {
  owned: Owned[] | undefined;
  /** The flyweights that `owned` has a lease on. One lease each is enough. */
  leased: Flyweight[] | Set<Flyweight> | undefined;
}

/** A built singleton that has a `start` or a `stop` hook. Both are called with the instance as `this`. */
export interface Service {
  readonly node: Node;
  readonly instance: unknown;
  readonly start: (() => unknown) | undefined;
  readonly stop: (() => unknown) | undefined;
  order: number;
  /** Without a `start` hook it is running from the first. */
  state: 'idle' | 'starting' | 'running';
  starting?: Promise<void>;
  /** The latest wait for its `start` hook. */
  task?: Starting;
  readonly flyweight: undefined;
}

/** Something under way in a scope, which closing waits for. `place` is its index in the scope's list, or -1. */
export type Work = Wait | Disposing | Starting | { place: number; startsHooks?: boolean };

export interface Starting {
  place: number;
  readonly service: Service;
  /** Those whose turn comes after it. */
  readonly later: readonly Service[];
  /** Lets `start()` go on without it. */
  giveUp?: () => void;
}

export interface DisposerFailure {
  readonly node: Node;
  readonly error: unknown;
  /** How many more followed it that were not kept. */
  more?: number;
}

/** Where a node's instance or cache is kept. */
export interface Slot {
  readonly node: Node;
  readonly runtime: Runtime;
  /** Its place in a scope's slots, or for a singleton in the container's. */
  readonly slot: number;
  /** A value, or a built singleton while the container is open. Reading it here saves a lookup. */
  instance: unknown;
}

/** What all scopes of one container share. */
export class Runtime {
  readonly root: ScopeState = new ScopeState(this, undefined);
  readonly singletons: Slot[] = [];
  readonly values: Slot[] = [];
  /** A child's scoped slots follow its parent's. */
  scopedSlots: number;
  readonly inputs: Slot[] = [];
  /** Shared with its ancestors, so that it never takes what one of them owns. */
  readonly claimed: Claims;
  readonly caches = new Map<Node, FlyweightCache>();
  /** The flyweights that have something to dispose, whether still cached or only leased. */
  readonly live = new Set<Flyweight>();
  services: Service[] = [];
  /** Set once `dispose` is called, if there is anything to stop first. */
  stopping: Promise<void> | undefined = undefined;
  /** The children that have run `start` hooks while it was draining. They stop before its next `stop` hook. */
  lateChildren: Set<ScopeState> | undefined = undefined;
  /** Whether `init` has run on an object that would need it again after its disposal. */
  mayInitAgain = false;
  /** The scopes that are used while `start` runs. They may hold what a failure would have it dispose. */
  usedDuringStart: Set<ScopeState> | undefined = undefined;
  /** Whether that start has failed, and is being undone. */
  rollingBack = false;
  hasChildren = false;
  /** What `running.upheavals` was when neither it nor an ancestor was last seen to be closing or starting. */
  calmAt = -1;

  constructor(
    readonly graph: Graph,
    readonly onBuild: Callback | undefined,
    readonly parent: Runtime | undefined,
  ) {
    if (parent) parent.hasChildren = true;
    this.scopedSlots = parent?.scopedSlots ?? 0;
    this.claimed = parent?.claimed ?? new Claims();
  }

  /** A cache has taken the instance. A child's value stays a value, or else the claim would outlast the child. */
  claimCached(instance: unknown): void {
    if (!this.parent || !this.claimed.lent?.get(instance as object)) this.claimed.add(instance);
  }
}

/** What is going on, across all containers. */
export const running: {
  /** Counts up through the scopes and the instances that are made. */
  clock: number;
  /** How often a container that has children has begun to close or to start. */
  upheavals: number;
  /** How many resolves. A scope that one of them disposes must wait for it. */
  depth: number;
  /** Which of them, counted from the outermost, is the innermost async one. */
  asyncDepth: number;
  /** The job whose constructor or factory is running, if it re-enters. It waits for a `lazy` call made now. */
  job: Job | undefined;
  /** The run of disposers of which one is running. */
  disposer: Disposing | undefined;
} = { clock: 0, upheavals: 0, depth: 0, asyncDepth: 0, job: undefined, disposer: undefined };

export const CLOSED: Promise<void> = Promise.resolve();

/** A scope, or the container's own. Its lists are made on first use, so an idle one is small. */
export class ScopeState implements Owner {
  slots: unknown[] | undefined = undefined;
  /** By slot, the constructions that are waiting for something. */
  jobs: (Job | undefined)[] | undefined = undefined;
  owned: Owned[] | undefined = undefined;
  leased: Owner['leased'] = undefined;
  /** Only the scopes that have something to close or to finish. Others can be collected. */
  children: ScopeState[] | undefined = undefined;
  /** Its place among its parent's `children`, or -1. */
  place = -1;
  /** The construction that opened it through `scopes()`, and may be waiting for what it resolves. */
  opener: Job | undefined = undefined;
  work: Work[] | undefined = undefined;
  whenIdle: (() => void)[] | undefined = undefined;
  /** The failures of disposals that nobody was awaiting. */
  failures: DisposerFailure[] | undefined = undefined;
  /** Its own closing's disposers, while it waits for one. */
  disposing: Disposing | undefined = undefined;
  /** Set once it refuses use. It is `CLOSED` when that has ended. */
  closing: Promise<void> | undefined = undefined;
  readonly born = ++running.clock;

  constructor(
    readonly runtime: Runtime,
    readonly parent: ScopeState | undefined,
  ) {}

  get closed(): boolean {
    return this.closing === CLOSED;
  }
}

/** One resolve, or the construction of one cached instance, with the transients built for it. */
export class Job {
  /** What it has built or leased so far. It goes to `owner` on success, and is undone on failure. */
  acquired: Owned[] | undefined = undefined;
  done = false;
  /** The first job of the resolve that started it, whose async context it runs in. */
  request: Job | undefined = undefined;
  wait: Wait | undefined = undefined;
  /** What is known only of some jobs, apart so that the usual one is cheap. */
  extra: JobExtra | undefined = undefined;

  constructor(
    readonly scope: ScopeState,
    /** Without one, what it builds is the caller's. */
    readonly owner: Owner | undefined,
    /** The job that started it and waits for it. */
    public parent: Job | undefined,
    /** Whether its constructors may resolve more, so that it must be tracked who waits for it. */
    readonly reenters: boolean,
  ) {
    this.request = parent?.request ?? this;
  }

  waiting(): Wait {
    return (this.wait ??= new Wait(this));
  }

  more(): JobExtra {
    return (this.extra ??= new JobExtra());
  }
}

/** What a job is waiting for, and how others wait for it. */
export class Wait {
  /** Its index in its scope's `work`, or -1. */
  place = -1;
  /** The users' promises, and how many of them haven't settled. Those may still be using what the job has acquired. */
  promised: Pending[] | undefined = undefined;
  promises = 0;
  result: Pending | undefined = undefined;
  /** Where others may wait for that result: what tells other resolves of it, and the slot that it will fill. */
  wakeup: Wakeup | undefined = undefined;
  slot: Slot | undefined = undefined;
  /** On a resolve's first job, the one wakeup of all its scoped instances. */
  scopedWakeup: Wakeup | undefined = undefined;

  constructor(readonly job: Job) {}
}

class JobExtra {
  /** Other jobs that wait for it. */
  waiters: Job[] | undefined = undefined;
  failure: Failure | undefined = undefined;
  /** For a `lazy` call: how many enclose it, and the marker, if it was given no params. */
  lazyDepth = 0;
  marker: Node | undefined = undefined;
  /** The hooks of the singleton that it builds. */
  service: Service | undefined = undefined;
  /** The objects built for flyweights that missed. */
  objects = 0;
}

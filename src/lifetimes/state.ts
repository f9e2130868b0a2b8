// The records that a running container keeps: its scopes, its jobs, and what they own. Other files act on them.
import type { Current } from '../context/ambient.js';
import type { Callback } from '../definitions/model.js';
import type { Graph } from '../graph/graph.js';
import type { Node } from '../graph/node.js';
import type { Failure } from '../outcomes/failure.js';
import type { Pending } from '../outcomes/pending.js';
import type { CacheKey } from '../params/cache-key.js';
import type { KeyMap } from '../params/key-map.js';
import { Claims } from './claims.js';
import type { Report } from './report.js';
import type { Wakeup } from './wakeup.js';

/** The state that all containers share. */
export const running: {
  /** Counts scopes and owned instances as they are made, which orders them by age. */
  clock: number;
  /** How many resolves are on the stack. A scope that is disposed during a resolve must wait for it. */
  depth: number;
  /** What `depth` was in the innermost async resolve. */
  asyncDepth: number;
  /** The job whose constructor or factory is on the stack, if it `reenters`. It waits for a `lazy` call made now. */
  job: Job | undefined;
} = { clock: 0, depth: 0, asyncDepth: 0, job: undefined };

/** What all scopes of one container share. */
export class ContainerState {
  /** The container's own scope, which has its phase and its singletons. */
  readonly root: ScopeState = new ScopeState(this, undefined);
  readonly singletons: Slot[] = [];
  readonly values: Slot[] = [];
  readonly inputs: Slot[] = [];
  /** How many slots a scope has. A child's are numbered after its parent's. */
  scopedSlots: number;
  /** Shared with the ancestors, so that a child never takes over an object that one of them owns. */
  readonly claimed: Claims;
  readonly caches = new Map<Node, SharedCache>();
  /** The flyweights that have something to dispose, whether still cached or only leased. */
  readonly live = new Set<Flyweight>();
  services: Service[] = [];
  /** The children that were started while this container was stopping. They stop before its next `stop` hook. */
  lateChildren: Set<ScopeState> | undefined = undefined;
  /** Whether `init` has run on an object that would need it again after its disposal. */
  mayInitAgain = false;
  hasChildren = false;
  /** Only `phase.ts` changes these three fields. */
  bootPhase: 'idle' | 'starting' | 'rolling back' = 'idle';
  usedDuringStart: Set<ScopeState> | undefined = undefined;
  checkedInEpoch = -1;

  constructor(
    readonly graph: Graph,
    readonly onBuild: Callback | undefined,
    readonly parent: ContainerState | undefined,
  ) {
    if (parent) parent.hasChildren = true;
    this.scopedSlots = parent?.scopedSlots ?? 0;
    this.claimed = parent?.claimed ?? new Claims();
  }

  /** Marks a cached instance as owned. A child's value is left out, since the mark would outlast the child. */
  claimCached(instance: unknown): void {
    if (!this.parent || !this.claimed.lent?.get(instance as object)) this.claimed.add(instance);
  }
}

/** A scope, or a container's own scope, which has no `parent`. Lists are made on first use, to keep it small. */
export class ScopeState implements Owner {
  /** Only `phase.ts` changes it. */
  phase: 'open' | 'stopping' | 'closing' | 'closed' = 'open';
  slots: unknown[] | undefined = undefined;
  /** By slot, the constructions that are waiting for something. */
  jobs: (Job | undefined)[] | undefined = undefined;
  owned: Owned[] | undefined = undefined;
  leased: Owner['leased'] = undefined;
  /** Only the scopes and child containers that have something to close or to finish. Others can be collected. */
  children: ScopeState[] | undefined = undefined;
  /** Its index among the `children` of the scope around it, or -1. */
  index = -1;
  /** The job that opened this scope through `scopes()`, and may be waiting for its resolves. */
  opener: Job | undefined = undefined;
  work: Work[] | undefined = undefined;
  whenIdle: (() => void)[] | undefined = undefined;
  /** The failures of disposers that nobody was awaiting, until a `dispose()` takes them. */
  unreported: Report | undefined = undefined;
  /** The promise of its closing, if the closing has to wait. */
  outcome: Promise<void> | undefined = undefined;
  /** The disposers of its own closing, while one of them is awaited. */
  disposing: DisposerRun | undefined = undefined;
  readonly born = ++running.clock;

  constructor(
    readonly container: ContainerState,
    readonly parent: ScopeState | undefined,
  ) {}

  /** Looks only at this scope's phase. `isClosing` also checks enclosing scopes. */
  get refusesUse(): boolean {
    return this.phase === 'closing' || this.phase === 'closed';
  }

  get closed(): boolean {
    return this.phase === 'closed';
  }
}

/** The part of a plan that says where its instance or its cache is kept. */
export interface Slot {
  readonly node: Node;
  readonly container: ContainerState;
  /** An index into a scope's `slots`, or for a singleton into the container's. */
  readonly slot: number;
  /** A value, or a built singleton while the container is open. Reading it here saves a lookup. */
  instance: unknown;
}

/** A scope or a flyweight. */
export interface Owner {
  owned: Owned[] | undefined;
  /** The flyweights that `owned` has a lease on. One lease each is enough. */
  leased: Flyweight[] | Set<Flyweight> | undefined;
}

/** Something to undo when its owner closes. */
export type Owned = Disposal | Lease;

/** A call of a disposer or of a `stop` hook that has yet to be made. */
export interface Disposal {
  readonly node: Node;
  /** The `clock` when the instance was built. */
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

/** One instance of a flyweight entry, from the start of its construction until its disposal. */
export class Flyweight implements Owner {
  /** The instance; in a weak cache, a `WeakRef` to it. */
  value: unknown = undefined;
  /** Its construction, until that ends. */
  job: Job | undefined = undefined;
  /** The number of leases on it. The cache has the first. */
  holders = 1;
  /** Whether each job that receives it takes a lease. */
  leasable = false;
  owned: Owned[] | undefined = undefined;
  leased: Owner['leased'] = undefined;
  order = 0;
  /** Its neighbours in a ring, by last use. It joins the ring once built, and can't be evicted before. */
  older: Flyweight = this;
  newer: Flyweight = this;

  constructor(
    readonly node: Node,
    readonly key: CacheKey,
    readonly container: ContainerState,
  ) {}
}

/** What closing and a failed `start()` need of a `FlyweightCache`. */
export interface SharedCache {
  readonly entries: KeyMap<Flyweight>;
  readonly weak: boolean;
  remove(flyweight: Flyweight): boolean;
  clear(): void;
}

/** A built singleton that has a `start` or a `stop` hook. Both are called with the instance as `this`. */
export interface Service {
  readonly node: Node;
  readonly instance: unknown;
  readonly start: (() => unknown) | undefined;
  readonly stop: (() => unknown) | undefined;
  order: number;
  /** Without a `start` hook it is running as soon as it is built. */
  state: 'idle' | 'starting' | 'running';
  /** The promise of its `start` hook, and the latest attempt's wait for it. */
  starting?: Promise<void>;
  wait?: StartWait;
  readonly flyweight: undefined;
}

/** Something under way in a scope, which closing waits for. */
export type Work = Wait | DisposerRun | StartWait | Task<'start hooks' | 'cleanup'>;

export interface Task<Kind> {
  readonly kind: Kind;
  /** Its index in its scope's `work`, or -1. */
  index: number;
  /** Called when a deadline passes. `report` takes the failures so far. */
  giveUp?(report: Report): void;
}

/** What a deadline needs of a `Disposing`, which runs either disposers or `stop` hooks. */
export interface DisposerRun extends Task<'closing' | 'stopping'> {
  /** The promise of the `current` call, if that is being awaited. */
  readonly underWay: unknown;
  readonly current: Disposal | undefined;
  /** What remains. The last item comes next. */
  readonly stack: readonly Owned[];
  giveUp(report: Report): void;
}

/** An attempt's wait for one `start` hook. */
export interface StartWait extends Task<'starting'> {
  readonly service: Service;
  /** The services whose turn comes after it. */
  readonly later: readonly Service[];
}

/** One resolve, or the construction of one cached instance, with the transients built for it. */
export class Job {
  /** What it has built or leased so far. It goes to `owner` on success, and is undone on failure. */
  acquired: Owned[] | undefined = undefined;
  done = false;
  /** The first job of the resolve that started this job, in whose async context it runs. */
  request: Job | undefined = undefined;
  wait: Wait | undefined = undefined;
  extra: JobExtra | undefined = undefined;

  constructor(
    readonly scope: ScopeState,
    /** Without an owner, what it builds is the caller's to dispose. */
    readonly owner: Owner | undefined,
    /** The job that started this job and waits for it. */
    public parent: Job | undefined,
    /** Whether its constructors may start resolves. Only then are the jobs that wait for it tracked. */
    readonly reenters: boolean,
  ) {
    this.request = parent?.request ?? this;
  }

  ensureWait(): Wait {
    return (this.wait ??= new Wait(this));
  }

  ensureExtra(): JobExtra {
    return (this.extra ??= new JobExtra());
  }
}

/** What a job is waiting for, and how other jobs wait for it. */
export class Wait {
  readonly kind = 'building';
  index = -1;
  /** One for each user's promise. Until all settle, the user's code may be using what the job has acquired. */
  promised: Pending[] | undefined = undefined;
  unsettled = 0;
  result: Pending | undefined = undefined;
  /** If other resolves may join the job: the wakeup for its result, and the slot that the result fills. */
  wakeup: Wakeup | undefined = undefined;
  slot: Slot | undefined = undefined;
  /** Commits or abandons a shared job once `result` has settled. */
  onSettled: ((this: Wait, failed: boolean, value: unknown) => void) | undefined = undefined;
  /** On a resolve's first job, the one wakeup of all its scoped instances. */
  scopedWakeup: Wakeup | undefined = undefined;

  constructor(readonly job: Job) {}
}

/** The fields that few jobs need. They are kept apart so that the usual job is small. */
class JobExtra {
  /** The jobs that wait for this job, besides its parent. */
  waiters: Job[] | undefined = undefined;
  failure: Failure | undefined = undefined;
  /** For a `lazy` call: how many such calls enclose it, and the marker, if the call has no params. */
  lazyDepth = 0;
  marker: Node | undefined = undefined;
  /** The hooks of the singleton that it builds. */
  service: Service | undefined = undefined;
  /** On a resolve's first job, how many objects were built for flyweights that missed. */
  objects = 0;
}

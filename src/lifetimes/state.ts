// The records that the runtime keeps. Nothing here is visible to users.
import type { Callback } from '../definitions/model.js';
import type { Failure } from '../outcomes/failure.js';
import type { Graph } from '../graph/graph.js';
import type { LazyReach } from './lazy-reach.js';
import type { Node } from '../graph/node.js';
import type { Pending } from '../outcomes/pending.js';
import { Claims } from './claims.js';
import type { Flyweight, FlyweightCache } from './flyweight-cache.js';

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
  leased: Set<Flyweight> | undefined;
}

export interface Mishap {
  readonly node: Node;
  readonly error: unknown;
  /** How many more followed it that were not kept. */
  more?: number;
}

/** What all scopes of one container share. */
export class Runtime {
  readonly root: ScopeState = new ScopeState(this, undefined);
  readonly claimed = new Claims();
  readonly caches = new Map<Node, FlyweightCache>();
  /** The flyweights that have something to dispose, whether still cached or only leased. */
  readonly live = new Set<Flyweight>();
  /** Scoped nodes take the first slots, so a scope's array has no room for singletons. */
  scopedSlots = 0;
  clock = 0;
  /** How many resolves are on the stack. A scope that one of them disposes must wait for it. */
  resolving = 0;
  /** Which of those, counted from the outermost, is the innermost async one. */
  asyncLevel = 0;
  /** For each object, the `init` hooks that have run on it, with the promise of one that is still running. */
  initialised: WeakMap<object, Map<Node, Promise<unknown> | undefined>> | undefined;
  /** Made when the order of disposal is first in question. */
  lazyReach: LazyReach | undefined;
  /** While `start` runs: the scopes used meanwhile, which may hold what it would have to dispose. */
  witnesses: Set<ScopeState> | undefined;

  constructor(
    readonly graph: Graph,
    /** How many constructions of a node make it hot. */
    readonly hotAfter: number,
    /** Whether to generate code for hot nodes. */
    public generates: boolean,
    readonly onBuild: Callback | undefined,
  ) {}
}

/** In a slot: the instance isn't there to read. It is being built, or it is `undefined`. */
export const BUILDING = Symbol();
export const UNDEFINED = Symbol();

/** A scope, or the container's own. Its lists are made on first use, so an idle one is small. */
export class ScopeState implements Owner {
  slots: unknown[] | undefined;
  /** By slot, the constructions that are waiting for something. */
  jobs: (Job | Pending | undefined)[] | undefined;
  owned: Owned[] | undefined;
  leased: Set<Flyweight> | undefined;
  /** Only the scopes that have something to close or to finish. Others can be collected. */
  children: ScopeState[] | undefined;
  /** Its place among its parent's `children`, or -1. */
  place = -1;
  /** The construction that opened it through `scopes()`, and may be waiting for what it resolves. */
  opener: Job | undefined;
  /** The constructions and disposals under way, which closing waits for. */
  busy = 0;
  whenIdle: (() => void)[] | undefined;
  /** The failures of disposals that nobody was awaiting. */
  mishaps: Mishap[] | undefined;
  /** Set once `dispose` is called. It never rejects. */
  closing: Promise<void> | undefined;
  closed = false;
  born = 0;

  constructor(
    readonly runtime: Runtime,
    readonly parent: ScopeState | undefined,
  ) {}
}

/** One resolve, or the construction of one cached instance, with the transients built for it. */
export class Job {
  /** What it has built or leased so far. It goes to `owner` on success, and is undone on failure. */
  bag: Owned[] | undefined;
  /** Whether any step has returned a `Pending`. Until then, no result needs looking at. */
  waiting = false;
  done = false;
  /** What is known only of some jobs, apart so that the usual one is cheap. */
  extra: JobExtra | undefined;

  constructor(
    readonly scope: ScopeState,
    /** Without one, what it builds is the caller's. */
    readonly owner: Owner | undefined,
    /** The job that started it and waits for it. */
    public parent: Job | undefined,
  ) {}

  more(): JobExtra {
    return (this.extra ??= new JobExtra());
  }
}

class JobExtra {
  /** The instance, while others may wait for it. */
  result: Pending | undefined;
  /** The singleton or scoped node whose slot it will fill. */
  held: Node | undefined;
  /** Other jobs that wait for it. */
  waiters: Job[] | undefined;
  /** The users' promises that haven't settled. They may still be using what is in the bag. */
  promises = 0;
  failure: Failure | undefined;
  /** Whether it counts towards its scope's `busy`. */
  counted = false;
  /** For a `lazy` call: how many enclose it, and the marker, if it was given no params. */
  lazyDepth = 0;
  marker: Node | undefined;
  /** The objects built for flyweights that missed. */
  objects = 0;
}

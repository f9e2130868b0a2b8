// What a run did and saw, as a user of the container could record it. Times are positions in the log.
import type { Dep, Params, Recipe, Spec } from './specs.js';

export const NEVER = Infinity;

/** An instance, from the call of its constructor or factory. */
export class Thing {
  /** When its factory and `init` had both finished, well or badly. */
  settled = NEVER;
  /** Whether the container was ever handed it. */
  made = false;
  inits = 0;
  ready = false;
  disposals = 0;
  closing = NEVER;
  closed = NEVER;
  /** The calls in whose async context its constructor, its `init` and its disposer ran. */
  builtIn?: Call;
  initIn?: Call;
  disposedIn?: Call;
  /** The class that built it. `traits` names the mixins on that class, in order. */
  Class?: { traits: string[] };

  constructor(
    readonly name: string,
    readonly born: number,
    readonly spec: Spec,
    readonly role: 'instance' | 'wrapper' | 'given',
    readonly args: any[] = [],
    readonly params?: Params,
  ) {}

  get recipe(): Recipe {
    return this.role === 'wrapper' ? this.spec.wrap! : this.spec;
  }
}

/** An error that the script made a constructor, an `init` or a disposer throw. */
export class Fault extends Error {
  constructor(
    readonly at: number,
    readonly inDisposer: boolean,
  ) {
    super(`fault at ${at}`);
  }
}

export interface Call {
  began: number;
  ended: number;
  value?: any;
  error?: any;
  /** The call in whose async context it was made. The script's own calls have none. */
  madeIn?: Call;
}

/** One run of a `start` or `stop` hook. */
export interface Hook {
  kind: 'start' | 'stop';
  thing: Thing;
  began: number;
  ended: number;
  succeeded: boolean;
  context?: Call;
}

/** One run of a callback that builds nothing. */
export interface Callback {
  kind: 'schema' | 'by' | 'trait' | 'pass';
  spec: Spec;
  context?: Call;
  /** When the call began whose params it was given, if they say. */
  asker?: number;
}

export interface ScopeRecord {
  name: string;
  born: number;
  real: any;
  inputs: Record<string, Thing>;
  /** The scope that opened it, or the instance whose `scopes()` did. The container has neither. */
  from?: ScopeRecord | Thing;
  closes: Call[];
}

export interface Request extends Call {
  /** The scope that was asked, or the instance whose `lazy` was. */
  from: ScopeRecord | Thing;
  dep: Pick<Dep, 'kind' | 'to'>;
  params?: Params;
  sync: boolean;
  /** Made by a constructor or a factory, not by the script. */
  eager?: boolean;
  /** The class that it gave for a key. */
  byClass?: { name: string };
}

export class Trace {
  readonly log: string[] = [];
  readonly things: Thing[] = [];
  readonly values = new Map<Spec, Thing>();
  readonly scopes: ScopeRecord[] = [];
  readonly requests: Request[] = [];
  readonly starts: Call[] = [];
  readonly evictions: { at: number; key: string }[] = [];
  /** Kept out of the log, since the manual doesn't say how often a schema, a `by` or a trait runs. */
  readonly callbacks: Callback[] = [];
  readonly hooks: Hook[] = [];
  /** The runs of async factories that only pass a dep on, and so make no thing. */
  readonly passes: Pick<Thing, 'spec' | 'born' | 'settled'>[] = [];
  readonly faults: Fault[] = [];
  /** The times when no promise had anything left to do, and those when none was even waiting. */
  readonly idle = [0];
  readonly quiet = [0];
  /** When an orderly ending had closed every scope and emptied every cache. */
  emptied = NEVER;

  note(text: string) {
    return this.log.push(text);
  }
}

export const lastBefore = (times: number[], time: number) => times.findLast((at) => at < time) ?? 0;

/** The instances in a value, and all that they were given. */
export function thingsIn(value: unknown): Set<Thing> {
  const things = new Set<Thing>();
  const add = (one: unknown) => {
    if (one instanceof Thing) things.add(one);
    else if (Array.isArray(one)) one.forEach(add);
  };
  add(value);
  for (const { args } of things) add(args);
  return things;
}

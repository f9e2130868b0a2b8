// What a run did and saw, as a user of the container could record it. Times are positions in the log.
import type { Dep, Params, Spec } from './specs.js';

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

  constructor(
    readonly name: string,
    readonly born: number,
    readonly spec: Spec,
    readonly role: 'instance' | 'wrapper' | 'given',
    readonly args: any[] = [],
    readonly params?: Params,
  ) {}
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
}

export class Trace {
  readonly log: string[] = [];
  readonly things: Thing[] = [];
  readonly values = new Map<Spec, Thing>();
  readonly scopes: ScopeRecord[] = [];
  readonly requests: Request[] = [];
  readonly starts: Call[] = [];
  readonly evictions: { at: number; key: string }[] = [];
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
  const among = (values: unknown[]) => values.flat().filter((one) => one instanceof Thing);
  const things = new Set(among([value]));
  for (const { args } of things) for (const arg of among(args)) things.add(arg);
  return things;
}

// What binding gives: a node with its params worked out, and nothing left to refuse.
import { NONE, type Node } from '../graph/node.js';
import type { CacheKey } from '../params/cache-key.js';
import type { Read } from './sources.js';

/** What the field of a `nested` marker describes: one instance, a list, a record, or nothing. */
export type Child = Call | readonly Call[] | KeyedCalls | null | undefined;

export interface KeyedCalls {
  readonly names: readonly PropertyKey[];
  readonly calls: readonly (Call | null)[];
}

export class Call {
  /** For a flyweight, its place in the cache. */
  cacheKey: CacheKey | undefined = undefined;
  /** Under a flyweight: runs the schema again on what it made these params from. */
  parseAgain: (() => unknown) | undefined = undefined;
  /** To ask for a singleton or scoped node: the sources that were read on the way. */
  reads: readonly Read[] | undefined = undefined;
  /** The longest chain of entries, and the objects built, cached ones aside. Creation measures both. */
  depth = -1;
  cost = 0;

  constructor(
    readonly node: Node,
    readonly params?: unknown,
    /** The call that a `ref`, a `select` or a wrap passes on to. */
    readonly inner?: Call,
    /** One for each of the node's `readers`. */
    readonly children?: readonly Child[],
  ) {}
}

/** The calls that params led on to. */
export function callsWithin({ inner, children }: Call): readonly Call[] {
  if (inner) return [inner];
  return (
    children
      ?.flatMap((child) => (child && 'calls' in child ? child.calls : child))
      .filter((call) => !!call) ?? NONE
  );
}

/** The call that the params end at, past every `ref`, `select` and wrap. */
export function leafOf(call: Call): Call {
  while (call.inner) call = call.inner;
  return call;
}

// What binding gives: a node with its params merged and validated.
import type { Node } from '../graph/node.js';
import type { CacheKey } from '../params/cache-key.js';
import type { Read } from './sources.js';

/** What the field of a `nested` marker describes: one instance, a list, a record, or nothing. */
export type Child = Call | readonly Call[] | KeyedCalls | null | undefined;

export interface KeyedCalls {
  readonly names: readonly PropertyKey[];
  readonly calls: readonly (Call | null)[];
}

export class Call {
  /** For a flyweight, its key in the cache. */
  cacheKey: CacheKey | undefined = undefined;
  /** Under a flyweight: runs the schema again on the same input. */
  parseAgain: (() => unknown) | undefined = undefined;
  /** For a singleton or scoped node: the sources that were read on the route to it. */
  reads: readonly Read[] | undefined = undefined;
  /** Set at creation: the longest chain of entries from here, and how many transients one call builds. */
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

/** The calls that this one's params have chosen or described. */
export function callsWithin({ inner, children }: Call): Call[] {
  if (inner) return [inner];
  return (
    children
      ?.flatMap((child) => (child && 'calls' in child ? child.calls : child))
      .filter((call) => !!call) ?? []
  );
}

/** The call that the params end at, past every `ref`, `select` and wrap. */
export function leafOf(call: Call): Call {
  while (call.inner) call = call.inner;
  return call;
}

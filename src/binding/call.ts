// What binding gives: a node with its params worked out, and nothing left to refuse.
import { NONE, type Node } from '../graph/node.js';
import type { CacheKey } from '../params/cache-key.js';

/** What the field of a `nested` marker describes. A record is a call of the marker, with its names as params. */
export type Child = Call | readonly Call[] | null | undefined;

export class Call {
  /** For a flyweight, its place in the cache. */
  cacheKey: CacheKey | undefined = undefined;
  /** Under a flyweight: runs the schema again on what it made these params from. */
  parseAgain: (() => unknown) | undefined = undefined;
  /** The longest chain of entries, and the objects built, cached ones aside. Creation measures both. */
  depth = -1;
  cost = 0;

  constructor(
    readonly node: Node,
    /** To ask for a singleton or scoped node, these are the sources that were read on the way. */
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
  return children?.flatMap((child) => child ?? []) ?? NONE;
}

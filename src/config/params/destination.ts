// Follows params through refs, and through the cases that they choose, to the nodes that validate them.
import { caseFor, expand } from '../../binding/route.js';
import { leadsTo, ONWARD } from '../../graph/edges.js';
import { byOf, type Node } from '../../graph/node.js';
import { fieldOf, merge } from '../../params/fields.js';
import { FileParams } from './file-params.js';

/** Where params end up. */
export interface Destination {
  /** Several, where the params leave the case open. */
  readonly leaves: readonly Leaf[];
  /** The fields that selectors read on the way. */
  readonly fields: readonly string[];
  /** The first of those, which a scalar is short for. */
  readonly shorthand: string | undefined;
  /** Whether a `by` function was passed, which may read any field. */
  readonly computed: boolean;
  /** Whether no case was left open. */
  readonly certain: boolean;
  /** The fields whose value no case has. */
  readonly unmatched: readonly string[];
}

export interface Leaf {
  readonly node: Node;
  /** With what is bound on the way beneath them. */
  readonly params: unknown;
}

/** @param params all the params at `start`, its own included */
export function destinationOf(start: Node, params: unknown): Destination {
  const leaves: Leaf[] = [];
  const fields = new Set<string>();
  const unmatched: string[] = [];
  let [computed, certain] = [false, true];
  const reached = new Map([[start, params]]);
  const sources: Node[] = [];

  for (const [node, given] of reached) {
    const by = byOf(node);
    const { convert } = node.settings;
    const own = node.settings.params;
    const data = merge(
      node === start ? undefined : expand(node, own instanceof FileParams ? own.data : own),
      expand(node, given),
    );
    let onward = convert ? [] : leadsTo(node, ONWARD);
    if (node.paramsSource) sources.push(node.paramsSource);
    if (node.cases) {
      if (typeof by === 'string') fields.add(by);
      else computed = true;
      // What a source gives is not known yet, so neither the default nor a `by` function settles the case.
      const isOpen = sources.some((source) => typeof by !== 'string' || mayGive(source, by));
      const stated = typeof by === 'string' ? fieldOf(data, by) : isOpen ? undefined : attempt(by, data);
      const chosen = stated === undefined ? undefined : caseFor(node, stated);
      const preset = stated === undefined && !isOpen ? node.settings.default : undefined;
      const target = chosen ?? (preset === undefined ? undefined : caseFor(node, preset));
      if (target) onward = [target];
      else certain = false;
      if (!target && stated !== undefined && typeof by === 'string') unmatched.push(by);
    } else if (!onward.length) {
      leaves.push({ node, params: data });
    }
    for (const next of onward) if (!reached.has(next)) reached.set(next, data);
  }
  return { leaves, fields: [...fields], shorthand: [...fields][0], computed, certain, unmatched };
}

/** The `nested` markers that read a field of the node's params. */
export function nestedAt({ readers }: Node, field: string): Node[] {
  return readers.filter(({ target, inner }) => inner && target === field);
}

/** Whether a node's `paramsFrom` may give a field. Only a record says which it gives. */
export function mayGive({ kind, target }: Node, field: PropertyKey): boolean {
  return kind !== 'record' || (target as PropertyKey[]).includes(field);
}

/** A `by` function may well throw on partial params. Where that matters, the graph's check reports it. */
function attempt(by: (params: unknown) => unknown, params: unknown): unknown {
  try {
    return by(params ?? {});
  } catch {
    return undefined;
  }
}

// What a node leads to. This is the only list of the graph's edges: every check, fact and order follows it.
import { NONE, type Node } from './node.js';
import { siteOf } from './site.js';
import { reachable } from './walk.js';

/**
 * | role | the node at the far end |
 * |---|---|
 * | `needed` | is built first, with no params but bound ones |
 * | `onward` | gets the node's params, if the params choose it |
 * | `nested` | gets a field of the node's params, if the params have that field |
 * | `later` | may be built after the node, which then keeps it |
 * | `borrowed` | may be built after the node, and belongs to whichever scope is current |
 */
export type EdgeRole = 'needed' | 'onward' | 'nested' | 'later' | 'borrowed';

export interface EdgeKind {
  readonly name: string;
  readonly role: EdgeRole;
  /** The nodes that this kind of edge leads to from `node`. */
  from(node: Node): readonly Node[];
  /** Where the edge at `index` of `from(node)` is written, for messages. */
  siteAt?(node: Node, index: number): string | undefined;
  /** Set if the edge follows from another node's options, such as a marker's, and not from this node's. */
  readonly isDerived?: true;
}

/** Every kind of edge. */
export const ANY: readonly EdgeKind[] = [
  { name: 'boundSource', role: 'needed', from: (node) => node.boundSources, isDerived: true },
  { name: 'source', role: 'needed', from: (node) => listOf(node.paramsSource), siteAt: () => 'paramsFrom' },
  { name: 'dep', role: 'needed', from: (node) => node.deps, siteAt: siteOf },
  { name: 'nested', role: 'nested', from: (node) => innerOf(node, 'nested') },
  // A marker has no params, so its owner has an edge to the nested target too.
  {
    name: 'nestedField',
    role: 'nested',
    from: ({ readers }) => readers.flatMap(({ inner }) => listOf(inner)),
    isDerived: true,
  },
  { name: 'ref', role: 'onward', from: (node) => innerOf(node, 'ref') },
  { name: 'wrap', role: 'onward', from: (node) => innerOf(node, 'wrap') },
  {
    name: 'case',
    role: 'onward',
    from: ({ cases, fallback }) => (cases ? [...cases.values(), ...listOf(fallback)] : NONE),
  },
  { name: 'lazy', role: 'later', from: (node) => innerOf(node, 'lazy') },
  { name: 'current', role: 'borrowed', from: (node) => innerOf(node, 'current') },
];

/** What must be built before the node. */
export const NEEDED: readonly EdgeKind[] = /* @__PURE__ */ withRole('needed');
/** What an instance of the node is sure to use, at once or later. */
export const CERTAIN: readonly EdgeKind[] = /* @__PURE__ */ withRole('needed', 'later');
/** What the node's own options ask for with no params. */
export const WITHOUT_PARAMS: readonly EdgeKind[] = /* @__PURE__ */ ANY.filter(
  ({ role, isDerived }) => (role === 'needed' || role === 'borrowed') && !isDerived,
);
/** Where the node may pass its params on to. */
export const ONWARD: readonly EdgeKind[] = /* @__PURE__ */ withRole('onward');
/** Where the node may pass its params, or a field of them. */
export const PARAMS: readonly EdgeKind[] = /* @__PURE__ */ withRole('onward', 'nested');
/** What an instance of the node may keep. */
export const KEPT: readonly EdgeKind[] = /* @__PURE__ */ withRole('needed', 'onward', 'nested', 'later');
/** What the node's instance may use, though it is built later. */
export const DEFERRED: readonly EdgeKind[] = /* @__PURE__ */ withRole('later', 'borrowed');
/** What the node's instance gets from the current scope. */
export const BORROWED: readonly EdgeKind[] = /* @__PURE__ */ withRole('borrowed');

export function hasEdge(node: Node, kinds: readonly EdgeKind[]): boolean {
  for (const kind of kinds) if (kind.from(node).length) return true;
  return false;
}

/** The nodes that `node` leads straight to, by these kinds of edge. */
export function leadsTo(node: Node, kinds: readonly EdgeKind[]): Node[] {
  return kinds.flatMap((kind) => kind.from(node));
}

/** These nodes, and all that they lead to by these kinds of edge, nearest first. */
export function reachedFrom(starts: Iterable<Node>, kinds: readonly EdgeKind[]): Set<Node> {
  return reachable(starts, (node) => leadsTo(node, kinds));
}

function withRole(...roles: EdgeRole[]): EdgeKind[] {
  return ANY.filter(({ role }) => roles.includes(role));
}

function innerOf(node: Node, kind: Node['kind']): readonly Node[] {
  return node.kind === kind ? listOf(node.inner) : NONE;
}

function listOf(node: Node | undefined): readonly Node[] {
  return node ? [node] : NONE;
}

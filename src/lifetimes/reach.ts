// Which instances a node's instance may use, by every kind of edge. It decides the order of hooks and disposers, and
// whether a late arrival is one of its factory's own deps.
import { bindingsOf } from '../binding/bindings.js';
import type { Call } from '../binding/call.js';
import { mayLeadTo } from '../binding/edges.js';
import { ANY, BORROWED, DEFERRED, hasEdge, leadsTo, PARAMS } from '../graph/edges.js';
import type { Graph } from '../graph/graph.js';
import { builds, passesOn, type Node } from '../graph/node.js';
import { components, reachable, reversed } from '../graph/walk.js';

/** A strongly connected component: calls that lead to each other. Most groups are a single call. */
export interface Group {
  /** The nodes whose instances count as this group's. */
  readonly nodes: readonly Node[];
  /** The other groups that these calls lead straight to. */
  readonly next: readonly Group[];
  /** Whether it leads to an edge such as `lazy` or `current`. If not, its instances use only older instances. */
  readonly usesNewer: boolean;
  /** Whether it leads to a class or a factory. */
  readonly buildsAny: boolean;
}

const groups = new WeakMap<Call, Group>();
const used = new WeakMap<Node, ReadonlySet<Node> | false>();
const passers = new WeakMap<Graph, Map<Node, Node[]>>();

export function groupOf(node: Node): Group {
  const call = bareOf(node);
  return groups.get(call) ?? findGroups(call);
}

function findGroups(start: Call): Group {
  components(
    [start],
    (call) => edgesOf(call).filter((next) => !groups.has(next)),
    (members) => {
      const next = members.flatMap(edgesOf).flatMap((call) => groups.get(call) ?? []);
      const buildsAny = members.some(({ node }) => builds(node)) || next.some((group) => group.buildsAny);
      // A `current` of an input, as in a logger, gives nothing to dispose.
      const defers = ({ node }: Call): boolean =>
        hasEdge(node, DEFERRED) && (buildsAny || !hasEdge(node, BORROWED));
      const usesNewer = members.some(defers) || next.some((group) => group.usesNewer);
      const nodes = members.filter((call) => call === bareOf(call.node)).map(({ node }) => node);
      const group = { nodes, next, usesNewer, buildsAny };
      for (const call of members) groups.set(call, group);
    },
  );
  return groups.get(start)!;
}

/** These groups, and all that they lead to. */
export function groupsFrom(starts: Iterable<Group>): Set<Group> {
  return reachable(starts, ({ next }) => next);
}

/** The nodes that `node` may use, outside its own cycle, or `false` if all are built before it. */
export function usedBy(node: Node): ReadonlySet<Node> | false {
  let nodes = used.get(node);
  if (nodes !== undefined) return nodes;
  const { usesNewer, next } = groupOf(node);
  nodes = usesNewer && new Set([...groupsFrom(next)].flatMap((group) => group.nodes));
  // A singleton is closed once, so caching its set would only take memory.
  if (node.lifetime !== 'singleton') used.set(node, nodes);
  return nodes;
}

/** Whether the factory of `node` may be given an instance of `other`, in a resolve from `graph`. */
export function mayReceive(node: Node, other: Node, graph: Graph): boolean {
  const given = [...edgesOf(bareOf(node)).map((call) => call.node), ...sourcesAbove(node, graph)];
  return groupsFrom(given.map(groupOf)).has(groupOf(other));
}

/** The `paramsFrom` of each ref, selector and `nested` parent that may pass params on to the node. */
function sourcesAbove(node: Node, from: Graph): Node[] {
  const graphs = from.lineage().filter(({ hasSources }) => hasSources);
  const above = reachable([node], (one) => graphs.flatMap((graph) => passersIn(graph).get(one) ?? []));
  return [...above].flatMap(({ paramsSource }) => paramsSource ?? []);
}

/** For each node, the graph's nodes that pass params straight to it. */
function passersIn(graph: Graph): Map<Node, Node[]> {
  if (!passers.has(graph))
    passers.set(
      graph,
      reversed(graph.nodes, (node) => leadsTo(node, PARAMS)),
    );
  return passers.get(graph)!;
}

function edgesOf(call: Call): Call[] {
  const { node } = call;
  const calls = mayLeadTo(bindingsOf(node.graph), call, ANY);
  // Instances are ordered by node alone, so a call with params leads to its node's bare call too.
  return passesOn(node) || call === bareOf(node) ? calls : [...calls, bareOf(node)];
}

function bareOf(node: Node): Call {
  return bindingsOf(node.graph).bare(node);
}

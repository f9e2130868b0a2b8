// All that a node may come to use, if it leads to a `lazy`. Any other node uses only what is older than it.
import { bindingsOf } from '../binding/bindings.js';
import type { Call } from '../binding/call.js';
import { reachOf } from '../binding/edges.js';
import { components } from '../graph/components.js';
import { passesOn, type Node } from '../graph/node.js';

/** For each call that has been looked at: the members of its cycle, or just itself, if it leads to a `lazy`. */
const cycles = new WeakMap<Call, readonly Call[] | undefined>();
const known = new WeakMap<Node, ReadonlySet<Node> | false>();

/** It leaves out the nodes that lead back to `node`: in a cycle, none has to close before another. */
export function lazyReachOf(node: Node): ReadonlySet<Node> | false {
  let nodes = known.get(node);
  if (nodes !== undefined) return nodes;
  const cycle = cycleOf(bareOf(node));
  nodes = cycle !== undefined && search(cycle);
  // A singleton is asked about once.
  if (node.lifetime !== 'singleton') known.set(node, nodes);
  return nodes;
}

function cycleOf(start: Call): readonly Call[] | undefined {
  const unseen = (calls: Call[]): Call[] => calls.filter((call) => !cycles.has(call));
  const leadsToLazy = (call: Call): boolean =>
    call.node.kind === 'lazy' || edgesOf(call).some((next) => cycles.get(next));
  components(
    unseen([start]),
    (call) => unseen(edgesOf(call)),
    (members) => {
      const cycle = members.some(leadsToLazy) ? members : undefined;
      for (const call of members) cycles.set(call, cycle);
    },
  );
  return cycles.get(start);
}

function search(cycle: readonly Call[]): Set<Node> {
  const reached = new Set(cycle);
  for (const call of reached) for (const next of edgesOf(call)) reached.add(next);
  const nodes = new Set(Array.from(reached, ({ node }) => node));
  for (const call of cycle) if (call === bareOf(call.node)) nodes.delete(call.node);
  return nodes;
}

function edgesOf(call: Call): Call[] {
  const { node } = call;
  const reach = reachOf(bindingsOf(node.graph), call);
  // An instance stands for its node, whichever call built it.
  return passesOn(node) || call === bareOf(node) ? reach : [...reach, bareOf(node)];
}

function bareOf(node: Node): Call {
  return bindingsOf(node.graph).bare(node);
}

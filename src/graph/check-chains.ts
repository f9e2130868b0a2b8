// Cycles, and the limits on depth and on objects.
import { MAX_CHAIN, MAX_OBJECTS } from '../errors/limits.js';
import { reportLoop } from './check-aliases.js';
import { components, loopsIn } from './components.js';
import { tooDeep, type Fault } from './failure.js';
import type { Graph } from './graph.js';
import { builds, labelOf, type Call, type Node } from './node.js';
import { needsOf } from './plan.js';

/** A call's `depth` until it is measured. */
const UNSEEN = -1;
const ENTERED = -2;
const MAX_DESCENT = 200;

export function checkChains(graph: Graph): void {
  const needs = (call: Call): Call[] => needsOf(graph, call);
  const measured: Call[] = [];
  let cached = 0;
  let largest = 0;

  const measure = (call: Call, edges: readonly Call[]): void => {
    const { node } = call;
    let depth = 0;
    let cost = builds(node) ? 1 : 0;
    for (let index = 0; index < edges.length; index++) {
      const need = edges[index]!;
      if (need.depth > depth) depth = need.depth;
      if (need.node.lifetime === 'transient') cost += need.cost;
    }
    if (!node.marker && ++depth === MAX_CHAIN + 1) graph.problems.push(tooDeep(node));
    if (cost > MAX_OBJECTS) {
      graph.problems.push(tooMany(node));
      // Those that need it aren't at fault.
      cost = 0;
    }
    call.depth = depth;
    call.cost = cost;
    if (node.lifetime !== 'transient') cached += cost;
    else if (cost > largest) largest = cost;
    measured.push(call);
  };

  // Plain recursion measures most graphs for a fraction of the cost. It leaves loops and long chains.
  const descend = (call: Call, level: number): boolean => {
    if (call.depth !== UNSEEN) return call.depth !== ENTERED;
    call.depth = ENTERED;
    const edges = needs(call);
    let plain = level < MAX_DESCENT;
    for (let index = 0; plain && index < edges.length; index++) plain = descend(edges[index]!, level + 1);
    if (plain) measure(call, edges);
    return plain;
  };
  graph.nodes.forEach((node) => descend(node.handle, 0));

  const roots = graph.nodes.filter(({ handle }) => handle.depth < 0).map(({ handle }) => handle);
  const openNeeds = (call: Call): Call[] => needs(call).filter((need) => need.depth < 0);
  components(roots, openNeeds, (members, looped) => {
    if (!looped) return measure(members[0]!, needs(members[0]!));
    for (const loop of loopsIn(members, needs))
      reportLoop(
        graph,
        loop.map(({ node }) => node),
      );
  });

  if (cached + largest > MAX_OBJECTS) checkTotals(graph, measured);
}

/** A first resolve also builds every cached instance that it reaches. Few graphs get as far as this. */
function checkTotals(graph: Graph, calls: readonly Call[]): void {
  const needed = new Set(calls.flatMap((call) => needsOf(graph, call)));
  for (const top of calls) {
    if (needed.has(top)) continue;
    const reached = new Set([top]);
    let total = 0;
    for (const call of reached) {
      if (call === top || call.node.lifetime !== 'transient') total += call.cost;
      for (const need of needsOf(graph, call)) reached.add(need);
    }
    if (total > MAX_OBJECTS) graph.problems.push(tooMany(top.node));
  }
}

export function tooMany(node: Node): Fault {
  return {
    code: 'LIMIT_EXCEEDED',
    node,
    text: `resolving ${labelOf(node)} would build more than ${MAX_OBJECTS} objects.`,
    remedy: 'Make the deps that are reached many times singleton or scoped.',
  };
}

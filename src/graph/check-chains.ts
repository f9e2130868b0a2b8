// Cycles, and the limits on depth and on objects.
import { MAX_CHAIN, MAX_OBJECTS } from '../errors/limits.js';
import { reportLoop } from './check-aliases.js';
import { components, loopsIn } from './components.js';
import { tooDeep, type Fault } from './failure.js';
import type { Graph } from './graph.js';
import { builds, labelOf, type Call, type Node } from './node.js';
import { needsOf } from './plan.js';

export function checkChains(graph: Graph): void {
  const needs = (call: Call): Call[] => needsOf(graph, call);
  const measured: Call[] = [];
  let cached = 0;
  let largest = 0;

  const handles = graph.nodes.map((node) => node.handle);
  components(handles, needs, (members, looped, edges) => {
    if (looped) {
      for (const loop of loopsIn(members, needs))
        reportLoop(
          graph,
          loop.map(({ node }) => node),
        );
      return;
    }
    const call = members[0]!;
    const { node } = call;
    let depth = 0;
    let cost = builds(node) ? 1 : 0;
    for (const need of edges) {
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

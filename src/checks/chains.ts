// Cycles, and the limits on depth and on objects.
import type { Bindings } from '../binding/bindings.js';
import type { Call } from '../binding/call.js';
import { needsOf } from '../binding/edges.js';
import { MAX_CHAIN, MAX_OBJECTS } from '../errors/limits.js';
import { builds } from '../graph/node.js';
import { components, loopsIn, reachable } from '../graph/walk.js';
import { tooDeep, tooMany } from '../outcomes/failure.js';
import { reportLoop } from './aliases.js';

/** A call's `depth` until it is measured. */
const UNSEEN = -1;
const ENTERED = -2;
const MAX_DESCENT = 200;

export function checkChains(bindings: Bindings): void {
  const { graph } = bindings;
  let cached = 0;
  let largest = 0;

  const measure = (call: Call, edges: readonly Call[]): void => {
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
      // Report only this node, and not each of its dependents.
      cost = 0;
    }
    call.depth = depth;
    call.cost = cost;
    if (node.lifetime !== 'transient') cached += cost;
    else if (cost > largest) largest = cost;
  };

  // Recursion is quicker than `components`, and measures most graphs. It gives up on loops and long chains.
  const descend = (call: Call, level: number): boolean => {
    if (call.depth !== UNSEEN) return call.depth !== ENTERED;
    call.depth = ENTERED;
    const edges = needsOf(bindings, call);
    const isPlain = level < MAX_DESCENT && edges.every((need) => descend(need, level + 1));
    if (isPlain) measure(call, edges);
    return isPlain;
  };
  const left = bindings.bareCalls.filter((call) => !descend(call, 0));
  if (left.length) measureRest(bindings, left, measure);
  if (cached + largest > MAX_OBJECTS) checkTotals(bindings);
}

function measureRest(
  bindings: Bindings,
  roots: readonly Call[],
  measure: (call: Call, edges: readonly Call[]) => void,
): void {
  const needs = (call: Call): Call[] => needsOf(bindings, call);
  const openNeeds = (call: Call): Call[] => needs(call).filter((need) => need.depth < 0);
  components(roots, openNeeds, (members, looped) => {
    if (!looped) return measure(members[0]!, needs(members[0]!));
    for (const loop of loopsIn(members, needs))
      reportLoop(
        bindings.graph,
        loop.map(({ node }) => node),
      );
  });
}

/** A first resolve also builds every cached instance that it reaches. Only a graph near the limit needs this check. */
function checkTotals(bindings: Bindings): void {
  const needs = (call: Call): Call[] => needsOf(bindings, call);
  // The members of a loop were never measured.
  const calls = [...reachable(bindings.bareCalls, needs)].filter(({ depth }) => depth >= 0);
  const needed = new Set(calls.flatMap(needs));
  for (const top of calls) {
    if (needed.has(top)) continue;
    let total = 0;
    for (const call of reachable([top], needs))
      if (call === top || call.node.lifetime !== 'transient') total += call.cost;
    if (total > MAX_OBJECTS) bindings.graph.problems.push(tooMany(top.node));
  }
}

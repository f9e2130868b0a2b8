// The edges between calls. A selector with bound params leads to one case, not to all, so it is calls
// and not nodes that the checks walk.
import type { Graph } from '../graph/graph.js';
import { hasOneInstance, partsOf, routesOf, type Call, type Node } from '../graph/node.js';

/** What must be built before `call` is. */
export function needsOf(graph: Graph, call: Call): Call[] {
  const { node } = call;
  const needs = new Array<Call>(node.deps.length);
  for (let index = 0; index < needs.length; index++) {
    const dep = node.deps[index]!;
    needs[index] = dep.call ?? graph.plainCalls.get(dep) ?? dep.handle;
  }
  const own = ownCallOf(graph, node) ?? call;
  return own === node.handle ? needs : [...partsOf(own), ...needs];
}

/** That, and whatever it may come to use: through `lazy`, or with params that aren't known yet. */
export function reachOf(graph: Graph, call: Call): Call[] {
  const { node } = call;
  const needs = needsOf(graph, call);
  const open = (ownCallOf(graph, node) ?? call) === node.handle;
  // Where params are known, they have settled the `nested` children and the case.
  if (node.kind === 'nested' || !open) return needs;
  for (const { inner } of node.readers) if (inner) needs.push(inner.handle);
  for (const route of routesOf(node)) needs.push(route.handle);
  return needs;
}

function ownCallOf(graph: Graph, node: Node): Call | undefined {
  return hasOneInstance(node) ? (node.ownCall ?? graph.ownCalls.get(node)) : undefined;
}

/** The singletons that `start` builds: those that an entry leads to with no params but bound ones. */
export function singletonsOf(graph: Graph): Node[] {
  const reached = new Set<Call>();
  for (const node of graph.entries.values()) {
    if (!node.onDemand) reached.add(graph.plainCalls.get(node) ?? graph.chosen.get(node) ?? node.handle);
  }
  const singletons = new Set<Node>();
  for (const call of reached) {
    const { node } = call;
    if (node.lifetime === 'singleton' && node.binding) singletons.add(node);
    if (node.kind === 'lazy') reached.add(node.inner!.handle);
    for (const next of needsOf(graph, call)) reached.add(next);
  }
  return [...singletons];
}

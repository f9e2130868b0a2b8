// The edges between calls. A selector with bound params leads to one case, not to all, so it is calls
// and not nodes that the checks walk.
import { routesOf, type Node } from '../graph/node.js';
import type { Bindings } from './bindings.js';
import { callsWithin, type Call } from './call.js';

/** What must be built before `call` is. */
export function needsOf(bindings: Bindings, call: Call): Call[] {
  const { deps } = call.node;
  const needs = new Array<Call>(deps.length);
  for (let index = 0; index < needs.length; index++)
    needs[index] = bindings.plainCalls.get(deps[index]!)?.call ?? bindings.bare(deps[index]!);
  const own = bindings.ownCalls.get(call.node)?.call ?? call;
  return (own.inner ?? own.children) ? [...callsWithin(own), ...needs] : needs;
}

/** That, and whatever it may come to use: through `lazy`, or with params that aren't known yet. */
export function reachOf(bindings: Bindings, call: Call): Call[] {
  const { node } = call;
  const needs = needsOf(bindings, call);
  const open = (bindings.ownCalls.get(node)?.call ?? call) === bindings.bare(node);
  // Where params are known, they have settled the `nested` children and the case.
  if (node.kind === 'nested' || !open) return needs;
  for (const { inner } of node.readers) if (inner) needs.push(bindings.bare(inner));
  for (const route of routesOf(node)) needs.push(bindings.bare(route));
  return needs;
}

/** The singletons that `start` builds: those that an entry leads to with no params but bound ones. */
export function singletonsOf(bindings: Bindings): Node[] {
  const { graph, plainCalls, chosen } = bindings;
  const reached = new Set<Call>();
  for (const node of graph.entries.values()) {
    if (!node.onDemand) reached.add(plainCalls.get(node)?.call ?? chosen.get(node) ?? bindings.bare(node));
  }
  const singletons = new Set<Node>();
  for (const call of reached) {
    const { node } = call;
    if (node.lifetime === 'singleton' && bindings.boundParams(node)) singletons.add(node);
    if (node.kind === 'lazy') reached.add(bindings.bare(node.inner!));
    for (const next of needsOf(bindings, call)) reached.add(next);
  }
  return [...singletons];
}

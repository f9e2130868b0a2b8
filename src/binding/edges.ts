// The edges between calls. A selector with bound params leads to one case, not to all, so it is calls
// and not nodes that the checks walk.
import { destinationsOf, routesOf, unwrapped, type Node } from '../graph/node.js';
import type { Bindings } from './bindings.js';
import { callsWithin, type Call } from './call.js';

/** What must be built before `call` is. */
export function needsOf(bindings: Bindings, call: Call): Call[] {
  const needs = sureNeedsOf(bindings, call);
  // Until its sources are read, any case may be the one.
  if (bindings.graph.hasSources && sourcesOf(bindings, call.node).length)
    for (const node of destinationsOf(call.node).slice(1)) needs.push(bindings.bare(node));
  return needs;
}

function sureNeedsOf(bindings: Bindings, call: Call): Call[] {
  const { node } = call;
  const deps = bindings.graph.hasSources ? [...sourcesOf(bindings, node), ...node.deps] : node.deps;
  const needs = new Array<Call>(deps.length);
  for (let index = 0; index < needs.length; index++)
    needs[index] = bindings.checkedCall(deps[index]!)?.call ?? bindings.bare(deps[index]!);
  const own = bindings.checkedOwnCall(node)?.call ?? call;
  return (own.inner ?? own.children) ? [...callsWithin(own), ...needs] : needs;
}

/** Its own source, and those that bind it. */
export function sourcesOf(bindings: Bindings, node: Node): Node[] {
  const owners = bindings.boundParams(node)?.sources?.map((step) => step.node) ?? [];
  return [...owners, node].flatMap(({ paramsSource }) => paramsSource ?? []);
}

/** That, and whatever it may come to use: through `lazy`, or with params that aren't known yet. */
export function reachOf(bindings: Bindings, call: Call): Call[] {
  const { node } = call;
  const needs = needsOf(bindings, call);
  const open = (bindings.checkedOwnCall(node)?.call ?? call) === bindings.bare(node);
  // Where params are known, they have settled the `nested` children and the case.
  if (node.kind === 'nested' || !open) return needs;
  for (const { inner } of node.readers) if (inner) needs.push(bindings.bare(inner));
  for (const route of routesOf(node)) needs.push(bindings.bare(route));
  return needs;
}

/** The calls of a graph's own entries, with no params but bound ones. */
export function entryCalls(bindings: Bindings): Call[] {
  const { graph, plainCalls, chosen } = bindings;
  return [...graph.entries.values()]
    .filter((node) => !node.onDemand)
    .map((node) => plainCalls.get(node)?.call ?? chosen.get(node) ?? bindings.bare(node));
}

/** All of the graph's own calls that these are sure to lead to, at once or through `lazy`, if `eager`. */
export function sureCallsFrom(bindings: Bindings, calls: readonly Call[]): Call[] {
  const isEager = (node: Node): boolean => unwrapped(node).settings.eager !== false;
  const reached = new Set(calls);
  for (const call of reached) {
    const { node } = call;
    if (!isEager(node)) continue;
    if (node.kind === 'lazy') reached.add(bindings.bare(node.inner!));
    for (const next of node.graph === bindings.graph ? sureNeedsOf(bindings, call) : []) reached.add(next);
  }
  return [...reached].filter(({ node }) => node.graph === bindings.graph && isEager(node));
}

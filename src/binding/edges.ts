// The graph's edges, as they apply to a call. A selector with bound params leads to one case, not to all, so the
// checks walk calls and not nodes.
import { NEEDED, ONWARD, reachedFrom, type EdgeKind } from '../graph/edges.js';
import type { Node } from '../graph/node.js';
import type { Bindings } from './bindings.js';
import { callsWithin, type Call } from './call.js';

/** The calls that `call` leads to: those that its params have chosen, and those along these kinds of edge. */
export function callsAlong(bindings: Bindings, call: Call, kinds: readonly EdgeKind[]): Call[] {
  const { node } = call;
  const own = bindings.checkedOwnCall(node)?.call ?? call;
  const calls = callsWithin(own);
  for (const { role, from } of kinds) {
    const targets = from(node);
    if (!targets.length) continue;
    // Known params have made their choice. A `nested` marker has no params: its owner's call says what it builds.
    if ((role === 'onward' || role === 'nested') && (node.marker || own !== bindings.bare(node))) continue;
    for (const next of targets)
      calls.push((role === 'needed' && bindings.checkedCall(next)?.call) || bindings.bare(next));
  }
  return calls;
}

/** The same, and every case that a source might choose. */
export function mayLeadTo(bindings: Bindings, call: Call, kinds: readonly EdgeKind[]): Call[] {
  const { node } = call;
  const calls = callsAlong(bindings, call, kinds);
  if (readsSources(node))
    for (const next of reachedFrom([node], ONWARD)) if (next !== node) calls.push(bindings.bare(next));
  return calls;
}

/** What may have to be built before `call` is. */
export function needsOf(bindings: Bindings, call: Call): Call[] {
  return mayLeadTo(bindings, call, NEEDED);
}

export function readsSources({ paramsSource, boundSources }: Node): boolean {
  return paramsSource !== undefined || boundSources.length > 0;
}

// All that a node may come to use, if it leads to a `lazy`. Any other node uses only what is older than it.
import type { Bindings } from '../binding/bindings.js';
import type { Call } from '../binding/call.js';
import { reachOf } from '../binding/edges.js';
import { components } from '../graph/components.js';
import { passesOn, type Node } from '../graph/node.js';

export class LazyReach {
  /** For each call that leads to a `lazy`, the members of its cycle, or just itself. */
  readonly #cycles = new Map<Call, Call[]>();
  readonly #known = new Map<Node, ReadonlySet<Node>>();

  constructor(readonly bindings: Bindings) {
    const { graph } = bindings;
    const edgesOf = (call: Call): Call[] => this.#edgesOf(call);
    const leadsToLazy = (call: Call): boolean =>
      call.node.kind === 'lazy' || edgesOf(call).some((next) => this.#cycles.has(next));
    const calls = graph.nodes.some(({ kind }) => kind === 'lazy')
      ? graph.nodes.map((node) => bindings.bare(node))
      : [];
    components(calls, edgesOf, (members) => {
      if (members.some(leadsToLazy)) for (const call of members) this.#cycles.set(call, members);
    });
  }

  /** It leaves out the nodes that lead back to `node`: in a cycle, none has to close before another. */
  of(node: Node): ReadonlySet<Node> | undefined {
    const known = this.#known.get(node);
    if (known) return known;
    const cycle = this.#cycles.get(this.bindings.bare(node));
    if (!cycle) return undefined;
    const nodes = this.#search(cycle);
    // A singleton is asked about once.
    if (node.lifetime !== 'singleton') this.#known.set(node, nodes);
    return nodes;
  }

  #search(cycle: readonly Call[]): Set<Node> {
    const reached = new Set(cycle);
    for (const call of reached) for (const next of this.#edgesOf(call)) reached.add(next);
    const nodes = new Set(Array.from(reached, ({ node }) => node));
    for (const call of cycle) if (call === this.bindings.bare(call.node)) nodes.delete(call.node);
    return nodes;
  }

  #edgesOf(call: Call): Call[] {
    const { node } = call;
    const reach = reachOf(this.bindings, call);
    const bare = this.bindings.bare(node);
    // An instance stands for its node, whichever call built it.
    return passesOn(node) || call === bare ? reach : [...reach, bare];
  }
}

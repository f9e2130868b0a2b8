// What a boot does: it builds each singleton that an entry is sure to lead to, and validates the params that come from
// sources outside any scope. `start()` and the command's `check` both take this walk.
import { CERTAIN } from '../graph/edges.js';
import { hasOneInstance, NONE, unwrapped, type Node } from '../graph/node.js';
import { reachable } from '../graph/walk.js';
import type { Pending } from '../outcomes/pending.js';
import { Binder, type Policy } from './binder.js';
import type { Bindings } from './bindings.js';
import { leafOf, type Call } from './call.js';
import { callsAlong, readsSources } from './edges.js';
import { bindOwn, policyLike, RESOLVE } from './policies.js';
import type { Route } from './route.js';
import type { ReadSource } from './sources.js';

export class BootWalk {
  readonly #seen = new Set<Node>();

  constructor(readonly bindings: Bindings) {}

  /**
   * The calls that a boot makes, once for each node. If a source chooses a case, call this again from that case.
   * @param starts by default, the graph's own entries
   */
  *from(starts: readonly Call[] = entryCalls(this.bindings)): Generator<Call> {
    const { bindings } = this;
    const isOwnAndEager = ({ node }: Call): boolean =>
      node.graph === bindings.graph && unwrapped(node).settings.eager !== false;
    const needs = (call: Call): readonly Call[] =>
      isOwnAndEager(call) ? callsAlong(bindings, call, CERTAIN) : NONE;
    for (const call of reachable(starts, needs)) {
      const { node } = call;
      if (!isOwnAndEager(call) || this.#seen.has(node)) continue;
      this.#seen.add(node);
      if (node.lifetime === 'singleton' ? bindings.boundParams(node) : readsUnscopedSources(bindings, call))
        yield call;
    }
  }
}

const PARTIAL: Policy = /* @__PURE__ */ policyLike(RESOLVE, { mayBeGivenLater: () => true });

/** The binder for a call that a `BootWalk` gave. */
export function bootBinder(bindings: Bindings, { node }: Call, read: ReadSource): Binder {
  // Unless something needs the entry with no params, a caller may yet give the fields that the sources don't.
  return new Binder(bindings, hasOneInstance(node) || bindings.checkedCall(node) ? RESOLVE : PARTIAL, read);
}

/** Reads the call's sources, and validates its params. */
export function bindAtBoot(binder: Binder, { node, reads }: Call): Call | Pending {
  return hasOneInstance(node)
    ? bindOwn(binder, node, reads)
    : binder.bind(binder.bindings.route(node), undefined);
}

function entryCalls(bindings: Bindings): Call[] {
  const { graph, plainCalls, chosen } = bindings;
  return [...graph.entries.values()]
    .filter((node) => !node.onDemand)
    .map((node) => plainCalls.get(node)?.call ?? chosen.get(node) ?? bindings.bare(node));
}

/** Whether the call's params come from sources, all of which can be read without a scope. */
function readsUnscopedSources(bindings: Bindings, call: Call): boolean {
  const leaf = leafOf(call);
  const { node } = leaf;
  const isUnscoped = ({ sources }: Route): boolean => sources.every(({ fromScope }) => !fromScope);
  if (!readsSources(node)) return false;
  // A singleton or scoped node has a call of its own in the walk.
  if (hasOneInstance(node))
    return leaf === call && bindings.boundParams(node) !== undefined && isUnscoped(bindings.ownRoute(node));
  // A case is validated through its selector, whose params override the case's source.
  const isCase = call.node.onDemand && call.node.key === undefined && !hasOneInstance(call.node);
  return !isCase && isUnscoped(bindings.route(node));
}

// Finds what a scope was still waiting for when its deadline passed, and which keys waited for that.
import type { Name } from '../definitions/model.js';
import { quoteAll, showList } from '../errors/wording.js';
import { keysOf, labelOf, rolesOf, type Node } from '../graph/node.js';
import { reachable } from '../graph/walk.js';
import { innermostFirst } from '../lifetimes/scope-tree.js';
import type { ScopeState, Work } from '../lifetimes/state.js';
import { Pending } from '../outcomes/pending.js';
import { KeyMap } from '../params/key-map.js';

/** A node that is being built, started, stopped or closed. */
interface Holdup {
  readonly node: Node;
  readonly doing: Work['kind'];
  /** The entries whose turn comes later, or the `Pending`s of the node's constructions. */
  readonly waiters: Set<Node | Pending>;
  /** The results of the jobs that it blocks. Its construction may belong to an outer scope, with other waiters. */
  readonly results: Pending[];
}

/** Describes each key that is pending in the scope, or within it. Call it before giving up on their work. */
export function pendingIn(scope: ScopeState): { path: Name[]; text: string } {
  const holdups: Holdup[] = [];
  // Many children may each have a node for one key. Such nodes share a line.
  const known = new KeyMap<Holdup>();
  const note = (node: Node, doing: Work['kind'], waiters: readonly (Node | Pending)[]): Holdup => {
    const id = [doing, node.key ?? node.entry.key, rolesOf(node).join()];
    let holdup = known.get(id);
    if (!holdup) {
      known.set(id, (holdup = { node, doing, waiters: new Set(), results: [] }));
      holdups.push(holdup);
    }
    for (const waiter of waiters) holdup.waiters.add(waiter);
    return holdup;
  };
  for (const { work = [], disposing } of innermostFirst([scope])) {
    for (const one of work.concat(disposing ?? [])) {
      const { kind } = one;
      if (kind === 'building') {
        for (const blocker of blockersOf(one.promised)) note(blocker.node!, kind, [blocker]);
        const blocker = blockerOf(one.result);
        if (blocker) note(blocker.node!, kind, []).results.push(one.result!);
      } else if (kind === 'starting') {
        note(one.service.node, kind, entriesOf(one.later));
      } else if ((kind === 'closing' || kind === 'stopping') && one.underWay) {
        note(one.current!.node, kind, entriesOf(one.stack).reverse());
      }
    }
  }
  return {
    path: keysOf(entriesOf(holdups.slice(0, 1))),
    text: holdups.length ? showList('Still pending:', holdups, showHoldup) : '',
  };
}

function entriesOf(items: readonly { node: Node }[]): Node[] {
  return items.map(({ node }) => node.entry);
}

/**
 * Thousands of scopes may wait for one key, so waiters are followed once, and only for lines that are shown. Each scope
 * may have its own deadline, so an outer scope's construction is walked only backwards, from this scope's results.
 */
function showHoldup({ node, doing, waiters, results }: Holdup): string {
  const nodes: Node[] = [];
  const seen = new Set<Node | Pending>();
  const next = (one: Node | Pending): Pending[] =>
    one instanceof Pending && !seen.has(one) ? one.waiters() : [];
  const follow = (starts: (Node | Pending)[]): void => {
    for (const one of reachable(starts, next)) {
      seen.add(one);
      const waiter = one instanceof Pending ? one.node : one;
      if (waiter) nodes.push(waiter);
    }
  };
  // The keys come in the order of the jobs that wait.
  follow([...blockersOf(results).filter((blocker) => waiters.has(blocker)), ...waiters]);
  for (const result of results) {
    for (const between of unsettledChain(result.awaited, seen).reverse()) nodes.push(between.node!);
    follow([result]);
  }
  const keys = [...new Set(keysOf(nodes))].filter((key) => key !== node.entry.key);
  return `${labelOf(node)} was ${doing}${keys.length ? `, and ${quoteAll(keys)} waited for it` : ''}`;
}

/** The unsettled `Pending`s that have a node, along `awaited` from `pending`. Stops at any in `seen`. */
function unsettledChain(pending: Pending | undefined, seen?: Set<unknown>): Pending[] {
  const chain = [];
  for (; pending && !pending.isSettled && !seen?.has(pending); pending = pending.awaited)
    if (pending.node) chain.push(pending);
  return chain;
}

/** The innermost `Pending` that each of these waits for. Each result has a node. */
export function blockersOf(awaited: readonly Pending[] = []): Pending[] {
  return awaited.flatMap((one) => blockerOf(one) ?? []);
}

function blockerOf(awaited: Pending | undefined): Pending | undefined {
  const deepest = unsettledChain(awaited).pop();
  if (deepest || !awaited || awaited.isSettled) return deepest;
  // The `Pending` of an `init` has no node, so use its nearest waiter that has.
  return [...reachable([awaited], (one) => (one.node ? [] : one.waiters()))].find(({ node }) => node);
}

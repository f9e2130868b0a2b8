// Finds each singleton or shared flyweight that would keep something scoped.
import type { Bindings } from '../binding/bindings.js';
import type { Call } from '../binding/call.js';
import { mayLeadTo } from '../binding/edges.js';
import { nameOf } from '../errors/wording.js';
import { KEPT } from '../graph/edges.js';
import type { Graph } from '../graph/graph.js';
import { builds, isScoped, keysOf, labelOf, NONE, unwrapped, type Node } from '../graph/node.js';
import { append, reachable } from '../graph/walk.js';

/** Searches back from scoped nodes, so a report has the shortest chain and the nearest singleton or flyweight. */
export function checkLifetimes(bindings: Bindings): void {
  const { graph } = bindings;
  const users = new Map<Call, Call[]>();
  /** For each call that leads to something scoped, the next call on the way there. */
  const toward = new Map<Call, Call | undefined>();
  reachable(bindings.bareCalls, (call) => {
    if (isScoped(call.node)) toward.set(call, undefined);
    // An ancestor's singleton has been checked, and leads to nothing scoped.
    if (call.node.lifetime === 'singleton' && call.node.graph !== graph) return NONE;
    const kept = mayLeadTo(bindings, call, KEPT);
    for (const next of kept) append(users, next, call);
    return kept;
  });

  // A shared flyweight, or its wrap, keeps a source's result and not the source. A resolve checks that result.
  const passedThrough = new Set<Call>();
  const isWrapOf = ({ node }: Call, call: Call): boolean => node.kind === 'wrap' && node.inner === call.node;
  const needsAsSourceOnly = (user: Call, call: Call): boolean =>
    user.node.lifetime === 'flyweight' &&
    (call.node === user.node.paramsSource || (passedThrough.has(call) && isWrapOf(user, call))) &&
    mayLeadTo(bindings, user, KEPT).filter((next) => next.node === call.node).length === 1;
  const reported = new Map<Node, Node[]>();
  for (const call of toward.keys()) {
    for (const user of users.get(call) ?? []) {
      if (toward.has(user) && !passedThrough.has(user)) continue;
      if (user.node.lifetime === 'transient' || needsAsSourceOnly(user, call)) {
        if (user.node.flyweight) passedThrough.add(user);
        if (!toward.has(user)) toward.set(user, call);
        continue;
      }
      const chain = [user.node];
      for (let link: Call | undefined = call; link; link = toward.get(link)) chain.push(link.node);
      if (reported.get(user.node)?.includes(chain.at(-1)!)) continue;
      append(reported, user.node, chain.at(-1)!);
      reportCaptive(graph, chain);
    }
  }
}

function reportCaptive(graph: Graph, chain: readonly Node[]): void {
  const node = chain[0]!;
  const kept = chain.at(-1)!;
  const path = keysOf([node.entry, ...chain.slice(1)]);
  const keptAs = kept.kind === 'input' ? 'input' : 'scoped';
  const cure = `${labelOf(node)} ${node.flyweight ? 'a flyweight({ scoped: true })' : 'scoped'}, or pass the ${kept.key === undefined ? 'instance' : nameOf(kept.key)} to its methods.`;
  const sharing = node.flyweight && kept.kind === 'input' && howToShare(chain);
  graph.problems.push({
    code: 'CAPTIVE_DEPENDENCY',
    node,
    path,
    text: `${node.lifetime} ${labelOf(node)} would keep ${keptAs} ${labelOf(kept)} past its scope.`,
    remedy: sharing
      ? `To share an instance for each value of the input, ${sharing}.\nOr make ${cure}`
      : `Make ${cure}`,
  });
}

/** Advice on keying the chain's flyweight by the chain's input, if "paramsFrom" can do that. */
function howToShare(chain: readonly Node[]): string | undefined {
  const flyweight = chain[0]!;
  const definition = unwrapped(flyweight);
  // A wrap, a `ref`'s target and a named constructor have deps that the flyweight's "paramsFrom" can't replace.
  const start = chain.indexOf(definition);
  if (start < 0 || !builds(definition) || flyweight.constructorName !== undefined) return undefined;
  // A marker or a plain `ref` builds nothing, so the advice skips it.
  const isLink = (node: Node): boolean => !node.marker && (node.kind !== 'ref' || !!node.paramsSource);
  const [dep, ...further] = chain.slice(start + 1, -1).filter(isLink);
  if (!dep)
    return flyweight.paramsSource
      ? 'read it from the params that "paramsFrom" gives, and remove it from "deps"'
      : 'take it with "paramsFrom"';
  // A record can't hold a record, so a factory stands for the source, whatever its shape. The ref keeps the
  // old key working for the entry's other users.
  return !further.length && chain.includes(dep.paramsSource!)
    ? `move ${labelOf(dep)} to a new key, and leave its "paramsFrom" on a ref() to that key.\nIn ${labelOf(flyweight)}, add the field dep: factory((p) => p, { paramsFrom: sameSource }) to "paramsFrom", and inject nested('dep', newKey)`
    : undefined;
}

// Params travel through refs and selectors by recursion, so loops and long chains of aliases are cut first.
import { MAX_CHAIN } from '../errors/limits.js';
import { nameOf, showPath } from '../errors/wording.js';
import { leadsTo, ONWARD, reachedFrom } from '../graph/edges.js';
import type { Graph } from '../graph/graph.js';
import { become, isAlias, keysOf, labelOf, type Node } from '../graph/node.js';
import { components, loopsIn } from '../graph/walk.js';
import { tooDeep } from '../outcomes/failure.js';
import { remedyForLoop } from './loop-remedy.js';

/** Returns, for each alias, the length of the longest chain of aliases that starts there. */
export function checkAliases(graph: Graph, aliases: readonly Node[]): Map<Node, number> {
  const onward = (node: Node): Node[] =>
    leadsTo(node, ONWARD).filter((next) => isAlias(next) && next.graph === graph);
  const depths = new Map<Node, number>();
  components(aliases, onward, (members, looped) => {
    const node = members[0]!;
    const depth = onward(node).reduce((most, next) => Math.max(most, depths.get(next) ?? 0), 0) + 1;
    if (looped) for (const loop of loopsIn(members, onward)) reportLoop(graph, loop);
    else if (depth === MAX_CHAIN) graph.problems.push(tooDeep(node));
    depths.set(node, looped ? 0 : depth);
    if (looped || depth % MAX_CHAIN === 0) for (const member of members) cut(graph, member);
  });
  for (const select of aliases) if (select.settings.base) checkBase(graph, select);
  return depths;
}

export function reportLoop(graph: Graph, loop: readonly Node[]): void {
  // Start from a node with a key, so that the path also ends in that key.
  const start = Math.max(
    loop.findIndex((node) => node.key !== undefined),
    0,
  );
  const turned = [...loop.slice(start, -1), ...loop.slice(0, start + 1)];
  const node = turned[0]!;
  const path = keysOf(turned);
  graph.problems.push({
    code: 'CYCLE',
    node,
    path,
    text: `${labelOf(node)} needs itself.`,
    trail: path.length ? `loop: ${showPath(path)}` : undefined,
    remedy: remedyForLoop(loop),
  });
}

function cut(graph: Graph, node: Node): void {
  graph.severed.set(node, leadsTo(node, ONWARD));
  become(node, 'missing', undefined);
}

function checkBase(graph: Graph, select: Node): void {
  const base = select.settings.base as { prototype: object };
  const extendsBase = (object: unknown): boolean =>
    object === base.prototype || Object.prototype.isPrototypeOf.call(base.prototype ?? {}, object as object);
  for (const node of reachedFrom([select], ONWARD)) {
    // What a factory returns can't be known without running it.
    if (node.kind !== 'class' && node.kind !== 'value') continue;
    if (extendsBase(node.kind === 'class' ? node.target.prototype : node.target)) continue;
    const what = node.kind === 'class' ? nameOf(node.target) : 'a value';
    graph.invalid(node, `is ${what}, which doesn't extend ${nameOf(base)}, the base of ${labelOf(select)}.`);
  }
}

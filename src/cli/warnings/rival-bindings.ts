// Warns of a singleton or scoped node that is bound in two ways, where a caller's choice of case decides which.
// Creation allows that, since an app may use only one of the ways.
import { bindingsOf, ownRoute, type BoundParams } from '../../binding/bindings.js';
import { binds, proposedParams, whyDisagrees } from '../../binding/bound-params.js';
import { Route } from '../../binding/route.js';
import type { Graph } from '../../graph/graph.js';
import { isGiven, labelOf, unwrapped, type Node } from '../../graph/node.js';
import { append } from '../../graph/walk.js';
import type { App } from '../app.js';
import type { Finding } from '../findings.js';
import { paramsInDoubt } from '../sources/doubts.js';
import { warning } from './warning.js';
import { waysFrom, type Way } from './ways.js';

/** A way to a node, with the params that the node gets if that way is taken first. */
interface Proposal extends Way {
  readonly bound: BoundParams;
}

export function rivalBindings(app: App): Finding[] {
  // The aliases of a broken graph may form a loop.
  if (app.problems.length) return [];
  return [...proposalsIn(app.graph)].flatMap(([node, proposals]) => rivalryOver(app, node, proposals) ?? []);
}

function rivalryOver(app: App, node: Node, proposals: readonly Proposal[]): Finding | undefined {
  const settled = bindingsOf(node.graph).boundParams(node);
  // Agreement is an equality, so comparing every way with one of them is enough. Prefer a way that binds no
  // params: it is never refused itself, so its conflict shows only if it is taken first.
  const first = proposals.find(({ bound }) => bound.params === undefined) ?? proposals[0]!;
  const bound = settled ?? first.bound;
  const disagrees = ({ route }: Way): boolean => {
    if (!whyDisagrees(route, bound)) return false;
    const starts = [route, first.route].map((one) => one.steps()[0]!.node);
    const doubts = paramsInDoubt(app, [...starts, bound.boundBy ?? node]);
    // A field whose variable is unset may yet agree. Listed with the selectors' fields, it is not compared.
    route.fields = [...route.fields, ...Array.from(doubts ?? [], String)];
    return Boolean(doubts && whyDisagrees(route, bound));
  };
  const second = proposals.find((way) => disagrees(way) || hasStraySource(way, settled));
  if (!second) return undefined;

  const rival = settled ? (settled.boundBy ?? node) : binderOn(first.route, second.route);
  const binder = binderOn(second.route, settled ? settled.route : first.route);
  const outcome = settled
    ? 'The second fails when it is resolved.'
    : 'Whichever is resolved first decides, and the other can fail.';
  const text = `${node.lifetime} ${labelOf(node)} is bound in two ways: by ${labelOf(rival)} and by ${labelOf(binder)}. ${outcome}`;
  const remedy = `For an instance each, make it a flyweight${node.lifetime === 'scoped' ? ' with "scoped: true"' : ''}.`;
  return warning(
    'RIVAL_BINDINGS',
    binder,
    binder.paramsSource ? 'paramsFrom' : 'params',
    `${text}\n${remedy}`,
  );
}

/** By singleton or scoped node, the ways on which the registry binds it or names its case. */
function proposalsIn(graph: Graph): Map<Node, Proposal[]> {
  const proposals = new Map<Node, Proposal[]>();
  // The routes are new ones, so that the container doesn't keep them.
  const starts = graph.nodes.filter(({ key }) => key !== undefined).map((node) => new Route(node));
  const passed = new Set<Node>();
  for (const start of starts) {
    for (const way of waysFrom(start, !start.isOwn)) {
      const { route, given } = way;
      const { node } = route;
      if (node.graph !== graph || isGiven(unwrapped(node))) continue;
      const bound = proposedParams(route, given);
      // A `ref` with a lifetime passes its params on in turn.
      if (node.inner && passed.size < passed.add(node).size)
        starts.push(ownRoute(node, bindingsOf(graph).boundParams(node) ?? bound));
      if (bound.params !== undefined || isSpeltOut(way)) append(proposals, node, { ...way, bound });
    }
  }
  return proposals;
}

/** Whether the registry itself names the last case. A caller can name any case, which alone is no rival binding. */
function isSpeltOut({ route: { up, presets }, lastOpen }: Way): boolean {
  return up !== undefined && (up !== lastOpen || (up.up !== undefined && presets !== undefined));
}

/** Whether the way has a `paramsFrom` that the node isn't bound to, and that has no case left to choose. */
function hasStraySource({ route, lastOpen }: Way, settled: BoundParams | undefined): boolean {
  if (!lastOpen || route.computed) return false;
  const later = route.sources.filter((step) => !lastOpen.sources.includes(step));
  return later.some((step) => !binds(settled, step));
}

/** The alias to name for a route: one that the rival route lacks, and that states params, if there is one. */
function binderOn(route: Route, rival: Route | undefined): Node {
  const nodes = route.steps().map(({ node }) => node);
  const shared = rival?.steps().map(({ node }) => node) ?? [route.node];
  const own = nodes.filter((node) => !shared.includes(node));
  const statesParams = ({ settings, paramsSource }: Node): boolean =>
    (paramsSource ?? settings.params) !== undefined;
  return own.find(statesParams) ?? own[0] ?? nodes[0]!;
}

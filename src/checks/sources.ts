// Settles which singletons and scoped entries take their params from the `paramsFrom` of a `ref` or a `select`.
import { bindingsOf, ownRoute, type Bindings } from '../binding/bindings.js';
import { binds, firstToBind, proposedParams, whyRefused, whyRival } from '../binding/bound-params.js';
import { Route } from '../binding/route.js';
import { stepsFrom } from '../binding/ways.js';
import {
  hasOneInstance,
  isAlias,
  isGiven,
  keysOf,
  labelOf,
  unwrapped,
  wrapsSingle,
  type Node,
} from '../graph/node.js';
import { mayPassToSingle, reachesSingle, reachesSource } from '../graph/reach.js';

export function bindSources(bindings: Bindings): void {
  const { graph } = bindings;
  // In an overlong chain of refs, each ref would get a long route of its own.
  if (graph.problems.some(({ code }) => code === 'LIMIT_EXCEEDED')) return;
  // Make new routes: one that `bindings` caches would keep a step for every case alive.
  const routes = graph.nodes
    .filter(mayBind)
    .flatMap((node) => singlesFrom(hasOneInstance(node) ? ownRoute(node, {}) : new Route(node)))
    // A case is reached through its selector. By itself, a case binds only an entry that it points straight at.
    .filter((route) => route.sources.length && (!route.steps()[0]!.node.onDemand || !route.isChosen));
  // The shortest route binds first, since longer routes pass through it.
  routes.sort((a, b) => a.sources.length - b.sources.length || a.steps().length - b.steps().length);

  // Many routes may pass one faulty ref.
  const reported = new Set<string>();
  for (const route of routes) {
    const { node } = route;
    const rival = bindUnlessRival(bindings, route);
    const text = rival
      ? whyRival(node, bindings.boundParams(node)?.boundBy ?? node, rival)
      : !route.isChosen && whyRefused(route, undefined);
    if (!text) continue;
    const culprit = rival ?? (isGiven(unwrapped(node)) ? node : firstToBind(route));
    if (reported.size === reported.add(`${labelOf(node)} ${labelOf(culprit)}`).size) continue;
    const nodes = route.steps().map((step) => step.node);
    graph.problems.push({ code: 'INVALID_PARAMS', node: nodes[0], path: keysOf(nodes), text });
  }
}

/** Binds the route's node to the route's sources. If it is bound differently, returns the alias at fault. */
function bindUnlessRival(bindings: Bindings, route: Route): Node | undefined {
  const { node, fields } = route;
  const givesMore = ({ kind, target }: Node): boolean =>
    kind !== 'record' || target.some((name) => !fields.includes(name as string));
  // Through a selector, scoped params count as the caller's. Through a `ref`, the captive check refuses them.
  const isCallers = (step: Route): boolean =>
    step.fromScope && node.lifetime === 'singleton' && route.isChosen;
  const sources = route.sources.filter((step) => !isCallers(step) && givesMore(step.node.paramsSource!));
  if (isGiven(unwrapped(node)) || !sources.length) return undefined;

  const bound = bindingsOf(node.graph).bound.get(node);
  const hasOwn = node.key !== undefined && (node.paramsSource ?? node.settings.params) !== undefined;
  if (bound || hasOwn || node.graph !== bindings.graph) {
    // Through a selector, a source that isn't a record might give only the case's name, which is no conflict.
    const isCertain = (step: Route): boolean => !route.isChosen || step.node.paramsSource!.kind === 'record';
    return sources.find((step) => !binds(bound, step) && isCertain(step))?.node;
  }
  bindings.bind(node, { ...proposedParams(route, undefined), boundBy: sources[0]!.node, route, sources });
  node.boundSources = sources.map((step) => step.node.paramsSource!);
  return undefined;
}

/** Whether a route from the node may bind a singleton or scoped node, and doesn't just extend a shorter route. */
function mayBind(start: Node): boolean {
  if (!isAlias(unwrapped(start)) || !reachesSource(start) || !mayPassToSingle(start)) return false;
  let node = start;
  while (node.inner && !node.paramsSource) node = node.inner;
  // A selector that is an entry is walked once, however many refs lead to it.
  return node === start || !node.cases || node.original.onDemand;
}

/** One route from this step to each singleton or scoped node that it may reach. */
function singlesFrom(start: Route): Route[] {
  return stepsFrom(start, (step) => {
    const from = step.step === 'single' && mayPassToSingle(step.node) ? step.through() : step;
    // With no source so far, only a case that passes params on can still meet a source.
    return from.onward(from.sources.length ? reachesSingle : mayPassToSingle);
  }).filter(({ step, node }) => step === 'single' && !wrapsSingle(node));
}

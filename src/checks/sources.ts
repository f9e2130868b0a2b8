// Settles which singletons and scoped entries take their params from the `paramsFrom` of a `ref` or a `select`.
import { bindingsOf, ownRoute, type Bindings } from '../binding/bindings.js';
import { binds, proposedParams, whyRefused, whyRival } from '../binding/bound-params.js';
import { Route } from '../binding/route.js';
import {
  hasOneInstance,
  isAlias,
  isGiven,
  keysOf,
  unwrapped,
  wrapsSingle,
  type Node,
} from '../graph/node.js';
import { mayPassToSingle, reachesSingle, reachesSource } from '../graph/reach.js';

export function bindSources(bindings: Bindings): void {
  const { graph } = bindings;
  // Each link of a chain of refs that is too long would have a long route of its own.
  if (graph.problems.some(({ code }) => code === 'LIMIT_EXCEEDED')) return;
  // These routes are made afresh, since those that `bindings` keeps would keep a route to every case too.
  const routes = graph.nodes
    .filter(mayBind)
    .flatMap((node) => singlesFrom(hasOneInstance(node) ? ownRoute(node, {}) : new Route(node)))
    // A case is reached through its selector. Only one that points straight at an entry binds that by itself.
    .filter((route) => route.sources.length && (!route.steps()[0]!.node.onDemand || !route.isChosen));
  // The innermost binding is the one that all ways to the node share.
  routes.sort((a, b) => a.sources.length - b.sources.length || a.steps().length - b.steps().length);

  const reported = new Set<string>();
  for (const route of routes) {
    const text = bind(bindings, route);
    const path = keysOf(route.steps().map(({ node }) => node));
    if (text && reported.size < reported.add(text).size)
      graph.problems.push({ code: 'INVALID_PARAMS', node: route.steps()[0]!.node, path, text });
  }
}

/** Returns what is wrong, where that doesn't depend on what the sources will give. */
function bind(bindings: Bindings, route: Route): string | undefined {
  const { node, fields } = route;
  const givesMore = ({ kind, target }: Node): boolean =>
    kind !== 'record' || target.some((name) => !fields.includes(name as string));
  // Through a selector, what comes from a scope is the caller's. Through a `ref`, the captive check refuses it.
  const counts = (step: Route): boolean =>
    !(step.fromScope && node.lifetime === 'singleton' && route.isChosen);
  const sources = route.sources.filter((step) => counts(step) && givesMore(step.node.paramsSource!));
  const bound = bindingsOf(node.graph).bound.get(node);
  const own = node.key !== undefined && (node.paramsSource ?? node.settings.params) !== undefined;
  if (!isGiven(unwrapped(node)) && sources.length) {
    const added = sources.filter((step) => !binds(bound, step));
    if (!bound && !own && node.graph === bindings.graph) {
      bindings.bound.set(node, {
        ...proposedParams(route, undefined),
        boundBy: sources[0]!.node,
        route,
        sources,
      });
      node.boundSources = sources.map((step) => step.node.paramsSource!);
    } else {
      // A whole source may give no more than the case's name.
      const certain = added.find((step) => !route.isChosen || step.node.paramsSource!.kind === 'record');
      if (certain) return whyRival(node, bound?.boundBy ?? node, certain.node);
    }
  }
  return route.isChosen ? undefined : whyRefused(route, undefined);
}

/** Whether a way from the node may bind a singleton or scoped node that no shorter way binds alike. */
function mayBind(start: Node): boolean {
  if (!isAlias(unwrapped(start)) || !reachesSource(start) || !mayPassToSingle(start)) return false;
  let node = start;
  while (node.inner && !node.paramsSource) node = node.inner;
  // A selector that is an entry has its ways walked once, however many refs lead to it.
  return node === start || !node.cases || node.original.onDemand;
}

/** The ways from a step to singleton and scoped nodes, one for each. */
function singlesFrom(start: Route): Route[] {
  const routes = new Map([[start.node, start]]);
  for (const route of routes.values()) {
    const onward = route.step === 'single' && mayPassToSingle(route.node) ? route.through() : route;
    const { node, step } = onward;
    const cases = step === 'choose' ? [...node.cases!, [{}, node.fallback] as const] : [];
    // With no source so far, a case that passes nothing on can't be bound by one.
    const isWorthTaking = (target: Node): boolean =>
      onward.sources.length ? reachesSingle(target) : mayPassToSingle(target);
    const names = cases.flatMap(([name, target]) => (target && isWorthTaking(target) ? [name] : []));
    for (const next of step === 'pass' ? [onward.next()] : names.map((name) => onward.case(name)))
      if (next && !routes.has(next.node)) routes.set(next.node, next);
  }
  return [...routes.values()].filter(({ step, node }) => step === 'single' && !wrapsSingle(node));
}

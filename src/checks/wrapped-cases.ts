// Under a wrapped selector, a case that only callers choose binds the entry that it points to, as any case does.
// But a fault in such a binding doesn't stop creation: it fails the resolve that chooses the case.
import { Binder } from '../binding/binder.js';
import { ownRoute, type Bindings } from '../binding/bindings.js';
import { proposedParams } from '../binding/bound-params.js';
import { DRY_RUN } from '../binding/policies.js';
import type { Route } from '../binding/route.js';
import { wrapsSingle, type Node } from '../graph/node.js';
import { append } from '../graph/walk.js';
import { attempt, Pending } from '../outcomes/pending.js';
import { areEqual } from '../params/cache-key.js';
import { SURVEY } from './policies.js';

/** @param chosen the nodes that bound params lead through */
export function bindWrappedCases(bindings: Bindings, chosen: ReadonlySet<Node>): void {
  const { graph, bound } = bindings;
  const routesTo = new Map<Node, Route[]>();
  for (const node of graph.nodes) {
    const isWrappedCase = node.onDemand && node.kind === 'ref' && node.inner && wrapsSingle(node.inner);
    if (!isWrappedCase || chosen.has(node) || node.settings.params === undefined || node.original !== node)
      continue;
    let route = bindings.route(node).next();
    while (wrapsSingle(route.node)) route = route.through().next();
    append(routesTo, route.node, route);
  }

  for (const [node, routes] of routesTo) {
    const hasOwn = (node.paramsSource ?? node.settings.params) !== undefined;
    if (node.onDemand || node.graph !== graph || hasOwn || bound.has(node)) continue;
    const [first, ...others] = routes.map((route) => proposedParams(route, undefined));
    const areAlike = others.every(({ params }) => areEqual(params, first!.params));
    if (!areAlike || !isSound(bindings, ownRoute(node, first!))) continue;
    bindings.bind(node, first!);
    // The entry may be a `ref` that binds another in turn.
    new Binder(bindings, SURVEY).visit(ownRoute(node, first!), undefined);
  }
}

function isSound(bindings: Bindings, route: Route): boolean {
  const binder = new Binder(bindings, DRY_RUN);
  const outcome = attempt(
    () => binder.visit(route, undefined),
    () => undefined,
  );
  return outcome instanceof Pending || (outcome !== undefined && !binder.complaints);
}

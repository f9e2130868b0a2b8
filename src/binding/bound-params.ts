// Params for a node that has one instance: they are bound once, and every other way to it must agree.
import { compact } from '../errors/container-error.js';
import { isGiven, labelOf, unwrapped, type Node } from '../graph/node.js';
import { agrees } from '../params/cache-key.js';
import { fieldOf, merge, without } from '../params/fields.js';
import type { Bindings, BoundParams } from './bindings.js';
import { Route, withOwnParams } from './route.js';

/** Why the singleton or scoped node at the end of `route` can't take these params, if it can't. */
export function whyRefused(bindings: Bindings, route: Route, given: unknown): string | undefined {
  const { node, fields, computed } = route;
  const hasExtra = !computed && without(given, fields) !== undefined;
  if (route.agreed && !hasExtra) return undefined;
  const bare = unwrapped(node);
  const subject = (): string => `${isGiven(bare) ? bare.kind : node.lifetime} ${labelOf(node)}`;
  const params = boundOn(route);
  if (isGiven(bare)) {
    const unwanted = hasExtra || (params !== undefined && !fields.length && !computed);
    // A replacement lets pass the params that were meant for what it replaced.
    if (unwanted && !bare.source) return `${subject()} takes no params.`;
  } else if (hasExtra) {
    return `${subject()} takes bound params only. Bind them, or make it a flyweight.`;
  } else if (params !== undefined) {
    const rival = rivalOf(node, bindings.boundParams(node), params);
    const own = sourceOn(route) ?? route.steps()[0]!.node;
    const ways = rival && `by ${labelOf(rival)} and by ${labelOf(own)}`;
    if (ways) return `${subject()} is bound in two ways: ${ways}. For an instance each, make it a flyweight.`;
  }
  route.agreed = bindings.boundParams(node) !== undefined;
  return undefined;
}

/** What the node is to be built with, if this is the first way to it. */
export function proposedParams(route: Route, given: unknown): BoundParams {
  const { node } = route;
  if (isGiven(unwrapped(node))) return {};
  const params = boundOn(route);
  const all = merge(route.presets, merge(route.bound, given));
  // Whatever is kept here serves every caller, so it mustn't be one caller's own value.
  const keepsChoice = (params !== undefined && given === undefined) || (node.onDemand && !route.fellBack);
  const choice = keepsChoice ? route.fields.map((field) => [field, fieldOf(all, field)] as const) : [];
  const source = params === undefined ? undefined : sourceOn(route);
  return { params, source, choice: compact(Object.fromEntries(choice)) };
}

/** The way to build the node with those params. */
export function ownRoute(node: Node, { params, choice = {} }: BoundParams, up?: Route): Route {
  const fields = Object.keys(choice);
  return Object.assign(new Route(node, up, fields.length ? merge(choice, params) : params, true), { fields });
}

/** What the route binds, without the fields that choose cases, and without what is meant for another case. */
function boundOn(route: Route): unknown {
  if (!route.switched) return without(route.bound, route.fields);
  const steps = route.steps();
  const meant = steps.slice(steps.indexOf(route.switched), -1);
  return without(
    meant.reduce<unknown>((over, { node }) => withOwnParams(node, over), undefined),
    route.fields,
  );
}

function sourceOn(route: Route): Node | undefined {
  return route.steps().find(({ node }) => node.settings.params)?.node;
}

/** Who has bound the node to something else than `params`. */
function rivalOf(node: Node, bound: BoundParams | undefined, params: unknown): Node | undefined {
  const own = node.settings.params;
  const whole = merge(own, params);
  if (bound) {
    const settled = merge(own, bound.params);
    return agrees(settled, whole) && agrees(whole, settled) ? undefined : (bound.source ?? node);
  }
  // A case's own params are defaults under its selector's. An entry's own are what its dependents expect.
  return node.key === undefined || agrees(whole, own) ? undefined : node;
}

// Params for a node that has one instance: they are bound once, and every other route to the node must agree.
import { compact } from '../errors/container-error.js';
import { isGiven, labelOf, unwrapped, type Node } from '../graph/node.js';
import { agrees, areEqual } from '../params/cache-key.js';
import { fieldOf, merge, without, type Fields } from '../params/fields.js';
import { hasMoreThan } from '../params/selector-fields.js';
import { bindingsOf, type BoundParams } from './bindings.js';
import { expand, isSameStep, type Route } from './route.js';
import { isFromScope, sourceLabel, type Read, type Reads } from './sources.js';

/** Why the singleton or scoped node at the end of `route` can't take these params, if it can't. */
export function whyRefused(route: Route, caller: unknown, reads?: Reads): string | undefined {
  const { node, fields, computed } = route;
  const hasExtra = !computed && hasMoreThan(caller, fields);
  if (route.agreed && !hasExtra && !reads) return undefined;
  const definition = unwrapped(node);
  if (isGiven(definition)) {
    const isUnwanted =
      hasExtra || (!route.isChosen && (route.sources.length || boundOn(route) !== undefined));
    // A replacement ignores the params that were meant for the entry that it replaced.
    return isUnwanted && !definition.contribution
      ? `${definition.kind} ${labelOf(node)} takes no params.`
      : undefined;
  }
  const scoped = !computed && node.lifetime === 'singleton' && scopedRead(route, reads);
  const cure = scoped
    ? `Those from ${sourceLabel(scoped.route.node.paramsSource!)} need a scope${scoped.usedScope ? ', through current()' : ''}. Make it scoped.`
    : hasExtra && 'Bind them, or make it a flyweight.';
  if (cure) return `${node.lifetime} ${labelOf(node)} takes bound params only. ${cure}`;
  const bound = bindingsOf(node.graph).boundParams(node);
  // A source that doesn't bind the node may choose it as a case, but add no params.
  const stray = !computed && reads?.find((read) => !binds(bound, read.route) && addsParams(route, read));
  if (stray) return whyRival(node, bound?.boundBy ?? node, stray.route.node);
  return route.agreed ? undefined : whyDisagrees(route, bound);
}

/** Why the params that the route binds don't agree with `bound`, if they don't. */
export function whyDisagrees(route: Route, bound: BoundParams | undefined): string | undefined {
  const { node } = route;
  const params = boundOn(route);
  if (params === undefined) return undefined;
  // After a conversion, check the step before it, which has the params that the user wrote.
  const written = !bound && route.up?.step === 'convert' ? route.up : route;
  const isFromChild =
    boundOn(written, (step) => (isInside(step, node) ? undefined : ownParams(step))) !== undefined;
  const rival = isFromChild ? node : rivalOf(route, bound, params);
  return rival && whyRival(node, rival, firstToBind(route));
}

/** The outermost node on the route that has `params`. */
export function firstToBind(route: Route): Node {
  const nodes = route.steps().map(({ node }) => node);
  return nodes.find(({ settings }) => settings.params !== undefined) ?? nodes[0]!;
}

export function whyRival(node: Node, rival: Node, newcomer: Node): string {
  const subject = `${node.lifetime} ${labelOf(node)}`;
  return newcomer.original.graph === node.graph
    ? `${subject} is bound in two ways: by ${labelOf(rival)} and by ${labelOf(newcomer)}. For an instance each, make it a flyweight.`
    : `${subject} belongs to another container, so ${labelOf(newcomer)} can't bind its params. Register it again in the child, with each ref or selector on the way to it.`;
}

/** The params to bind the node to, if this is the first route to reach it. */
export function proposedParams(route: Route, given: unknown, params: unknown = boundOn(route)): BoundParams {
  const { node } = route;
  if (isGiven(unwrapped(node))) return {};
  const all = route.merged(given);
  const steps = route.steps();
  const own = steps.filter((step) => isInside(step, node));
  // All callers share the instance, so `choice` must not hold one caller's own value, or a child container's.
  const keepsChoice = (params !== undefined && given === undefined) || (node.onDemand && !route.fellBack);
  // A name that led to a fallback may be arbitrary text from the child.
  const fellBack = (field: string): boolean =>
    steps.some((step) => step.up && choosesBy(step.up, field) && step.node === step.up.node.fallback);
  const isForeign = (field: string): boolean =>
    own.length < steps.length && (fellBack(field) || !own.some((step) => choosesBy(step, field)));
  const fields = keepsChoice ? route.fields.filter((field) => !isForeign(field)) : [];
  return {
    params,
    boundBy: params === undefined ? undefined : own.find((step) => step.node.settings.params)?.node,
    choice: pick(all, fields),
  };
}

/** Whether the step was written in the container that has the node, and not in a child. */
function isInside(step: Route, node: Node): boolean {
  return step.node.original.graph === node.graph;
}

function choosesBy({ step, by }: Route, field: string): boolean {
  return step === 'choose' && by === field;
}

/** The first read that came from a scope and gives the node more than the fields that choose it. */
export function scopedRead(route: Route, reads: readonly Read[] | undefined): Read | undefined {
  return reads?.find((read) => isFromScope(read) && addsParams(route, read));
}

/** The fields of a source's layer that name cases, from the source's step to the end of the route. */
export function choosingFields(route: Route, step: Route, layer: unknown): Fields {
  return pick(layer, route.fellBack ? [] : route.fields.slice(step.fields.length));
}

function pick(params: unknown, fields: readonly string[]): Fields {
  return compact(Object.fromEntries(fields.map((field) => [field, fieldOf(params, field)])));
}

/** The params of a node that is bound by sources, given their `reads`. */
export function withLayers({ route, sources }: BoundParams, reads: readonly Read[]): BoundParams {
  const all = route!.paramsForSingle((step) => merge(ownParams(step), reads[sources!.indexOf(step)]?.layer));
  const params = without(all, route!.fields);
  const chosen = merge(all, reads[0]!.caller);
  const { choice } = proposedParams(route!, chosen, params);
  return { params: params === undefined ? undefined : all, choice, sources };
}

/** What the route binds, without the fields that choose cases. */
export function boundOn(route: Route, paramsOf: (step: Route) => unknown = ownParams): unknown {
  // A conversion of bound params has no step that binds them.
  if (route.up?.step === 'convert') return paramsOf === ownParams ? route.bound : undefined;
  return without(route.paramsForSingle(paramsOf), route.fields);
}

/** The params that a step states. On a route's first step they include what the node is bound to. */
function ownParams({ node, up, restarts, bound }: Route): unknown {
  return up && !restarts ? expand(node, node.settings.params) : bound;
}

/** Whether the step's source is one of those that the node is bound to. */
export function binds(bound: BoundParams | undefined, step: Route): boolean {
  return bound?.sources?.some((other) => isSameStep(other, step)) === true;
}

function addsParams(route: Route, read: Read): boolean {
  return boundOn(route, (step) => (step === read.route ? read.layer : undefined)) !== undefined;
}

/** The node that has already bound the route's node to different params, if any. */
function rivalOf({ node, fields }: Route, bound: BoundParams | undefined, params: unknown): Node | undefined {
  const own = node.settings.params;
  const whole = merge(own, params);
  // A selector may override a case's own params. An entry's own params are fixed, since dependents expect them.
  if (node.key !== undefined && node.paramsSource) return node;
  if (!bound) return node.key === undefined || agrees(whole, own) ? undefined : node;
  // A field that only chooses a case on this route may be one of the params on another.
  const ours = without(whole, fields);
  const settled = without(merge(own, bound.params), fields);
  return areEqual(settled, ours) ? undefined : (bound.boundBy ?? node);
}

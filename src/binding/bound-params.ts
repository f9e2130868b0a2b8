// Params for a node that has one instance: they are bound once, and every other way to it must agree.
import { compact } from '../errors/container-error.js';
import { isGiven, labelOf, unwrapped, type Node } from '../graph/node.js';
import { agrees, areEqual } from '../params/cache-key.js';
import { fieldOf, merge, without, type Fields } from '../params/fields.js';
import { hasMoreThan } from '../params/selector-fields.js';
import { bindingsOf, type BoundParams } from './bindings.js';
import { caseFor, expand, isSameStep, type Route } from './route.js';
import { isFromScope, sourceLabel, type Read } from './sources.js';

/** Why the singleton or scoped node at the end of `route` can't take these params, if it can't. */
export function whyRefused(route: Route, caller: unknown, reads?: readonly Read[]): string | undefined {
  const { node, fields, computed } = route;
  const hasExtra = !computed && hasMoreThan(caller, fields);
  if (route.agreed && !hasExtra && !reads) return undefined;
  const bare = unwrapped(node);
  const bound = bindingsOf(node.graph).boundParams(node);
  if (isGiven(bare)) {
    const unwanted =
      hasExtra || (!fields.length && !computed && (route.sources.length || boundOn(route) !== undefined));
    // A replacement lets pass the params that were meant for what it replaced.
    if (unwanted && !bare.contribution) return `${bare.kind} ${labelOf(node)} takes no params.`;
  } else {
    // A source that doesn't bind the node may only choose it.
    const stray = computed
      ? undefined
      : reads?.find((read) => !binds(bound, read.route) && addsParams(route, read));
    const scoped = !computed && node.lifetime === 'singleton' && scopedRead(route, reads);
    const cure = scoped
      ? `Those from ${sourceLabel(scoped.route.node.paramsSource!)} need a scope${scoped.usedScope ? ', through current()' : ''}. Make it scoped.`
      : hasExtra && 'Bind them, or make it a flyweight.';
    if (cure) return `${node.lifetime} ${labelOf(node)} takes bound params only. ${cure}`;
    const why = stray
      ? whyRival(node, bound?.boundBy ?? node, stray.route.node)
      : !route.agreed && whyDisagrees(route, bound);
    if (why) return why;
  }
  route.agreed = bound !== undefined;
  return undefined;
}

export function whyDisagrees(route: Route, bound: BoundParams | undefined): string | undefined {
  const { node } = route;
  const params = boundOn(route);
  if (params === undefined) return undefined;
  const source =
    route.steps().find(({ node }) => node.settings.params !== undefined)?.node ?? route.steps()[0]!.node;
  // What is converted was bound before the conversion.
  const way = !bound && route.up?.step === 'convert' ? route.up : route;
  const isOutside =
    boundOn(way, (step) => (isInside(step, node) ? undefined : ownParams(step))) !== undefined;
  const rival = isOutside ? node : rivalOf(route, bound, params);
  return rival && whyRival(node, rival, source);
}

export function whyRival(node: Node, rival: Node, source: Node): string {
  const subject = `${node.lifetime} ${labelOf(node)}`;
  return source.original.graph === node.graph
    ? `${subject} is bound in two ways: by ${labelOf(rival)} and by ${labelOf(source)}. For an instance each, make it a flyweight.`
    : `${subject} belongs to another container, so ${labelOf(source)} can't bind its params. Register it again in the child, with each ref or selector on the way to it.`;
}

/** What the node is to be built with, if this is the first way to it. */
export function proposedParams(route: Route, given: unknown, params: unknown = boundOn(route)): BoundParams {
  const { node } = route;
  if (isGiven(unwrapped(node))) return {};
  const all = mergedAt(route, given);
  const steps = route.steps();
  const own = steps.filter((step) => isInside(step, node));
  // The choice serves every caller, so it mustn't hold one caller's own value, or anything of a child's.
  const keepsChoice = (params !== undefined && given === undefined) || (node.onDemand && !route.fellBack);
  // A name that a fallback took may be any text of the child's.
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

/** All the params that have come this far, with the fields that chose cases. */
export function mergedAt({ presets, bound }: Route, given: unknown): unknown {
  return merge(presets, merge(bound, given));
}

/** Whether the step was written in the container that has the node, and not in a child. */
function isInside(step: Route, node: Node): boolean {
  return step.node.original.graph === node.graph;
}

function choosesBy({ step, by }: Route, field: string): boolean {
  return step === 'choose' && by === field;
}

/** A source from a scope that gives the node more than the fields that choose it. */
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

/** The params of a node that sources bind, now that those have been read. */
export function withLayers({ route, sources }: BoundParams, reads: readonly Read[]): BoundParams {
  const all = meantFor(route!, (step) => merge(ownParams(step), reads[sources!.indexOf(step)]?.layer));
  const params = without(all, route!.fields);
  const chosen = merge(all, reads[0]!.caller);
  const { choice } = proposedParams(route!, chosen, params);
  return { params: params === undefined ? undefined : all, choice, sources };
}

/** What the route binds, without the fields that choose cases. */
export function boundOn(route: Route, paramsOf: (step: Route) => unknown = ownParams): unknown {
  // A conversion of bound params has no step that binds them.
  if (route.up?.step === 'convert') return paramsOf === ownParams ? route.bound : undefined;
  return without(meantFor(route, paramsOf), route.fields);
}

/** Merges what each step binds, and leaves out what names another case than the route takes. */
function meantFor(route: Route, paramsOf: (step: Route) => unknown): unknown {
  const all = route.steps();
  const steps = all.slice(
    Math.max(
      all.findLastIndex(({ restarts }) => restarts),
      0,
    ),
  );
  return steps.slice(0, -1).reduce<unknown>((outer, step, at) => {
    const { node, by } = step;
    const isForThis = (params: unknown): boolean => {
      const name = step.step === 'choose' && typeof by === 'string' ? fieldOf(params, by) : undefined;
      return name === undefined || caseFor(node, name) === steps[at + 1]!.node;
    };
    const own = paramsOf(step);
    return [merge(own, expand(node, outer)), own].find(isForThis);
  }, undefined);
}

/** The first step of a node's own route has what it is bound to as well. */
function ownParams({ node, up, restarts, bound }: Route): unknown {
  return up && !restarts ? expand(node, node.settings.params) : bound;
}

export function binds(bound: BoundParams | undefined, step: Route): boolean {
  return bound?.sources?.some((other) => isSameStep(other, step)) === true;
}

function addsParams(route: Route, read: Read): boolean {
  return boundOn(route, (step) => (step === read.route ? read.layer : undefined)) !== undefined;
}

/** Who has bound the node to something else than `params`. */
function rivalOf({ node, fields }: Route, bound: BoundParams | undefined, params: unknown): Node | undefined {
  const own = node.settings.params;
  const whole = merge(own, params);
  // A case's own params are defaults under its selector's. An entry's own are what its dependents expect.
  if (node.key !== undefined && node.paramsSource) return node;
  if (!bound) return node.key === undefined || agrees(whole, own) ? undefined : node;
  // A field that only chooses on this way may be one of the params on another.
  const ours = without(whole, fields);
  const settled = without(merge(own, bound.params), fields);
  return areEqual(settled, ours) ? undefined : (bound.boundBy ?? node);
}

// Params for a node that has one instance: they are bound once, and every other way to it must agree.
import { compact } from '../errors/container-error.js';
import { agrees } from '../params/cache-key.js';
import { fieldOf, merge, without } from '../params/fields.js';
import type { Binder, Bound } from './binder.js';
import { expand } from './choose.js';
import { Call, labelOf, unwrapped, type Binding, type Node } from '../graph/node.js';
import { after } from '../outcomes/pending.js';
import type { Route } from './route.js';

export const UNBOUND: Binding = { params: undefined, choice: {}, source: undefined };

export function hold(binder: Binder, route: Route, bound: unknown, given: unknown): Bound {
  const { node, fields, computed } = route;
  const bare = unwrapped(node);
  const isGiven = bare.kind === 'value' || bare.kind === 'input';
  const refuse = (text: string): Call =>
    binder.complain(route, 'lifetime', `${isGiven ? bare.kind : node.lifetime} ${labelOf(node)} ${text}`);
  const params = without(route.switched ? boundSince(route.switched, route) : bound, fields);
  const extra = computed ? undefined : without(given, fields);
  if (isGiven) {
    const unwanted = extra !== undefined || (params !== undefined && !fields.length && !computed);
    // A replacement lets pass the params that were meant for what it replaced.
    if (unwanted && !bare.source) return refuse('takes no params.');
    if (bare !== node) node.binding ??= UNBOUND;
    return node.handle;
  }
  if (extra !== undefined) return refuse('takes bound params only. Bind them, or make it a flyweight.');

  let source: Node | undefined;
  if (params !== undefined) {
    source = route.steps().find((step) => step.depth === route.depth && step.node.settings.params)?.node;
    const rival = rivalOf(node, params);
    if (rival) {
      const ways = `by ${labelOf(rival)} and by ${labelOf(source ?? route.steps()[0]!.node)}`;
      return refuse(`is bound in two ways: ${ways}. For an instance each, make it a flyweight.`);
    }
  }
  if (node.binding) return node.handle;

  const all = merge(route.presets, merge(bound, given));
  // Whatever is kept here serves every caller, so it mustn't be one caller's own value.
  const chosen =
    (params !== undefined && given === undefined) || (node.onDemand && !route.fellBack) ? fields : [];
  const choice = chosen.map((field) => [field, fieldOf(all, field)] as const);
  const binding = {
    params,
    source,
    choice: compact(Object.fromEntries(choice)),
  };
  if (binder.mode === 'check' || binder.mode === 'survey') {
    // In a survey, naming just the case says nothing of its params: another `ref` may yet bind them.
    if (binder.mode === 'check' || params !== undefined) node.binding = binding;
    if (binder.mode === 'check' || !node.inner) return node.handle;
    return new Call(node, undefined, (openBound(binder, route, binding) as Call).inner);
  }
  // A case that nothing chose at creation: its params are demanded now.
  const before = binder.complaints?.length;
  return after(openBound(binder, route, binding), () => {
    if (binder.mode === 'resolve' && binder.complaints?.length === before) node.binding ??= binding;
    return node.handle;
  });
}

/** What the steps from `first` on bind, short of the node itself. */
function boundSince(first: Route, route: Route): unknown {
  const steps = route.steps().slice(0, -1);
  return steps
    .slice(first === route ? steps.length : steps.indexOf(first))
    .reduce<unknown>((over, { node }) => merge(expand(node, node.settings.params), over), undefined);
}

export function openBound(binder: Binder, route: Route, { params, choice }: Binding): Bound {
  route.fields = Object.keys(choice);
  route.presets = undefined;
  route.switched = undefined;
  route.computed = false;
  return binder.open(route, route.fields.length ? merge(choice, params) : params, undefined);
}

/** Who has bound the node to something else than `params`. */
function rivalOf(node: Node, params: unknown): Node | undefined {
  const { binding, settings } = node;
  const whole = merge(settings.params, params);
  if (binding) {
    const settled = merge(settings.params, binding.params);
    return agrees(settled, whole) && agrees(whole, settled) ? undefined : (binding.source ?? node);
  }
  // A case's own params are defaults under its selector's. An entry's own are what its dependents expect.
  return node.key === undefined || agrees(whole, settings.params) ? undefined : node;
}

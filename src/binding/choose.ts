import { didYouMean } from '../errors/suggest.js';
import { quote, quoteAll } from '../errors/wording.js';
import { fieldOf, isObject, merge } from '../params/fields.js';
import type { Binder, Bound } from './binder.js';
import { atOnce } from '../outcomes/failure.js';
import { byOf, labelOf, NONE, type Node } from '../graph/node.js';
import type { Route } from './route.js';

/** Each suggestion reads every case, so only the first few issues of a tree get one. */
const MAX_SUGGESTIONS = 20;

/** The case that a field's value names. Cases match as text. */
export function caseFor(select: Node, name: unknown): Node | undefined {
  return (name !== undefined && !isObject(name) && select.cases!.get(String(name))) || select.fallback;
}

/** `'fly'` is short for `{ type: 'fly' }`, where `node` is a selector or an alias of one. */
export function expand(node: Node, params: unknown): unknown {
  if (params === undefined || params === null || isObject(params)) return params;
  const select = selectorOf(node);
  const by = select && byOf(select);
  return typeof by === 'string' ? { [by]: params } : params;
}

/** The selector that `node` is, or passes its params on to unchanged. */
export function selectorOf(node: Node): Node | undefined {
  while (node.inner && !node.settings.convert) node = node.inner;
  return node.cases && node;
}

/** Passes the params on to the case that they choose. */
export function choose(binder: Binder, route: Route, bound: unknown, given: unknown): Bound {
  const { node } = route;
  const by = byOf(node);
  const { default: preset, params: own } = node.settings;
  const field = typeof by === 'string' ? by : undefined;
  bound = merge(expand(node, own), expand(node, bound));
  given = expand(node, given);
  const params = merge(bound, given);

  let stated: unknown;
  if (typeof by === 'string') stated = fieldOf(params, by);
  else if (params !== undefined || preset === undefined) stated = atOnce(node, 'by', by(params ?? {}));
  const name = stated === undefined ? preset : stated;
  const target = caseFor(node, name);
  if (binder.mode === 'survey' && (name === undefined || (!target && field === undefined)))
    return node.handle;
  // A default that names no case has been reported.
  if (!target && stated === undefined && preset !== undefined) return node.handle;
  if (!target) return binder.complain(route, 'selector', noCase(binder, node, name), field ? [field] : NONE);

  const onward = route.to(target);
  onward.fellBack ||= target === node.fallback;
  if (field === undefined) {
    onward.computed = true;
    binder.stable = false;
  } else {
    const namesAnother = (layer: unknown): boolean =>
      fieldOf(layer, field) !== undefined && caseFor(node, fieldOf(layer, field)) !== target;
    onward.fields = [...route.fields, field];
    if (namesAnother(bound)) onward.switched = namesAnother(expand(node, own)) ? onward : route;
    if (stated === undefined && preset !== undefined) onward.presets = { ...route.presets, [field]: preset };
  }
  return binder.passOn(route, onward, bound, given);
}

function noCase(binder: Binder, select: Node, name: unknown): string {
  const by = byOf(select);
  const names = [...select.cases!.keys()];
  const shown = isObject(name) ? '' : binder.graph.redact(String(name));
  const fault =
    name === undefined
      ? `needs ${typeof by === 'string' ? `the field ${quote(by)}` : 'its "by" function'} to name a case`
      : isObject(name)
        ? `got ${quote(name)} for the name of a case`
        : shown === String(name)
          ? `has no case ${quote(shown)}`
          : `has no case for the value of ${quote(shown)} (a variable's value is never shown)`;
  const hint = (binder.complaints?.length ?? 0) < MAX_SUGGESTIONS ? didYouMean(name, names) : '';
  const listed = names.length ? `The cases are ${quoteAll(names)}.` : 'It has no cases.';
  return `${labelOf(select)} ${fault}.${hint} ${listed}`;
}

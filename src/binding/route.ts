// The steps that params take from the key that was asked for. All that doesn't depend on the caller's params
// is worked out here, once for each way to a node.
import type { Callback } from '../definitions/model.js';
import { byOf, hasOneInstance, isSharedFlyweight, NONE, type Node } from '../graph/node.js';
import { mayPassToSingle, mustPassToSingle, reachesScope, reachesShared } from '../graph/reach.js';
import type { Pending } from '../outcomes/pending.js';
import { isObject, merge, type Fields } from '../params/fields.js';
import type { Binder } from './binder.js';
import type { Call } from './call.js';
import type { Nesting } from './refusal.js';

/**
 * | step | for | does |
 * |---|---|---|
 * | `single` | a singleton or scoped node | checks that the params agree with those that it is bound to |
 * | `choose` | a selector | goes on to a case |
 * | `pass` | a `ref` or a wrap | goes on to its target |
 * | `convert` | a converting constructor | validates, converts, and goes on to the entry |
 * | `validate` | a class or a factory | validates, and binds the `nested` fields |
 */
export type RouteStep = 'single' | 'choose' | 'pass' | 'convert' | 'validate';

export class Route {
  readonly step: RouteStep;
  /** What has been bound on the way. It is kept apart from the caller's params, which a singleton refuses. */
  readonly bound: unknown;
  /** Whether this step or an earlier one is a flyweight's. */
  readonly cached: boolean;
  /** Whether one of those flyweights has a `key` function. */
  readonly keyed: boolean;
  /** The last of those flyweights that all scopes share. */
  readonly shared: Node | undefined;
  /** A selector's field or function, and its default. */
  readonly by: string | Callback;
  readonly preset: unknown;
  /** Whether the node has `nested` markers. */
  readonly nests: boolean;
  /** The fields that selectors read on the way. */
  fields: readonly string[] = NONE;
  /** Those of them that were absent, with their defaults. */
  presets: Fields | undefined = undefined;
  /** What was bound before this step. It lies over the node's `paramsFrom`. */
  readonly outer: unknown;
  /** The source to read before the step is taken. */
  readonly source: Node | undefined;
  /** Whether the node's source may lead to an input or to anything scoped. */
  readonly fromScope: boolean;
  /** Whether the source's params may outlive the request, and only a call of `current()` would tell of a leak. */
  readonly isWatched: boolean;
  /** The steps so far whose nodes have `paramsFrom`. */
  sources: readonly Route[];
  /** A `by` function chose the case, and may have read any field. */
  computed = false;
  /** A fallback took the params, so the fields may hold any value. */
  fellBack = false;
  /** The params start here. Earlier steps only say how the node was reached. */
  restarts = false;
  /** On a `single` step: what is bound on the way is known to agree. */
  agreed = false;
  /** Generated code that binds the params of a `nested` field from this step on. */
  code: ((binder: Binder, given: unknown, nesting: Nesting) => Call | Pending) | undefined = undefined;
  #next: Route | undefined;
  #cases: Map<unknown, Route> | undefined;

  /** @param builds whether this is the way to build a singleton or scoped node, and not to ask for it */
  constructor(
    readonly node: Node,
    readonly up?: Route,
    bound?: unknown,
    readonly builds = false,
  ) {
    const single = hasOneInstance(node) && !builds;
    const passes = node.settings.convert ? 'convert' : 'pass';
    this.step = single ? 'single' : node.cases ? 'choose' : node.inner ? passes : 'validate';
    this.bound = single ? bound : merge(expand(node, node.settings.params), expand(node, bound));
    this.by = byOf(node);
    this.preset = node.settings.default;
    this.nests = node.readers.some(({ inner }) => inner);
    this.outer = bound;
    const source = single ? undefined : node.paramsSource;
    // A singleton or scoped entry reads the source of a `ref` itself, once for each instance.
    this.source = source && !mustPassToSingle(node) ? source : undefined;
    this.fromScope = source !== undefined && reachesScope(source);
    this.shared = isSharedFlyweight(node) ? node : up?.shared;
    this.isWatched =
      source !== undefined &&
      (up?.shared !== undefined || (!this.fromScope && (reachesShared(node) || mayPassToSingle(node))));
    this.sources = source ? [this] : NONE;
    this.cached = node.flyweight !== undefined || up?.cached === true;
    this.keyed = node.flyweight?.key !== undefined || up?.keyed === true;
  }

  /** Whether a selector lies on the way. */
  get isChosen(): boolean {
    return this.fields.length > 0 || this.computed;
  }

  /** The step after a `pass` or a `convert`. */
  next(): Route {
    const { inner } = this.node;
    return (this.#next ??= this.step === 'pass' ? this.#to(inner!) : new Route(inner!, this));
  }

  /** The step after a `choose` that was given this name, if any case takes it. */
  case(name: unknown): Route | undefined {
    const known = name === undefined ? this.#next : this.#cases?.get(name);
    if (known) return known;
    const target = caseFor(this.node, name === undefined ? this.preset : name);
    if (!target) return undefined;
    if (name === undefined) return (this.#next = this.#toCase(target, this.preset));
    const cases = (this.#cases ??= new Map());
    const onward = cases.get(target) ?? this.#toCase(target, undefined);
    cases.set(target, onward);
    // The fallback takes any name, so remembering those would never end.
    if (target !== this.node.fallback && typeof name !== 'symbol') cases.set(name, onward);
    return onward;
  }

  /** In place of a `single` step, the one that builds its node. It is for a node that passes its params on. */
  through(): Route {
    return (this.#next ??= this.#carry(new Route(this.node, this.up, this.bound, true)));
  }

  /** From the first step to this one. */
  steps(): Route[] {
    const steps: Route[] = [this];
    for (let step = this.up; step; step = step.up) steps.push(step);
    return steps.reverse();
  }

  #to(node: Node): Route {
    return this.#carry(new Route(node, this, this.bound));
  }

  #carry(onward: Route): Route {
    const { fields, presets, computed, fellBack } = this;
    return Object.assign(onward, {
      fields,
      presets,
      computed,
      fellBack,
      sources: this.sources.concat(onward.sources),
    });
  }

  #toCase(target: Node, preset: unknown): Route {
    const { node, by } = this;
    const onward = this.#to(target);
    onward.fellBack ||= target === node.fallback;
    if (typeof by !== 'string') return Object.assign(onward, { computed: true });
    onward.fields = [...this.fields, by];
    if (preset !== undefined) onward.presets = { ...this.presets, [by]: preset };
    return onward;
  }
}

/** Whether two routes pass the same node here, or copies of it. */
export function isSameStep(one: Route, other: Route): boolean {
  return one.node.original === other.node.original;
}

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

// The steps that params take from the requested key. Only a route merges params through refs and cases, or chooses a
// case. Whatever doesn't depend on the caller's params is computed once for each step.
import type { Callback } from '../definitions/model.js';
import { byOf, changesParams, hasOneInstance, isSharedFlyweight, NONE, type Node } from '../graph/node.js';
import { mayPassToSingle, mustPassToSingle, reachesScope, reachesShared } from '../graph/reach.js';
import { atOnce } from '../outcomes/failure.js';
import { fieldOf, isObject, isPlain, merge, type Fields } from '../params/fields.js';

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

/** A name that no case has, so that it leads to the fallback. */
export const OTHER_NAME: object = {};

/** One step, which stands for the whole route up to it. */
export class Route {
  readonly step: RouteStep;
  /** All that is bound up to here. It is kept apart from the caller's params, which a singleton refuses. */
  readonly bound: unknown;
  /** Whether this step or an earlier one is a flyweight's. */
  readonly cached: boolean;
  /** Whether a flyweight so far has a `key` function. */
  readonly keyed: boolean;
  /** The last flyweight so far that all scopes share. */
  readonly shared: Node | undefined;
  /** A selector's field or function, and its default. */
  readonly by: string | Callback;
  readonly preset: unknown;
  /** Whether the node has `nested` markers. */
  readonly nests: boolean;
  /** The fields that selectors read on the way. */
  fields: readonly string[] = NONE;
  /** The defaults of those `fields` that were absent. */
  presets: Fields | undefined = undefined;
  /** The source to read before the step is taken. */
  readonly source: Node | undefined;
  /** Whether the node's source may lead to an input or to anything scoped. */
  readonly fromScope: boolean;
  /** Whether the source's params may outlive the request, so that its calls of `current()` must be counted. */
  readonly isWatched: boolean;
  /** The steps so far whose nodes have `paramsFrom`. */
  sources: readonly Route[];
  /** A `by` function chose the case, and may have read any field. */
  computed = false;
  /** A fallback took the params, so the fields that selectors read may hold any value. */
  fellBack = false;
  /** Whether `bound` replaces all that earlier steps bound, as after a conversion. Messages still name those steps. */
  restarts: boolean;
  /** On a `single` step: the node is bound, and this route's bound params are known to agree. */
  agreed = false;
  #next: Route | undefined;
  #cases: Map<unknown, Route> | undefined;

  constructor(
    readonly node: Node,
    readonly up?: Route,
    /** What earlier steps have bound. It overrides the node's `params` and `paramsFrom`. */
    readonly outer?: unknown,
    /** Whether the step builds a singleton or scoped node, instead of asking for it. */
    readonly isOwn = false,
  ) {
    const single = hasOneInstance(node) && !isOwn;
    const passes = node.settings.convert ? 'convert' : 'pass';
    this.restarts = up?.step === 'convert';
    this.step = single ? 'single' : node.cases ? 'choose' : node.inner ? passes : 'validate';
    this.bound = single ? outer : merge(expand(node, node.settings.params), expand(node, outer));
    this.by = byOf(node);
    this.preset = node.settings.default;
    this.nests = node.readers.some(({ inner }) => inner);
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

  /** All the params at this step: the caller's, over the bound ones, over the selectors' defaults. */
  merged(given: unknown): unknown {
    return merge(this.presets, merge(this.bound, given));
  }

  /** The params for a `validate` or `convert` step. Selectors' defaults are included only if there is a schema. */
  paramsFor(given: unknown): unknown {
    return this.node.validator ? this.merged(given) : merge(this.bound, given);
  }

  /** Merges the source's layer, the params that earlier steps bound, and the caller's. The later win. */
  overLayer(layer: unknown, given: unknown): unknown {
    return merge(merge(layer, expand(this.node, this.outer)), expand(this.node, given));
  }

  /**
   * What this route binds for the singleton or scoped node at its end. Unlike `bound`, it leaves out each layer that
   * names another case than the route takes, since all callers share the instance.
   */
  paramsForSingle(layerAt: (step: Route) => unknown): unknown {
    const all = this.steps();
    const steps = all.slice(
      Math.max(
        all.findLastIndex(({ restarts }) => restarts),
        0,
      ),
    );
    return steps.slice(0, -1).reduce<unknown>((outer, step, at) => {
      const { node, by } = step;
      const isForThisCase = (params: unknown): boolean => {
        const name = step.step === 'choose' && typeof by === 'string' ? fieldOf(params, by) : undefined;
        return name === undefined || caseFor(node, name) === steps[at + 1]!.node;
      };
      const own = layerAt(step);
      return step.#handOn([merge(own, expand(node, outer)), own].find(isForThisCase));
    }, undefined);
  }

  /** At a `convert` step, turns the named constructor's validated params into the entry's. */
  convert(data: unknown): unknown {
    return atOnce(this.node, 'convert', this.node.settings.convert!(data));
  }

  /** At a `choose` step, the case's name in the caller's params or the bound ones. `undefined` asks for the default. */
  caseName(given: unknown): unknown {
    const { node, bound, by, preset } = this;
    if (typeof by === 'string') {
      const inherits = given === undefined || (isPlain(bound) && isPlain(given) && !Object.hasOwn(given, by));
      return fieldOf(inherits ? bound : given, by);
    }
    const params = merge(bound, given);
    if (params === undefined && preset !== undefined) return undefined;
    return atOnce(node, 'by', by(params ?? {}));
  }

  /** The step after a `pass` or a `convert`. */
  next(): Route {
    const { inner } = this.node;
    return (this.#next ??= this.step === 'convert' ? new Route(inner!, this) : this.#to(inner!));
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
    // The fallback takes any name, so a cache of its names could grow without end.
    if (target !== this.node.fallback && typeof name !== 'symbol') cases.set(name, onward);
    return onward;
  }

  /**
   * Every step that may come next with the same params, each with the case name that leads there, if any.
   * @param isWanted avoids making a step for each case of a large selector
   */
  onward(isWanted: (target: Node) => boolean = () => true): [name: unknown, next: Route][] {
    const { node, step } = this;
    switch (step) {
      case 'pass':
        return [[undefined, this.next()]];
      case 'choose':
        return [...node.cases!, [OTHER_NAME, node.fallback] as const].flatMap(([name, target]) =>
          target && isWanted(target) ? [[name, this.case(name)!]] : [],
        );
      case 'single':
      case 'convert':
      case 'validate':
        return [];
    }
  }

  /** For a `single` step whose node is an alias or a wrap: the node's own step, which passes the params on. */
  through(): Route {
    return (this.#next ??= this.#carry(new Route(this.node, this.up, this.bound, true)));
  }

  /** From the first step to this one. */
  steps(): Route[] {
    const steps: Route[] = [this];
    for (let step = this.up; step; step = step.up) steps.push(step);
    return steps.reverse();
  }

  /** What the next step gets of the params that are bound at this one. */
  #handOn(bound: unknown): unknown {
    switch (this.step) {
      case 'single':
      case 'pass':
      case 'choose':
        return bound;
      case 'convert':
      case 'validate':
        return undefined;
    }
  }

  #to(node: Node): Route {
    return this.#carry(new Route(node, this, this.#handOn(this.bound)));
  }

  /** Copies to the next step which fields chose cases, and which sources add to the params. */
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

/** Whether two steps have the same node, or copies of it. */
export function isSameStep(one: Route, other: Route): boolean {
  return one.node.original === other.node.original;
}

/** The case that a field's value names. Cases match as text. */
export function namedCase(select: Node, name: unknown): Node | undefined {
  return name === undefined || isObject(name) ? undefined : select.cases!.get(String(name));
}

/** The named case, or else the fallback. */
export function caseFor(select: Node, name: unknown): Node | undefined {
  return namedCase(select, name) ?? select.fallback;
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
  while (node.inner && !changesParams(node)) node = node.inner;
  return node.cases && node;
}

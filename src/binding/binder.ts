import type { Name } from '../definitions/model.js';
import { MAX_OBJECTS, MAX_PARAMS_DEPTH } from '../errors/limits.js';
import { isWalkable, Oversized } from '../params/cache-key.js';
import { fieldOf, isPromise, merge, peek } from '../params/fields.js';
import { segmentsOf, type Checked, type Outcome } from '../params/validator.js';
import { choose, expand, selectorOf } from './choose.js';
import { atOnce, blame, Failure, failure, type Fault } from '../outcomes/failure.js';
import { withCacheKey } from './flyweight-key.js';
import type { Graph } from '../graph/graph.js';
import { hold, openBound, UNBOUND } from './bound-params.js';
import { Call, hasOneInstance, labelOf, NONE, type Node } from '../graph/node.js';
import { after, awaiting, gather, Pending } from '../outcomes/pending.js';
import { refusal, Route, type Complaint } from './route.js';

/**
 * - `survey`: at creation, notes what bound params choose and bind. They may be partial, so it asks little.
 * - `check`: at creation, validates params that are bound in full, short of waiting for a schema.
 * - `resolve`: waits for a schema if it has to.
 * - `validate`: the same, but settles nothing for later calls.
 */
export type Mode = 'survey' | 'check' | 'resolve' | 'validate';

export type Bound = Call | Pending;

/** What the schema has already said of these params, so that it isn't run twice. */
export interface Early {
  readonly checked: Checked;
  /** Its output held an object that no cache key had held before. */
  readonly novel?: boolean;
}

/**
 * Goes from a node and params to a `Call`: follows refs, chooses cases, validates, and walks `nested`
 * trees. It builds nothing, so bad params leave nothing behind. What a `ref` or a `select` has `bound`
 * travels apart from what the caller has `given`, since a singleton takes only the first.
 */
export class Binder {
  complaints: Complaint[] | undefined;
  /** Whether the call can be used again. One that a schema made can't: instances would share its defaults. */
  stable = true;
  /** Whether an async schema was skipped. */
  incomplete = false;
  #objects = 0;
  #validations = 0;

  constructor(
    readonly mode: Mode,
    readonly graph: Graph,
    readonly early?: Early,
  ) {}

  /** The call for params given to `resolve`. It is sound only if there are no `complaints`. */
  bind(node: Node, params: unknown): Bound {
    return this.#visit(new Route(node), undefined, params);
  }

  /** The call that builds a singleton or scoped node. */
  bindOwn(node: Node): Bound {
    return guard(node, node.settings.params, () => openBound(this, new Route(node), node.binding ?? UNBOUND));
  }

  /** Throws the complaints, if there are any. */
  finish(bound: Bound): Bound {
    if (bound instanceof Pending) return bound.next((call: Call) => this.finish(call));
    if (this.complaints) throw refusal(this.complaints, this.graph);
    return bound;
  }

  complain(route: Route, by: Complaint['by'], message: string, at: readonly PropertyKey[] = NONE): Call {
    (this.complaints ??= []).push({ route, by, message, at });
    return route.node.handle;
  }

  #visit(route: Route, bound: unknown, given: unknown): Bound {
    const { node } = route;
    return guard(node, given ?? bound, () =>
      hasOneInstance(node) ? hold(this, route, bound, given) : this.open(route, bound, given),
    );
  }

  passOn(route: Route, onward: Route, bound: unknown, given: unknown): Bound {
    return after(this.#visit(onward, bound, given), (inner) =>
      withCacheKey(this, route, new Call(route.node, undefined, inner)),
    );
  }

  open(route: Route, bound: unknown, given: unknown): Bound {
    const { node } = route;
    const { inner, settings } = node;
    if (node.unusable && this.mode !== 'survey') throw new Failure(node.unusable as Fault);
    if (node.cases) return choose(this, route, bound, given);
    if (settings.params !== undefined) bound = merge(expand(node, settings.params), expand(node, bound));
    if (inner && !settings.convert) return this.passOn(route, route.to(inner), bound, given);
    if (node.kind === 'missing' || (this.mode === 'survey' && !(inner && hasOneInstance(inner))))
      return node.handle;
    const params = merge(node.validator && route.presets, merge(bound, given));
    return inner ? this.#convert(route, params, given === undefined) : this.#leaf(route, params);
  }

  #convert(route: Route, params: unknown, isBound: boolean): Bound {
    const { node } = route;
    this.stable = false;
    return after(this.validate(route, params), (outcome) => {
      if (!outcome?.success) return new Call(node, undefined, node.inner!.handle);
      const converted = atOnce(node, 'convert', node.settings.convert!(outcome.data));
      const onward = new Route(node.inner!, route);
      return this.passOn(route, onward, isBound ? converted : undefined, isBound ? undefined : converted);
    });
  }

  #leaf(route: Route, params: unknown): Bound {
    const { node } = route;
    if ((this.#objects += node.handle.cost || 1) > MAX_OBJECTS && route.depth) {
      throw failure('LIMIT_EXCEEDED', node, `these params describe more than ${MAX_OBJECTS} objects.`);
    }
    const nested = node.readers.length ? node.readers.filter((reader) => reader.inner) : NONE;
    if (!route.depth && nested.some(({ target }) => !isWalkable(fieldOf(params, target as Name))))
      throw new Oversized();
    for (let step: Route | undefined = route; node.validator && step?.depth === route.depth; step = step.up) {
      if (step.node.flyweight) step.parsed = [route, params];
    }

    return after(this.validate(route, params), (outcome) => {
      if (outcome?.success) {
        return after(this.#children(route, nested, outcome.data), (children) =>
          withCacheKey(this, route, new Call(node, outcome.data, undefined, children)),
        );
      }
      // The rest of the tree may have issues of its own.
      const faulty = outcome?.error.issues.map((issue) => segmentsOf(issue)[0]);
      const sound = faulty ? nested.filter(({ target }) => !faulty.includes(target as Name)) : NONE;
      return after(this.#children(route, sound, params), () => node.handle);
    });
  }

  /** The schema's answer, with its issues noted. `undefined` where creation would have to wait for it. */
  validate(route: Route, params: unknown): Outcome | undefined | Pending {
    const { validator } = route.node;
    if (!validator) return { success: true, data: params };
    this.stable = false;
    const note = (outcome: Outcome): Outcome => {
      if (outcome.success) return outcome;
      const { issues } = outcome.error;
      for (const issue of issues)
        this.complain(route, 'schema', this.graph.redact(issue.message), segmentsOf(issue));
      if (!issues.length) this.complain(route, 'schema', 'The schema refused them.');
      return outcome;
    };
    const early = this.#validations++ ? undefined : this.early;
    const checked = validator.check(params, route.fields, early?.checked);
    if (!isPromise(checked)) return note(checked);
    const pending = awaiting(checked);
    if (this.mode === 'resolve' || this.mode === 'validate') return pending.next(note);
    this.incomplete = true;
    return undefined;
  }

  #children(route: Route, markers: readonly Node[], params: unknown): Call['children'] | Pending {
    if (!markers.length) return undefined;
    const fields = markers.map((marker) => {
      const field = marker.target as Name;
      const data = fieldOf(params, field);
      const child = (item: unknown, ...at: PropertyKey[]): Bound => {
        if (route.depth + 1 >= MAX_PARAMS_DEPTH) throw new Oversized();
        return this.#visit(route.into(marker.inner!, at), undefined, item);
      };
      // A selector would take `null` for params that name no case, and build its default.
      if (data === undefined || (data === null && selectorOf(marker.inner!))) return data;
      if (!Array.isArray(data)) return child(data, field);
      return gather(Array.from(data, (item, index) => child(item, field, index)));
    });
    return after(
      gather<Call | Call[] | null | undefined>(fields),
      (calls) => new Map(markers.map((marker, index) => [marker, calls[index]])),
    );
  }
}

/** The call that a resolve would make of some params, or their refusal. */
export function callFor(node: Node, params: unknown, graph: Graph): Bound {
  const binder = new Binder('validate', graph);
  return binder.finish(binder.bind(node, params));
}

/** Schemas, `by`, `convert` and `key` are users' code, and may throw. */
function guard(node: Node, params: unknown, step: () => Bound): Bound {
  try {
    const bound = step();
    if (!(bound instanceof Pending)) return bound;
    const guarded = bound.next(undefined, (error) => {
      throw explained(error, node, params);
    });
    guarded.node = node;
    return guarded;
  } catch (error) {
    throw blameParams(error, node, params);
  }
}

export function blameParams(error: unknown, node: Node, params: unknown): Failure {
  return blame(explained(error, node, params), node);
}

function explained(error: unknown, node: Node, params: unknown): unknown {
  // A recursive schema overflows the stack on circular params.
  if (!(error instanceof Oversized || (peek(error, 'name') === 'RangeError' && !isWalkable(params))))
    return error;
  const text = `the params of ${labelOf(node)} are circular, more than ${MAX_PARAMS_DEPTH} deep, or too large.`;
  return failure('LIMIT_EXCEEDED', node, text);
}

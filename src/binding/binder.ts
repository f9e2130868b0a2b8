// Takes params along a route, to a `Call`. It builds nothing, so bad params leave nothing behind.
import { MAX_OBJECTS } from '../errors/limits.js';
import { hasOneInstance, NONE, wrapsSingle, type Node } from '../graph/node.js';
import { mayPassToSingle, mustPassToSingle } from '../graph/reach.js';
import { atOnce, failure, Failure } from '../outcomes/failure.js';
import { after, awaiting, gather, Pending } from '../outcomes/pending.js';
import { isWalkable, Oversized } from '../params/cache-key.js';
import { fieldOf, isPromise, merge } from '../params/fields.js';
import { explainIssue, membersOf, segmentsOf } from '../params/issues.js';
import type { Checked, Outcome } from '../params/validator.js';
import { bindingsOf, ownRoute, type Bindings } from './bindings.js';
import { blameParams, explainedLater } from './blame.js';
import { mergedAt, proposedParams, whyRefused, withLayers } from './bound-params.js';
import { Call, type Child } from './call.js';
import { caseName, whyNoCase } from './choose.js';
import { withCacheKey } from './flyweight-key.js';
import { bindNested } from './nested.js';
import { refusal, type Complaint, type Nesting } from './refusal.js';
import { expand, Route } from './route.js';
import { SourceReader } from './source-reader.js';
import { overLayer, type Read, type ReadSource } from './sources.js';

/**
 * - `survey`: at creation, notes what bound params choose and bind. They may be partial, so it asks little.
 * - `check`: at creation, validates params that are bound in full, short of waiting for a schema.
 * - `resolve`: waits for a schema if it has to.
 * - `validate`: the same, but settles nothing for later calls.
 */
export type Mode = 'survey' | 'check' | 'resolve' | 'validate';

/** What generated code has learnt at the step where it hands over, so that users' code doesn't run twice. */
export interface Progress {
  /** The case's name, or what the schema said of the merged `params`. */
  readonly result: unknown;
  readonly params?: unknown;
  /** Set if `result` is only what the step's source gave. */
  readonly isSource?: boolean;
}

type Reads = readonly Read[] | undefined;

/** Each suggestion reads every case, so only the first few issues of a tree get one. */
const MAX_SUGGESTIONS = 20;

export class Binder {
  complaints: Complaint[] | undefined = undefined;
  /** Whether the same params would give the same call again. */
  reusable = true;
  /** Made when the first source is read. */
  #sources: SourceReader | undefined = undefined;
  /** Whether an async schema was skipped. */
  #incomplete = false;
  #objects = 0;
  /** The caller's own params, where a source adds to them. */
  #caller: unknown = undefined;

  constructor(
    readonly mode: Mode,
    readonly bindings: Bindings,
    /** Without it, sources are passed over. */
    readonly read?: ReadSource,
    /** Whether something else may yet give a field, or any params at all. Then they aren't reported as missing. */
    readonly mayBeGivenLater?: (route: Route, field: PropertyKey | undefined) => boolean,
  ) {}

  /** The call for the caller's params, or their refusal. */
  bind(route: Route, given: unknown, progress?: Progress, reads?: Reads): Call | Pending {
    const call = this.visit(route, given, undefined, progress, reads);
    return call instanceof Pending
      ? call.next((done: Call) => this.#accept(done, route))
      : this.#accept(call, route);
  }

  /** The call that builds a singleton or scoped node. */
  bindOwn(node: Node, reads: Reads): Call | Pending {
    if (reads && wrapsSingle(node)) {
      this.reusable = false;
      return new Call(node, undefined, Object.assign(new Call(node.inner!), { reads }));
    }
    const bound = this.bindings.boundParams(node)!;
    const { route, sources } = bound;
    if (!route) return this.bind(this.bindings.ownRoute(node), undefined);
    this.reusable = false;
    // The instance further on reads the sources itself.
    if (mustPassToSingle(node)) return this.bind(route.through(), undefined, undefined, reads);
    const reader = (this.#sources ??= new SourceReader(this.read!));
    return reader.watching(sources!, undefined, () => {
      const all = sources!.map((step) => reader.readBinding(route, step, reads));
      return after(gather<Read>(all), (ready) => {
        const own = withLayers(bound, ready);
        return mayPassToSingle(node)
          ? this.bind(route.through(), merge(own.choice, own.params), undefined, ready)
          : this.bind(ownRoute(node, own), undefined);
      });
    });
  }

  /** The call, which is sound only if there are no `complaints`. */
  visit(route: Route, given: unknown, nesting?: Nesting, progress?: Progress, reads?: Reads): Call | Pending {
    const { node } = route;
    try {
      const unread = route.source && (!progress || progress.isSource);
      const call = unread
        ? this.#source(route, given, nesting, reads, progress)
        : this.#step(route, given, nesting, reads, progress);
      return call instanceof Pending ? explainedLater(call, node, given ?? route.bound) : call;
    } catch (error) {
      throw blameParams(error, node, given ?? route.bound);
    }
  }

  /** The schema's answer, with its issues noted. `undefined` where creation would have to wait for it. */
  validate(route: Route, params: unknown, nesting?: Nesting, known?: Checked): Outcome | undefined | Pending {
    const { validator } = route.node;
    if (!validator) return { success: true, data: params };
    this.reusable = false;
    const checked = known ?? validator.check(params, route.fields);
    if ((checked as Outcome).success) return checked as Outcome;
    if (!isPromise(checked)) return this.#note(checked, route, params, nesting);
    const pending = awaiting(checked);
    this.#incomplete ||= this.mode === 'survey' || this.mode === 'check';
    return this.#incomplete
      ? undefined
      : pending.next((outcome: Outcome) => this.#note(outcome, route, params, nesting));
  }

  #accept(call: Call, from: Route): Call {
    this.#sources?.end();
    if (this.complaints) throw refusal(this.complaints, this.bindings, from);
    return call;
  }

  #source(
    route: Route,
    given: unknown,
    nesting: Nesting | undefined,
    reads: Reads,
    progress?: Progress,
  ): Call | Pending {
    this.reusable = false;
    if (this.mode === 'survey' || this.mode === 'check') return this.bindings.bare(route.node);
    if (!this.read) return this.#step(route, given, nesting, reads);
    const caller = reads ? reads[0]!.caller : expand(route.node, given);
    const reader = (this.#sources ??= new SourceReader(this.read));
    return reader.watching([route], nesting, () =>
      after(reader.read(route, route.node, caller, progress), (read) =>
        this.#step(route, overLayer(route, read.layer, given), nesting, [...(reads ?? []), read]),
      ),
    );
  }

  #step(
    route: Route,
    given: unknown,
    nesting: Nesting | undefined,
    reads: Reads,
    progress?: Progress,
  ): Call | Pending {
    const { node, step } = route;
    if (route.sources.length && !nesting) this.#caller = reads ? reads[0]!.caller : given;
    const readAgain = this.#sources?.refuseCaptive(route, given, nesting, reads);
    if (readAgain) return after(readAgain, () => this.#step(route, given, nesting, reads, progress));
    if (step === 'single') return this.#single(route, given, nesting, reads);
    if (node.unusable && this.mode !== 'survey') throw new Failure(node.unusable);
    if (node.paramsSource && this.mode === 'survey') return this.bindings.bare(node);
    if (step === 'pass')
      return this.around(route, this.visit(route.next(), given, nesting, undefined, reads));
    if (step === 'choose') return this.#choose(route, expand(node, given), nesting, reads, progress);
    if (node.kind === 'missing' || (this.mode === 'survey' && !(node.inner && hasOneInstance(node.inner))))
      return this.bindings.bare(node);
    const params = progress ? progress.params : paramsAt(route, given);
    if (step === 'validate' && !progress) this.count(node, nesting);
    if (
      route.nests &&
      !nesting &&
      !node.readers.every(({ inner, target }) => !inner || isWalkable(fieldOf(params, target)))
    )
      throw new Oversized();
    const outcome = this.validate(route, params, nesting, progress?.result as Checked | undefined);
    return outcome instanceof Pending
      ? outcome.next((late: Outcome) => this.#validated(route, given, params, late, nesting))
      : this.#validated(route, given, params, outcome, nesting);
  }

  /** The call that asks for a singleton or scoped node. */
  #single(route: Route, given: unknown, nesting: Nesting | undefined, reads: Reads): Call | Pending {
    const { node } = route;
    const settled = wrapsSingle(node)
      ? this.#settleWrapped(route, given, nesting, reads)
      : this.#settle(route, given, nesting, reads);
    if (this.mode === 'survey' || !(reads ?? route.keyed)) return settled;
    // Nothing is built with these params. They are for the `key` function of a flyweight further out.
    const params = route.keyed ? merge(node.settings.params, mergedAt(route, given)) : undefined;
    return after(settled, () => Object.assign(new Call(node, params), { reads }));
  }

  /** A wrap has no params of its own: it is the instance inside that is bound. */
  #settleWrapped(route: Route, given: unknown, nesting: Nesting | undefined, reads: Reads): Call | Pending {
    const { node } = route;
    const bindings = bindingsOf(node.graph);
    const inside = route.through().next();
    return after(this.visit(inside, given, nesting, undefined, reads), (inner) => {
      if (this.mode === 'survey') return new Call(node, undefined, inner);
      if (bindings.boundParams(inside.node)) bindings.bound.set(node, {});
      route.agreed = inside.agreed;
      return bindings.bare(node);
    });
  }

  /** Checks that the params agree with those that the node is bound to, or binds the node to them. */
  #settle(route: Route, given: unknown, nesting: Nesting | undefined, reads: Reads): Call | Pending {
    const { mode } = this;
    const { node } = route;
    const bindings = bindingsOf(node.graph);
    const bare = bindings.bare(node);
    const why = whyRefused(route, reads ? reads[0]!.caller : given, reads);
    if (why) return this.complain(route, nesting, 'lifetime', why);
    if (route.agreed) return bare;

    const proposed = proposedParams(route, given);
    const visitOwn = (): Call | Pending =>
      // Its source is read once for each instance, and so not here.
      node.paramsSource
        ? bare
        : this.#step(ownRoute(node, proposed, route.up), undefined, nesting, undefined);
    // In a survey, naming just the case says nothing of its params: another `ref` may yet bind them.
    if (mode === 'check' || (mode === 'survey' && proposed.params !== undefined))
      bindings.bound.set(node, proposed);
    if (mode === 'check') return bare;
    if (mode === 'survey') return node.inner ? new Call(node, undefined, (visitOwn() as Call).inner) : bare;
    // A case that nothing chose at creation: its params are demanded now.
    const before = this.complaints?.length;
    return after(visitOwn(), () => {
      if (mode === 'resolve' && this.complaints?.length === before && !bindings.bound.has(node))
        bindings.bound.set(node, proposed);
      return bare;
    });
  }

  #choose(
    route: Route,
    given: unknown,
    nesting: Nesting | undefined,
    reads: Reads,
    progress?: Progress,
  ): Call | Pending {
    const { node, by, preset } = route;
    const field = typeof by === 'string' ? by : undefined;
    const isOpen =
      !reads &&
      !nesting &&
      this.mayBeGivenLater?.(route, field) &&
      (field === undefined || caseName(route, given) === undefined);
    if (isOpen) return this.bindings.bare(node);
    const name = progress ? progress.result : caseName(route, given);
    const onward = route.case(name);
    const hasDefault = preset !== undefined;
    const undecided = name === undefined ? !hasDefault : !onward && typeof by !== 'string';
    // A default that names no case has been reported.
    if ((this.mode === 'survey' && undecided) || (!onward && name === undefined && hasDefault))
      return this.bindings.bare(node);
    this.reusable &&= typeof by === 'string';
    if (onward) return this.around(route, this.visit(onward, given, nesting, undefined, reads));
    const suggests = (this.complaints?.length ?? 0) < MAX_SUGGESTIONS;
    const why = whyNoCase(node, name, this.bindings.graph.redact, suggests);
    return this.complain(route, nesting, 'selector', why, typeof by === 'string' ? [by] : NONE);
  }

  /** Counts the objects that the params describe. */
  count(node: Node, nesting: Nesting | undefined): void {
    if ((this.#objects += this.bindings.bare(node).cost || 1) > MAX_OBJECTS && nesting)
      throw failure('LIMIT_EXCEEDED', node, `these params describe more than ${MAX_OBJECTS} objects.`);
  }

  #validated(
    route: Route,
    given: unknown,
    params: unknown,
    outcome: Outcome | undefined,
    nesting: Nesting | undefined,
  ): Call | Pending {
    const { node } = route;
    if (route.step === 'convert') {
      this.reusable = false;
      if (!outcome?.success) return new Call(node, undefined, this.bindings.bare(node.inner!));
      const converted = convert(node, outcome.data);
      // What is made of bound params is bound, so a singleton takes it.
      const isBound = given === undefined && hasOneInstance(node.inner!);
      const onward = isBound ? new Route(node.inner!, route, converted) : route.next();
      return this.around(route, this.visit(onward, isBound ? undefined : converted, nesting));
    }
    if (!outcome?.success) {
      // The rest of the tree may have issues of its own.
      const faulty = outcome?.error.issues.map((issue) => segmentsOf(issue)[0]);
      const sound = faulty ? node.readers.filter(({ target }) => !faulty.includes(target)) : NONE;
      return after(bindNested(this, route, sound, params, nesting), () => this.bindings.bare(node));
    }
    const { data } = outcome;
    const children = route.nests ? bindNested(this, route, node.readers, data, nesting) : undefined;
    if (children instanceof Pending)
      return children.next((late: Child[]) => this.#leaf(route, params, data, late, nesting));
    return this.#leaf(route, params, data, children, nesting);
  }

  #leaf(
    route: Route,
    params: unknown,
    data: unknown,
    children: Child[] | undefined,
    nesting: Nesting | undefined,
  ): Call | Pending {
    const call = new Call(route.node, data, undefined, children);
    if (route.cached && route.node.validator)
      call.parseAgain = this.validate.bind(this, route, params, nesting);
    return this.#keyed(call);
  }

  /** The call of a node that has passed its params on. */
  around(route: Route, inner: Call | Pending): Call | Pending {
    if (inner instanceof Pending) return inner.next((call: Call) => this.around(route, call));
    return this.#keyed(new Call(route.node, undefined, inner));
  }

  #keyed(call: Call): Call | Pending {
    const { flyweight } = call.node;
    if (!flyweight || this.complaints || this.mayBeGivenLater || this.#incomplete || this.mode === 'survey')
      return call;
    this.#sources?.refuseCopied(call);
    this.reusable &&= !flyweight.key;
    return withCacheKey(call);
  }

  #note(outcome: Outcome, route: Route, params: unknown, nesting: Nesting | undefined): Outcome {
    if (outcome.success) return outcome;
    const { issues } = outcome.error;
    for (const issue of issues.length ? issues : [{ message: 'The schema refused them.' }]) {
      const at = segmentsOf(issue);
      const isMissing = at.length
        ? fieldOf(params, at[0]!) === undefined
        : params === undefined || membersOf(issue).length > 0;
      if (!(isMissing && !nesting && this.mayBeGivenLater?.(route, at[0])))
        this.complain(route, nesting, 'schema', this.bindings.graph.redact(explainIssue(issue)), at);
    }
    return outcome;
  }

  complain(
    route: Route,
    nesting: Nesting | undefined,
    by: Complaint['by'],
    message: string,
    at: Complaint['at'] = NONE,
  ): Call {
    let field = at[0];
    for (let level = nesting; level; level = level.outer) field = level.field;
    const isCallers = field !== undefined && fieldOf(this.#caller, field) !== undefined;
    (this.complaints ??= []).push({ route, nesting, by, message, at, isCallers });
    return this.bindings.bare(route.node);
  }
}

/** What a `validate` or `convert` step takes. A default's field is there only for a schema. */
export function paramsAt({ node, presets, bound }: Route, given: unknown): unknown {
  return merge(node.validator && presets, merge(bound, given));
}

export function convert(node: Node, params: unknown): unknown {
  return atOnce(node, 'convert', node.settings.convert!(params));
}

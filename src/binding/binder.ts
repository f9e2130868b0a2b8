// Takes params along a route, to a `Call`. It builds nothing, so bad params need no cleanup.
import { MAX_OBJECTS } from '../errors/limits.js';
import { hasOneInstance, NONE, wrapsSingle, type Node } from '../graph/node.js';
import { failure, Failure } from '../outcomes/failure.js';
import { after, awaiting, Pending } from '../outcomes/pending.js';
import { isWalkable, Oversized } from '../params/cache-key.js';
import { fieldOf, isPromise, merge } from '../params/fields.js';
import { explainIssue, membersOf, segmentsOf } from '../params/issues.js';
import type { Checked, Outcome } from '../params/validator.js';
import type { Bindings, BoundParams } from './bindings.js';
import { blameParams, explainedLater } from './blame.js';
import { proposedParams, whyRefused } from './bound-params.js';
import { Call, type Child } from './call.js';
import { withCacheKey } from './flyweight-key.js';
import { bindNested, type NestedBinder } from './nested.js';
import { refusal, whyNoCase, type Complaint, type Nesting } from './refusal.js';
import { expand, Route } from './route.js';
import type { SourceReader } from './source-reader.js';
import type { Reads, ReadSource } from './sources.js';

/** What generated code had computed when it handed a step to the binder, so that users' code doesn't run twice. */
export interface Progress {
  /** The case's name, or the schema's outcome for the merged `params`. */
  readonly result: unknown;
  readonly params?: unknown;
  /** Set if `result` is only what the step's source gave. */
  readonly isSource?: boolean;
}

/** Each suggestion reads every case, so only the first few issues of a tree get one. */
const MAX_SUGGESTIONS = 20;

/**
 * What differs between a resolve, a dry run and creation. See policies.ts here and in checks/. These are not subclasses
 * of `Binder`, since each subclass would slow down every read of a binder's fields.
 */
export interface Policy {
  /** Takes each step instead of `binder.step`. */
  readonly step: ((binder: Binder, route: Route) => Call | Pending) | undefined;
  /** Takes a step whose node has a source that hasn't been read. */
  readSource(
    binder: Binder,
    route: Route,
    given: unknown,
    nesting?: Nesting,
    reads?: Reads,
    progress?: Progress,
  ): Call | Pending;
  /** Handles the first params to reach an unbound singleton or scoped node. */
  bindFirst(binder: Binder, route: Route, proposed: BoundParams, nesting?: Nesting): Call | Pending;
  /** Whether it waits for an async schema. If not, the schema is skipped. */
  readonly waits: boolean;
  /** Set if the params may be partial: whether a missing field, or with `undefined` all params, may come later. */
  readonly mayBeGivenLater: ((route: Route, field: PropertyKey | undefined) => boolean) | undefined;
}

export class Binder implements NestedBinder {
  complaints: Complaint[] | undefined = undefined;
  /** Whether the same params would give the same call again. */
  reusable = true;
  /** Set once a source is read. */
  sources: SourceReader | undefined = undefined;
  #hasSkippedSchema = false;
  #objects = 0;
  /** The caller's own params, where a source adds to them. */
  #caller: unknown = undefined;

  constructor(
    readonly bindings: Bindings,
    readonly policy: Policy /** Needed if the policy reads sources and the graph has any. */,
    readonly read?: ReadSource,
  ) {}

  /** The call for the caller's params. Throws if they are refused. */
  bind(route: Route, given: unknown, progress?: Progress, reads?: Reads): Call | Pending {
    const call = this.visit(route, given, undefined, progress, reads);
    return call instanceof Pending
      ? call.next((done: Call) => this.#accept(done, route))
      : this.#accept(call, route);
  }

  /** The call, which is sound only if there are no `complaints`. */
  visit(route: Route, given: unknown, nesting?: Nesting, progress?: Progress, reads?: Reads): Call | Pending {
    const { node } = route;
    const { policy } = this;
    try {
      const isUnread = route.source && (!progress || progress.isSource);
      if (isUnread) this.reusable = false;
      const call = isUnread
        ? policy.readSource(this, route, given, nesting, reads, progress)
        : (policy.step?.(this, route) ?? this.step(route, given, nesting, reads, progress));
      return call instanceof Pending ? explainedLater(call, node, given ?? route.bound) : call;
    } catch (error) {
      throw blameParams(error, node, given ?? route.bound);
    }
  }

  /** The schema's outcome, with its issues added to `complaints`. `undefined` if this binder can't await it. */
  validate(route: Route, params: unknown, nesting?: Nesting, known?: Checked): Outcome | undefined | Pending {
    const { validator } = route.node;
    if (!validator) return { success: true, data: params };
    this.reusable = false;
    const checked = known ?? validator.check(params, route.fields);
    if ((checked as Outcome).success) return checked as Outcome;
    if (!isPromise(checked)) return this.#note(checked, route, params, nesting);
    // Even a schema that is skipped must not leave a rejection unhandled.
    const pending = awaiting(checked);
    if (this.policy.waits)
      return pending.next((outcome: Outcome) => this.#note(outcome, route, params, nesting));
    this.#hasSkippedSchema = true;
    return undefined;
  }

  /** Counts the objects that the params describe. */
  count(node: Node, nesting: Nesting | undefined): void {
    if ((this.#objects += this.bindings.bare(node).cost || 1) > MAX_OBJECTS && nesting)
      throw failure('LIMIT_EXCEEDED', node, `these params describe more than ${MAX_OBJECTS} objects.`);
  }

  /** The call of a node that has passed its params on to `inner`. */
  around(route: Route, inner: Call | Pending): Call | Pending {
    if (inner instanceof Pending) return inner.next((call: Call) => this.around(route, call));
    return this.#keyed(new Call(route.node, undefined, inner));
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

  step(route: Route, given: unknown, nesting?: Nesting, reads?: Reads, progress?: Progress): Call | Pending {
    const { node, step } = route;
    if (route.sources.length && !nesting) this.#caller = reads ? reads[0]!.caller : given;
    const readAgain = this.sources?.refuseCaptive(route, given, nesting, reads);
    if (readAgain) return after(readAgain, () => this.step(route, given, nesting, reads, progress));
    if (node.unusable && step !== 'single') throw new Failure(node.unusable);
    switch (step) {
      case 'single':
        return this.#single(route, given, nesting, reads);
      case 'pass':
        return this.around(route, this.visit(route.next(), given, nesting, undefined, reads));
      case 'choose':
        return this.choose(route, expand(node, given), nesting, reads, progress);
      case 'convert':
      case 'validate':
        return this.runSchema(route, given, nesting, progress);
    }
  }

  choose(
    route: Route,
    given: unknown,
    nesting?: Nesting,
    reads?: Reads,
    progress?: Progress,
  ): Call | Pending {
    const { node, by, preset } = route;
    const field = typeof by === 'string' ? by : undefined;
    const isOpen =
      !reads &&
      !nesting &&
      this.policy.mayBeGivenLater?.(route, field) &&
      (field === undefined || route.caseName(given) === undefined);
    if (isOpen) return this.bindings.bare(node);
    const name = progress ? progress.result : route.caseName(given);
    const onward = route.case(name);
    // A default that names no case has been reported.
    if (!onward && name === undefined && preset !== undefined) return this.bindings.bare(node);
    this.reusable &&= field !== undefined;
    if (onward) return this.around(route, this.visit(onward, given, nesting, undefined, reads));
    const suggests = (this.complaints?.length ?? 0) < MAX_SUGGESTIONS;
    const why = whyNoCase(node, name, this.bindings.graph.redact, suggests);
    return this.complain(route, nesting, 'selector', why, field === undefined ? NONE : [field]);
  }

  /** A `validate` or a `convert` step. */
  runSchema(route: Route, given: unknown, nesting?: Nesting, progress?: Progress): Call | Pending {
    const { node } = route;
    if (node.kind === 'missing') return this.bindings.bare(node);
    const params = progress ? progress.params : route.paramsFor(given);
    if (route.step === 'validate' && !progress) this.count(node, nesting);
    const isOversized =
      route.nests &&
      !nesting &&
      node.readers.some(({ inner, target }) => inner && !isWalkable(fieldOf(params, target)));
    if (isOversized) throw new Oversized();
    const outcome = this.validate(route, params, nesting, progress?.result as Checked | undefined);
    return outcome instanceof Pending
      ? outcome.next((late: Outcome) => this.#validated(route, given, params, late, nesting))
      : this.#validated(route, given, params, outcome, nesting);
  }

  /** Checks that the params agree with those that a singleton or scoped node is bound to. */
  agree(route: Route, given: unknown, nesting?: Nesting, reads?: Reads): Call | Pending {
    const { node } = route;
    const why = whyRefused(route, reads ? reads[0]!.caller : given, reads);
    if (why) return this.complain(route, nesting, 'lifetime', why);
    route.agreed ||= this.bindings.boundParams(node) !== undefined;
    return route.agreed
      ? this.bindings.bare(node)
      : this.policy.bindFirst(this, route, proposedParams(route, given), nesting);
  }

  #accept(call: Call, from: Route): Call {
    this.sources?.end();
    if (this.complaints) throw refusal(this.complaints, this.bindings, from);
    return call;
  }

  /** The call that asks for a singleton or scoped node. A different call, its `ownCall`, builds the node. */
  #single(route: Route, given: unknown, nesting: Nesting | undefined, reads: Reads): Call | Pending {
    const { node } = route;
    const agreed = wrapsSingle(node)
      ? this.#agreeInside(route, given, nesting, reads)
      : this.agree(route, given, nesting, reads);
    return agreed instanceof Pending
      ? agreed.next(() => this.#askFor(route, given, reads))
      : this.#askFor(route, given, reads);
  }

  #askFor(route: Route, given: unknown, reads: Reads): Call {
    const { node, keyed } = route;
    if (!reads && !keyed) return this.bindings.bare(node);
    // The instance is built with its bound params. These are only for the `key` function of a flyweight `ref` to it.
    const params = keyed ? merge(node.settings.params, route.merged(given)) : undefined;
    return Object.assign(new Call(node, params), { reads });
  }

  /** A wrap has no params of its own, so it counts as bound once the node inside it is. */
  #agreeInside(route: Route, given: unknown, nesting: Nesting | undefined, reads: Reads): unknown {
    const inside = route.through().next();
    return after(this.visit(inside, given, nesting, undefined, reads), () => {
      if (this.bindings.boundParams(inside.node)) this.bindings.bind(route.node, {});
      route.agreed = inside.agreed;
    });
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
      const converted = route.convert(outcome.data);
      // Params that were converted from bound ones count as bound, so a singleton takes them.
      const isBound = given === undefined && hasOneInstance(node.inner!);
      const onward = isBound ? new Route(node.inner!, route, converted) : route.next();
      return this.around(route, this.visit(onward, isBound ? undefined : converted, nesting));
    }
    if (!outcome?.success) {
      // The `nested` fields that the schema accepted may have issues of their own.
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

  #keyed(call: Call): Call | Pending {
    const { flyweight } = call.node;
    // A `key` function must see only params that are complete and valid.
    if (!flyweight || this.complaints || this.#hasSkippedSchema || this.policy.mayBeGivenLater) return call;
    this.sources?.refuseCopied(call);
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
      if (!(isMissing && !nesting && this.policy.mayBeGivenLater?.(route, at[0])))
        this.complain(route, nesting, 'schema', this.bindings.graph.redact(explainIssue(issue)), at);
    }
    return outcome;
  }
}

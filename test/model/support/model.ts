// Lays the plans over what a run returned. That checks each instance's wiring, and tells who owns it.
import assert from 'node:assert/strict';
import { Planner, type Plan } from './plans.js';
import { isLazy, isScoped, targetsOf, TRAITS, type Specs } from './specs.js';
import { lastBefore, NEVER, Thing, type Call, type Request, type ScopeRecord, type Trace } from './trace.js';

/** Where an instance was built, and who must dispose it. */
export interface Place {
  scope: ScopeRecord;
  /** The design doesn't say who owns what is built for a weak flyweight. */
  owner: 'caller' | 'scope' | 'container' | 'flyweight' | 'unsaid';
  /** The cached instance that it is, or was built for. */
  within?: Plan;
  cached?: Thing;
  /** Whether it is itself a weak flyweight. */
  weak?: boolean;
  /** The call that it was built for, unless it is within a cached instance. */
  request?: Request;
}

export interface Sighting {
  thing: Thing;
  plan: Plan;
  at: number;
}

export class Model {
  readonly places = new Map<Thing, Place>();
  /** By scope and slot, the different instances that were found there. */
  readonly slots = new Map<string, Sighting[]>();
  /** The requests whose scope is known. One made by an instance that nobody received has none. */
  readonly asked = new Map<Request, Place & { plans: Plan[] }>();
  readonly root: ScopeRecord;

  constructor(
    readonly specs: Specs,
    readonly trace: Trace,
  ) {
    this.root = trace.scopes[0]!;
    const planner = new Planner(specs);
    for (let known = -1; known < this.asked.size;) {
      known = this.asked.size;
      for (const request of trace.requests) if (!this.asked.has(request)) this.#follow(request, planner);
    }
  }

  /** The scope and those that it is nested in, the container last. */
  lineOf(scope: ScopeRecord): ScopeRecord[] {
    const parent = scope.from instanceof Thing ? this.places.get(scope.from)?.scope : scope.from;
    return parent ? [scope, ...this.lineOf(parent)] : [scope];
  }

  inputsOf(scope: ScopeRecord): Record<string, Thing> | undefined {
    if (scope === this.root) return undefined;
    return Object.assign(
      {},
      ...this.lineOf(scope)
        .reverse()
        .map(({ inputs }) => inputs),
    );
  }

  /** When `dispose` was first called on the scope or above it. */
  closedAt(scope: ScopeRecord) {
    return Math.min(...this.lineOf(scope).map(({ closes }) => closes[0]?.began ?? NEVER));
  }

  /** When the first failed `start` began that may have undone something born at this time. */
  rolledBackAt(born: number) {
    const undoes = ({ error, began, ended }: Call) => error && began < born && born < ended;
    return this.trace.starts.find(undoes)?.began ?? NEVER;
  }

  /** From when the scope may be closed. A failed `start` closes those that may hold what it built. */
  mayCloseAt(scope: ScopeRecord): number {
    const failed = this.trace.starts.find(({ error, ended }) => error && scope.born < ended);
    const above = this.lineOf(scope)[1];
    return Math.min(
      this.closedAt(scope),
      above ? Math.min(failed?.began ?? NEVER, this.mayCloseAt(above)) : NEVER,
    );
  }

  /** Whether a cached instance that was born at one time can have left its cache by another. */
  mayHaveLeft(plan: Plan, born: number, by: number) {
    const { quiet, evictions, starts, things } = this.trace;
    // Its construction may have begun, and been evicted, long before its constructor ran.
    const since = lastBefore(quiet, born);
    if (!isScoped(plan) && starts.some(({ error, began, ended }) => error && began < by && since < ended))
      return true;
    if (!plan.cache) return false;
    while (plan.wrapper) plan = plan.inner!;
    const { spec } = plan;
    if (evictions.some(({ key, at }) => key === spec.label && since < at && at < by)) return true;
    if (!spec.cache!.max) return false;
    if (spec.kind === 'ref' || spec.kind === 'pass' || spec.deps.some(({ kind }) => kind === 'nested'))
      return true;
    const built = things.filter(
      (thing) => thing.spec === spec && thing.role === 'instance' && thing.born < by,
    );
    return new Set(built.map(({ params }) => JSON.stringify(params))).size > spec.cache!.max;
  }

  #follow(request: Request, planner: Planner) {
    const { from, dep, params, value, ended } = request;
    const place = from instanceof Thing ? this.#lazyPlace(from, request) : this.#placeIn(from);
    if (!place || this.lineOf(place.scope).at(-1) !== this.root) return;
    const plans = targetsOf(this.specs, { ...dep, eager: 'never' }).map((spec) => planner.plan(spec, params));
    this.asked.set(request, { ...place, plans });
    if (!request.error && ended !== NEVER)
      this.#see(value, dep.kind === 'all' ? plans : plans[0], { ...place, request }, ended);
  }

  #placeIn(scope: ScopeRecord): Place {
    return { scope, owner: scope === this.root ? 'caller' : 'scope' };
  }

  #lazyPlace(holder: Thing, { ended }: Request): Place | undefined {
    const place = this.places.get(holder);
    if (!place || place.owner === 'unsaid') return place;
    if (place.owner !== 'flyweight') return this.#placeIn(place.scope);
    // A flyweight may already be gone, while the script still holds it.
    return this.mayHaveLeft(place.within!, holder.born, ended) ? { ...place, owner: 'unsaid' } : place;
  }

  #see(value: any, plan: Plan | Plan[] | undefined, place: Place, at: number): void {
    if (!plan) return assert.equal(value, undefined, 'an absent dep was given a value');
    if (Array.isArray(plan)) {
      assert.equal(value.length, plan.length, 'a list has the wrong length');
      return plan.forEach((item, index) => this.#see(value[index], item, place, at));
    }
    const { spec } = plan;
    assert(!plan.refusal, `${spec.label} should have been refused with ${plan.refusal}`);
    assert(value instanceof Thing, `${spec.label} gave something that is not an instance`);

    if (plan.life !== 'transient') {
      const scope = isScoped(plan) ? place.scope : this.root;
      const slot = `${scope.name} ${plan.slot}`;
      const seen = this.slots.get(slot) ?? [];
      if (seen.some(({ thing }) => thing === value)) return;
      this.slots.set(slot, [...seen, { thing: value, plan, at }]);
      const owner = plan.cache?.weak
        ? 'unsaid'
        : isScoped(plan)
          ? 'scope'
          : plan.cache
            ? 'flyweight'
            : 'container';
      place = { scope, owner, within: plan, cached: value };
    }

    if (plan.wrapper) {
      this.#place(value, plan, place);
      plan.args.forEach((arg, index) => this.#see(value.args[index + 1], arg, place, at));
      return this.#see(value.args[0], plan.inner, place, at);
    }
    if (spec.kind === 'ref' || spec.kind === 'pass')
      return this.#see(value, plan.inner ?? plan.args[0], place, at);
    if (spec.kind === 'value' || spec.kind === 'input') {
      const expected = this.trace.values.get(spec) ?? this.inputsOf(place.scope)?.[spec.label];
      return assert(value === expected, `${place.scope.name} got ${value.name}, not ${expected?.name}`);
    }
    this.#place(value, plan, place);
    assert.equal(value.params?.n ?? 0, plan.n, `${value.name} has the wrong params`);
    const traits = spec.traits ? TRAITS.filter(({ holds }) => holds(plan.n!)).map(({ name }) => name) : [];
    assert.deepEqual(value.Class?.traits ?? [], traits, `${value.name} has the wrong traits`);
    spec.deps.forEach((dep, index) => {
      if (isLazy(dep) || dep.kind === 'scopes') assert.equal(typeof value.args[index], 'function');
      else this.#see(value.args[index], plan.args[index], place, at);
    });
  }

  #place(thing: Thing, { spec, wrapper, cache }: Plan, place: Place) {
    const role = wrapper ? 'wrapper' : 'instance';
    // One wrap serves an entry and its named constructor.
    const label = wrapper ? spec.label.replace('.alt', '') : spec.label;
    assert(
      thing.spec.label === label && thing.role === role,
      `${thing.name} is not the ${role} of ${spec.label}`,
    );
    assert(!this.places.has(thing), `${thing.name} is shared beyond its lifetime`);
    assert(thing.ready, `${thing.name} was handed out before its init had finished`);
    this.places.set(thing, { ...place, weak: cache?.weak });
  }
}

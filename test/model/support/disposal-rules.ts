// What the design promises of disposal.
import assert from 'node:assert/strict';
import type { Model } from './model.js';
import { closureOf, endsOf, isLazy, isScoped, targetsOf, usesOf, withCases, type Spec } from './specs.js';
import { lastBefore, NEVER, Thing, thingsIn } from './trace.js';

export const disposalRules = [
  ownedIsDisposedOnce,
  neverWhileHeld,
  neverBeforeItsOwnerEnds,
  dependentsFirst,
  dependentsFirstThroughLazy,
  closingWaitsForAll,
  oneAtATime,
  nothingLingers,
  failedStartIsUndone,
  disposerFailuresAreReported,
];

/** How many times the instance must have been disposed by the end, where the design says. */
function disposalsDue(model: Model, thing: Thing): 0 | 1 | undefined {
  const { spec, role, made, recipe } = thing;
  const place = model.places.get(thing);
  if (role === 'given' || !made || recipe.dispose === 'none') return 0;
  if (recipe.dispose === 'off') {
    // A factory that returns it has a say of its own, unless the instance is cached.
    const passed = withCases(model.specs).some(({ kind }) => kind === 'pass');
    const named = role === 'wrapper' ? model.specs.get(`${spec.label}.alt`) : undefined;
    return passed && (spec.life === 'transient' || (named?.kind === 'named' && named.life === 'transient'))
      ? undefined
      : 0;
  }
  if (role === 'instance' && spec.cache?.weak) return place ? 0 : undefined;
  if (role === 'wrapper' && place?.weak) return 0;
  if (place) return place.owner === 'unsaid' ? undefined : place.owner === 'caller' ? 0 : 1;
  // Nobody received it: it is cached, or was built for something that failed.
  const unplaced = model.trace.requests.filter((request) => !model.asked.has(request));
  if (thingsIn(unplaced.flatMap(({ value }) => value)).has(thing)) return undefined;
  const { specs } = model;
  const weak = withCases(specs).filter(({ cache }) => cache?.weak);
  // A wrap on a `ref` or a selector is weak when what it wraps is.
  const weakWraps = [...specs.values()].filter((one) => endsOf(specs, one).some((end) => weak.includes(end)));
  const wrapDeps = weakWraps.flatMap(({ wrap }) => wrap?.deps ?? []).flatMap((dep) => targetsOf(specs, dep));
  const mayBeWeak = role === 'wrapper' ? weak.length : closureOf(specs, [...weak, ...wrapDeps]).has(spec);
  return mayBeWeak ? undefined : 1;
}

function ownedIsDisposedOnce(model: Model) {
  for (const thing of model.trace.things) {
    const due = disposalsDue(model, thing);
    const { name, disposals } = thing;
    assert(
      disposals === (due ?? Math.min(disposals, 1)),
      `${name} was disposed ${disposals} times, not ${due ?? 1}`,
    );
  }
}

function neverWhileHeld(model: Model) {
  for (const [{ value, began, from }, { scope }] of model.asked) {
    // While a scope closes, disposers may still use `lazy`.
    if ((from instanceof Thing ? model.mayCloseAt(scope) : model.closedAt(scope)) < began) continue;
    // A scope that still answers is open, whatever may have closed it.
    const answered = model.trace.requests.findLast((later) => later.from === scope && !later.error);
    const until =
      scope === model.root ? began : Math.max(began, model.mayCloseAt(scope), answered?.began ?? 0);
    for (const { name, closing } of thingsIn(value))
      assert(closing > until, `${name} was disposed while ${scope.name} held it, from the call at ${began}`);
  }
}

function neverBeforeItsOwnerEnds(model: Model) {
  for (const [{ name, born, closing }, { scope, owner, within }] of model.places) {
    if (closing > model.mayCloseAt(scope) || closing === NEVER || owner === 'unsaid') continue;
    assert(owner !== 'scope' && model.mayHaveLeft(within!, born, closing), `${name} was disposed too soon`);
  }
}

function dependentsFirst({ trace }: Model) {
  for (const thing of trace.things) {
    const used = thing.disposals ? thing.closed : thing.settled;
    assert(
      thing.role === 'given' || thing.closing > thing.settled,
      `${thing.name} was disposed during its init`,
    );
    for (const { name, closing } of thingsIn(thing.args.flat()))
      assert(closing > used, `${name} was disposed while ${thing.name} needed it`);
  }
}

function dependentsFirstThroughLazy(model: Model) {
  const { specs, trace, places } = model;
  for (const [{ from, dep, value, began, ended }] of model.asked) {
    if (!(from instanceof Thing) || !from.disposals || ended > from.closing) continue;
    if (closureOf(specs, [specs.get(dep.to)!]).has(from.spec)) continue;
    const { owner, within } = places.get(from)!;
    // An evicted flyweight may be half disposed, and then takes nothing more.
    const since = lastBefore(trace.quiet, began);
    const amidDisposal = trace.things.some(({ closing }) => since < closing && closing < ended);
    if (
      owner === 'unsaid' ||
      (owner === 'flyweight' && amidDisposal && model.mayHaveLeft(within!, from.born, ended))
    )
      continue;
    for (const thing of thingsIn(value)) {
      // What a singleton's `lazy` returns is the caller's, so it has no hold on a flyweight.
      if (owner === 'container' && places.get(thing)?.owner !== 'container') continue;
      if (model.rolledBackAt(thing.born) !== NEVER) continue;
      assert(
        thing.closing > from.closed,
        `${thing.name} was disposed before ${from.name}, which had it by lazy`,
      );
    }
  }
}

function closingWaitsForAll(model: Model) {
  for (const thing of model.trace.things) {
    const place = model.places.get(thing);
    if (!thing.disposals) continue;
    for (const { name, closes } of place?.owner === 'scope' ? model.lineOf(place.scope) : [model.root])
      for (const { ended } of closes) assert(thing.closed < ended, `${name} closed before ${thing.name} had`);
  }
}

function oneAtATime({ places }: Model) {
  const owned = [...places].filter(([{ disposals }, { owner }]) => disposals && owner === 'scope');
  for (const [a, { scope }] of owned) {
    for (const [b, other] of owned) {
      const overlap = scope === other.scope && a.closing < b.closing && b.closing < a.closed;
      assert(!overlap, `${a.name} and ${b.name} were disposed at the same time`);
    }
  }
}

/** With every scope closed and every cache emptied, only what the container itself keeps is still open. */
function nothingLingers({ specs, trace }: Model) {
  const keeps = (spec: Spec) => {
    // A disposer may fill a cache again.
    if (spec.deps.some((dep) => isLazy(dep) && dep.eager === 'inDisposer')) return true;
    if (spec.wrap && (spec.kind === 'ref' || spec.kind === 'select')) return true;
    if (spec.life === 'transient' || isScoped(spec)) return false;
    // A case's cache has no key to empty it by, and flyweights that hold each other stay.
    const inLoop = closureOf(specs, usesOf(specs, spec)).has(spec);
    return spec.life === 'singleton' || spec.cache!.weak || !specs.has(spec.label) || inLoop;
  };
  const kept = closureOf(specs, withCases(specs).filter(keeps));
  for (const { name, spec, role, closed, disposals } of trace.things)
    assert(
      !disposals ||
        kept.has(spec) ||
        (role === 'wrapper' && kept.has(specs.get(`${spec.label}.alt`)!)) ||
        closed < trace.emptied,
      `${name} stayed open with no owner`,
    );
}

function failedStartIsUndone(model: Model) {
  const failed = model.trace.starts.filter(({ error, ended }) => error && ended < model.closedAt(model.root));
  for (const { name, builtIn, disposals, closed } of model.trace.things) {
    if (!disposals || !failed.includes(builtIn!)) continue;
    assert(closed < builtIn!.ended, `${name} was still open when the start that built it had failed`);
  }
}

function disposerFailuresAreReported({ trace }: Model) {
  const errors = trace.scopes.flatMap(({ closes }) => closes.flatMap(({ error }) => error ?? []));
  for (const { code } of errors) assert.equal(code, 'DISPOSAL_FAILED');
  assert.deepEqual(
    errors.flatMap((error) => error.errors.map(({ at }: any) => at)).sort(),
    trace.faults.flatMap(({ at, inDisposer }) => (inDisposer ? at : [])).sort(),
    'each disposer failure is reported once',
  );
}

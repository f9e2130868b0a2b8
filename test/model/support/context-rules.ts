// Whose async context the users' callbacks run in.
import assert from 'node:assert/strict';
import type { Model } from './model.js';
import { stepsOf } from './plans.js';
import { closureOf, depsOf, endsOf, isLazy, routesOf, targetsOf, withCases } from './specs.js';
import type { Spec, Specs } from './specs.js';
import { thingsIn, type Call, type Request, type Thing } from './trace.js';

export const contextRules = [
  callbacksServeTheirCall,
  ownWorkRunsInItsResolve,
  sharedWorkRunsWhereItBegan,
  cleanUpRunsInWhatFailed,
  closingRunsInItsDispose,
];

const isRequest = (call: Call): call is Request => 'dep' in call;
const nameOf = (call?: Call) => (call ? `the call at ${call.began}` : 'no call');

function assertIn(actual: Call | undefined, expected: Call | undefined, what: string) {
  assert(actual === expected, `${what} ran in the context of ${nameOf(actual)}, not of ${nameOf(expected)}`);
}

/** All that a call may build or validate itself. A call through `lazy` has a context of its own. */
function reachOf({ specs, trace }: Model, call: Call): Set<Spec> {
  const reach = new Set<Spec>();
  if (isRequest(call)) for (const spec of targetsOf(specs, { ...call.dep, eager: 'never' })) reach.add(spec);
  // A wrapper around a singleton is a singleton too.
  if (trace.starts.includes(call))
    for (const spec of withCases(specs))
      if (endsOf(specs, spec).some(({ life }) => life === 'singleton')) reach.add(spec);
  for (const { key, at } of trace.evictions) if (at === call.began) reach.add(specs.get(key)!);
  for (const spec of reach) {
    const needed = depsOf(spec).flatMap((dep) => (isLazy(dep) ? [] : targetsOf(specs, dep)));
    for (const next of [...routesOf(specs, spec), ...needed]) reach.add(next);
  }
  return reach;
}

/** This holds even for what nobody received, and for callbacks that leave no instance behind. */
function callbacksServeTheirCall(model: Model) {
  const { specs, trace } = model;
  const reaches = new Map<Call, Set<Spec>>();
  const mayUse = (call: Call | undefined, spec: Spec | undefined) => {
    if (call && !reaches.has(call)) reaches.set(call, reachOf(model, call));
    return reaches.get(call!)?.has(spec!);
  };
  for (const { kind, spec, context, asker } of trace.callbacks) {
    const served = mayUse(context, spec) && (asker === undefined || asker === context!.began);
    assert(
      served,
      `the ${kind} of ${spec.label} ran in the context of ${nameOf(context)}, which it didn't serve`,
    );
  }
  for (const { name, spec, role, builtIn, inits, initIn, disposals, disposedIn } of trace.things) {
    if (role === 'given') continue;
    const served =
      mayUse(builtIn, spec) || (role === 'wrapper' && mayUse(builtIn, specs.get(`${spec.label}.alt`)));
    assert(served, `${name} was built in the context of ${nameOf(builtIn)}, which has no use for it`);
    if (inits) assertIn(initIn, builtIn, `the init of ${name}`);
    assert(!disposals || disposedIn, `${name} was disposed in the context of no call`);
  }
}

function ownWorkRunsInItsResolve({ places }: Model) {
  for (const [{ name, builtIn }, { request }] of places)
    if (request) assertIn(builtIn, request, `the construction of ${name}`);
}

function sharedWorkRunsWhereItBegan(model: Model) {
  const { places, asked, trace } = model;
  for (const [{ name, builtIn }, { request, cached, within, scope }] of places) {
    if (request || !within) continue;
    // A `ref` or a factory may cache what was built elsewhere, which then has a place of its own.
    if (places.get(cached!)?.within === within)
      assertIn(builtIn, cached!.builtIn, `the construction of ${name}`);

    const starter = asked.get(builtIn as Request);
    if (starter) {
      const needs = [...stepsOf(starter.plans)].some(({ slot }) => slot === within.slot);
      const inScope = scope === model.root || scope === starter.scope;
      assert(
        needs && inScope,
        `${name} was built in the context of ${nameOf(builtIn)}, which didn't ask for it`,
      );
    }
  }
  // Once promises have nothing left to do, a resolve has started all that it needs. No later call can have.
  for (const request of asked.keys()) {
    const started = trace.idle.find((at) => at > request.began)!;
    for (const { name, builtIn } of thingsIn(request.value))
      assert(
        !builtIn || builtIn.began < started,
        `${name} was built in the context of ${nameOf(builtIn)}, though ${nameOf(request)} asked first`,
      );
  }
}

/** The transients that were built for a resolve that failed, and that no cache can have taken. */
export function leftByFailures({ specs, trace }: Model): Thing[] {
  const isTransient = ({ spec }: Thing) => endsOf(specs, spec).every(({ life }) => life === 'transient');
  const mayBeCached = (thing: Thing) =>
    !isTransient(thing) || (thing.role === 'wrapper' && specs.has(`${thing.spec.label}.alt`));
  const cached = thingsIn(trace.things.filter((thing) => thing.ready && mayBeCached(thing)));
  const passedOn = cachedByOthers(specs);
  return trace.things.filter((thing) => {
    const { builtIn, disposals, spec } = thing;
    if (!disposals || !builtIn?.error || !isRequest(builtIn)) return false;
    return !cached.has(thing) && !passedOn.has(spec) && !passedOn.has(specs.get(`${spec.label}.alt`)!);
  });
}

/** What a `ref` or a passing factory may cache, with no instance of its own to show for it. */
function cachedByOthers(specs: Specs) {
  const caches = ({ kind, life }: Spec) => (kind === 'ref' || kind === 'pass') && life !== 'transient';
  return closureOf(specs, withCases(specs).filter(caches));
}

function cleanUpRunsInWhatFailed(model: Model) {
  for (const { name, builtIn, disposedIn } of leftByFailures(model))
    assertIn(disposedIn, builtIn, `the disposer of ${name}`);
}

/** What lives as long as its scope or the container is closed by `dispose`, or by a `start` that fails. */
function closingRunsInItsDispose(model: Model) {
  const failedStarts = model.trace.starts.filter(({ error }) => error);
  for (const [{ name, disposals, disposedIn }, { scope, owner, within }] of model.places) {
    if (!disposals || within?.cache || (owner !== 'scope' && owner !== 'container')) continue;
    const closers = [...model.lineOf(scope).flatMap(({ closes }) => closes), ...failedStarts];
    assert(
      closers.includes(disposedIn!),
      `${name} was disposed in the context of ${nameOf(disposedIn)}, which doesn't close it`,
    );
  }
}

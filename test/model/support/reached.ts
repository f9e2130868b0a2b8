// The situations that a run can get into. A generator that stopped reaching one would prove nothing about it.
import { leftByFailures } from './context-rules.js';
import type { Model } from './model.js';
import { stepsOf } from './plans.js';
import { builds, type Spec, type Specs } from './specs.js';
import { Thing, thingsIn } from './trace.js';

const overlaps = (at: number) => (call: { began: number; ended: number }) =>
  call.began < at && at < call.ended;

export function situationsIn(outcome: Model | string[]): Set<string> {
  if (Array.isArray(outcome)) return new Set(outcome.map((code) => `refused: ${code}`));
  const { specs, trace, asked, places, slots, root } = outcome;
  const { requests, things, evictions, starts, scopes } = trace;
  const found = new Set<string>();

  for (const [{ error, from, byClass, dep }, { plans, scope }] of asked) {
    if (error) {
      found.add(`failed: ${error.code}`);
      continue;
    }
    if (from instanceof Thing) found.add(`lazy, owned by ${places.get(from)!.owner}`);
    if (scope.from instanceof Thing) found.add('scope from scopes()');
    if (outcome.lineOf(scope).length > 2) found.add('nested scope');
    if (byClass) found.add(`class key: ${specs.get(dep.to)!.classKey}`);
    if (byClass && specs.get(dep.to)!.override) found.add('class key: of a replacement');
    for (const { spec, wrapper, life, cache, args, n } of stepsOf(plans)) {
      found.add(`gave: ${wrapper ? 'wrap' : spec.kind}`);
      found.add(`lifetime: ${cache ? ['flyweight', ...Object.keys(cache)].join(' ') : life}`);
      if (!specs.has(spec.label)) found.add('gave: case');
      if (spec.override) found.add(`override: ${spec.override}`);
      if (wrapper) {
        const { async, init, dispose } = spec.wrap!;
        const has = {
          deps: args.flat().some(Boolean),
          async,
          init: init !== 'none',
          dispose: dispose === 'function',
        };
        for (const [name, holds] of Object.entries(has)) if (holds) found.add(`wrap with: ${name}`);
        continue;
      }
      if (spec.life === 'singleton' && builds(spec) && n)
        found.add(`singleton bound by: ${binderOf(specs, spec)}`);
      if (spec.deps.some(({ to }, index) => args[index] && specs.get(to)?.classKey))
        found.add('class key: as a dep');
      if (spec.init === 'async') found.add('async init');
      if (spec.schema === 'async') found.add('async schema');
      spec.deps.forEach(({ kind }, index) => [args[index] ?? []].flat().length && found.add(`dep: ${kind}`));
    }
  }

  for (const { Class } of places.keys())
    if (Class?.traits.length) found.add(`traits: ${Class.traits.length}`);
  for (const { kind, asker } of trace.callbacks) if (asker) found.add(`context of: ${kind}`);

  /** It had to wait for a dep that another call was building, which is where contexts get mixed up. */
  const waitedForAnother = ({ args, builtIn }: Thing) =>
    [...thingsIn(args.flat())].some(
      (dep) => dep.builtIn && dep.builtIn !== builtIn && dep.settled > builtIn!.began,
    );
  for (const [thing, { within }] of places) {
    if (!waitedForAnother(thing)) continue;
    found.add(`waited for another call: ${within ? 'shared work' : 'own work'}`);
    if (thing.role === 'wrapper') found.add('waited for another call: wrap');
    if (thing.inits) found.add('waited for another call: init');
    if (thing.spec.traits) found.add('waited for another call: trait');
  }

  const delivered = [...asked].filter(([{ error }]) => !error);
  const tests = {
    'overlapping resolves share a construction': () =>
      [...places.keys()].some(
        (thing) =>
          delivered.filter(([call]) => overlaps(thing.settled)(call) && thingsIn(call.value).has(thing))
            .length > 1,
      ),
    'resolved after a failure': () =>
      requests.some(
        ({ error, dep, ended }) =>
          error?.code === 'CONSTRUCTION_FAILED' &&
          delivered.some(([later]) => later.dep.to === dep.to && later.began > ended),
      ),
    'rebuilt after eviction': () =>
      [...slots.values()].some((seen) => seen.length > 1 && seen[0]!.plan.cache),
    'evicted while being built': () =>
      evictions.some(({ key, at }) =>
        things.some(({ spec, born, settled }) => spec.label === key && born < at && at < settled),
      ),
    'evicted while a scope holds it': () =>
      delivered.some(
        ([{ value, ended }, { scope }]) =>
          scope !== root &&
          value.disposals &&
          evictions.some(
            ({ key, at }) => key === value.spec.label && ended < at && at < outcome.closedAt(scope),
          ),
      ),
    'scope closed during a resolve': () =>
      [...asked].some(
        ([call, { scope }]) => scope !== root && scope.closes.some(({ began }) => overlaps(began)(call)),
      ),
    'container closed during a resolve': () => requests.some(overlaps(outcome.closedAt(root))),
    'disposed though nobody received it': () => things.some((thing) => thing.disposals && !places.has(thing)),
    'a disposer failed': () => scopes.some(({ closes }) => closes.some(({ error }) => error)),
    'start rolled back': () =>
      starts.some((start) => start.error && things.some(({ closing }) => overlaps(closing)(start))),
    'start succeeded after a failure': () =>
      starts.some(
        ({ error, began }) => !error && starts.some((failed) => failed.error && failed.ended < began),
      ),
    'a retried start rebuilt a singleton': () =>
      things.some(
        ({ spec, builtIn }) =>
          spec.life === 'singleton' &&
          starts.includes(builtIn!) &&
          things.some((old) => old.spec === spec && old.closed < builtIn!.began),
      ),
    'cleaned up after a failure that calls shared': () =>
      leftByFailures(outcome).some(
        ({ builtIn }) =>
          builtIn!.error.cause &&
          requests.some(
            (other) => other.began < builtIn!.began && other.error?.cause === builtIn!.error.cause,
          ),
      ),
    'resolved during a failing start': () =>
      starts.some((start) => start.error && delivered.some(([{ began }]) => overlaps(began)(start))),
  };
  for (const [name, holds] of Object.entries(tests)) if (holds()) found.add(name);
  return found;
}

function binderOf(specs: Specs, spec: Spec) {
  if (spec.params) return 'itself';
  return specs.has(spec.label) ? 'a ref' : 'a selector';
}

const each = (prefix: string, names: string) => names.split(', ').map((name) => prefix + name);

export const SITUATIONS = [
  ...each('refused: ', 'UNKNOWN_KEY, CYCLE, CAPTIVE_DEPENDENCY, INVALID_PARAMS'),
  ...each('failed: ', 'ASYNC_REQUIRED, CONSTRUCTION_FAILED, CYCLE, DISPOSED, INVALID_PARAMS'),
  ...each('failed: ', 'MISSING_INPUT, SCOPE_REQUIRED, UNKNOWN_CASE'),
  ...each('gave: ', 'class, via, named, factory, pass, value, input, ref, case, wrap'),
  ...each('lifetime: ', 'transient, singleton, scoped, flyweight'),
  ...each('lifetime: flyweight ', 'max, weak, scoped, max scoped, weak scoped'),
  ...each('dep: ', 'key, optional, all, nested'),
  ...each('lazy, owned by ', 'caller, scope, container, flyweight'),
  ...each('class key: ', 'as, own, as a dep, of a replacement'),
  ...each('override: ', 'statesLifetime, keepsLifetime'),
  ...each('wrap with: ', 'deps, async, init, dispose'),
  ...each('singleton bound by: ', 'itself, a ref, a selector'),
  ...each('traits: ', '1, 2'),
  ...each('context of: ', 'schema, by, trait'),
  ...each('waited for another call: ', 'own work, shared work, wrap, init, trait'),
  ...each('', 'nested scope, scope from scopes(), async init, async schema'),
  'overlapping resolves share a construction',
  'resolved after a failure',
  'rebuilt after eviction',
  'evicted while being built',
  'evicted while a scope holds it',
  'scope closed during a resolve',
  'container closed during a resolve',
  'disposed though nobody received it',
  'a disposer failed',
  'start rolled back',
  'start succeeded after a failure',
  'a retried start rebuilt a singleton',
  'cleaned up after a failure that calls shared',
  'resolved during a failing start',
];

// Corrections to what keys the cache of a flyweight ref that leads to a singleton.
import { eventsOf } from '../support/compare.js';
import { hasOneInstance } from '../support/program.js';
import type { Outcome } from '../support/run.js';
import { same } from './changes.js';
import { app, ref, resolve, select, singleton, type Correction, type Test } from './correction.js';
import { isWrapped, type Way } from './ways.js';

const wrappersIn = (outcome: Outcome) =>
  eventsOf(outcome, 'built').filter(([id]) => /Plugin\d\(/.test(String(id))).length;

/** Whether a ref with such a lifetime comes before a singleton, a scoped entry or a value. */
const cachesSingle = (way: Way, lifetime: RegExp) =>
  way.some((place, at) => lifetime.test(place.lifetime ?? '') && way.slice(at + 1).some(hasOneInstance));

const keyGetsParams: Test = ({ before, after }, ways) => {
  const [old, now] = [eventsOf(before, 'keyed').flat(), eventsOf(after, 'keyed').flat()];
  const lost = old.filter((params) => !now.some((other) => same(params, other)));
  return (
    !same(old, now) &&
    lost.every((params) => params === 'undefined' || Array.isArray(params)) &&
    now.length > 0 &&
    !now.some(Array.isArray) &&
    ways.all.some((way) => cachesSingle(way, /^keyedFlyweight/))
  );
};

export const flyweightKeys: Correction[] = [
  {
    name: "a flyweight's key gets the params on the way to a singleton",
    reason: "It got `undefined`, or with `paramsFrom` the library's own records.",
    releases: ['64ea0e8', 'fc19130'],
    example: {
      program: [
        app({ store: select({ a: singleton }), cached: ref('store', { lifetime: 'keyedFlyweight' }) }),
        resolve('app', 'cached', 'a'),
      ],
      before: "keyed undefined; built store.a#1({ type: 'a' }); gave store.a#1",
      after: "keyed { type: 'a' }; built store.a#1({ type: 'a' }); gave store.a#1",
    },
    covers: {
      key: keyGetsParams,
      // Params that `key` now tells apart get a wrapper each.
      instances: (difference, ways) =>
        keyGetsParams(difference, ways) && wrappersIn(difference.after) > wrappersIn(difference.before),
    },
  },
  {
    name: 'the wrappers of a flyweight ref to a singleton are cached by the params',
    reason: 'They were cached by what `key` was wrongly given, so equal params could give two wrappers.',
    releases: ['fc19130'],
    example: {
      program: [
        app(
          {
            store: select({ a: singleton }, { params: 'a' }),
            cached: ref('store', { lifetime: 'flyweight' }),
            config: { kind: 'value', data: {} },
            configured: ref('cached', { paramsFrom: { key: 'config' } }),
          },
          'cached',
        ),
        resolve('app', 'configured'),
        resolve('app', 'cached'),
      ],
      before: 'built appPlugin0(cached)#3(store.a#1); gave appPlugin0(cached)#3',
      after: 'gave appPlugin0(cached)#2',
    },
    covers: {
      instances: ({ before, after }, ways) =>
        wrappersIn(after) < wrappersIn(before) &&
        ways.taken.some((way) => isWrapped(way) && cachesSingle(way, /flyweight/i)) &&
        ways.all.some((way) => way.some(({ paramsFrom }) => paramsFrom) && cachesSingle(way, /flyweight/i)),
    },
  },
];

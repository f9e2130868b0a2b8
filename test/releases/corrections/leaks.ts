// Corrections where a release gave a singleton, or a `key` function, data that wasn't meant for it.
import { eventsOf, type Difference } from '../support/compare.js';
import { fieldOf, hasOneInstance } from '../support/program.js';
import { changedParams, nameOf, same } from './changes.js';
import { app, ref, resolve, select, singleton, type Correction } from './correction.js';
import type { Place, Way, Ways } from './ways.js';

/**
 * Whether each changed param is the field of a selector, and is gone or back at its schema's default.
 * @param isBarrier whether the way from a selector to the instance should stop the selector's field
 */
function losesSelectorFields(
  difference: Difference,
  ways: Ways,
  isBarrier: (way: Way, at: number) => boolean,
) {
  return changedParams(difference).every(
    ({ name, field, after }) =>
      (after === undefined || after === 'own') &&
      ways.all.some(
        (way) =>
          way.at(-1)!.name === name &&
          way.some((place, at) => place.cases && fieldOf(place) === field && isBarrier(way, at)),
      ),
  );
}

const isSingleton = ({ lifetime }: Place) => lifetime === 'singleton';
const isFallback = ({ name }: Place) => name.endsWith('.fallback');
const readsCurrent = (way: Way) => way.some((place) => place.readsCurrent);

const context = {
  user: { kind: 'input' },
  context: { kind: 'context', to: 'user' },
  mailer: select({ a: singleton }, { paramsFrom: { key: 'context', field: 'params' } }),
} as const;

export const leaks: Correction[] = [
  {
    name: "a selector's field stops at a ref with a lifetime",
    reason: 'The field went through the ref to a singleton that others share. 64ea0e8 did not pass it on.',
    releases: ['fc19130'],
    example: {
      program: [
        app({
          db: singleton,
          primary: ref('db', { lifetime: 'singleton' }),
          store: select({ sql: ref('primary') }, { params: { type: 'sql' } }),
        }),
        resolve('app', 'db'),
      ],
      before: "built db#1({ type: 'sql' }); gave db#1",
      after: 'built db#1(); gave db#1',
    },
    kinds: ['arguments'],
    covers: (difference, ways) =>
      losesSelectorFields(difference, ways, (way, at) => way.slice(at).filter(hasOneInstance).length > 1),
  },
  {
    name: "a wrap doesn't pass a selector's field through a fallback to a singleton",
    reason: 'A singleton got the field only when a plugin wrapped a way to it. 64ea0e8 did not pass it on.',
    releases: ['fc19130'],
    example: {
      program: [
        app(
          {
            db: singleton,
            store: select({}, { fallback: ref('db') }),
            mailer: ref('store', { params: 'z' }),
          },
          'mailer',
        ),
        resolve('app', 'db'),
      ],
      before: "built db#1({ type: 'z' }); gave db#1",
      after: 'built db#1(); gave db#1',
    },
    kinds: ['arguments'],
    covers: (difference, ways) =>
      losesSelectorFields(
        difference,
        ways,
        (way, at) =>
          way.slice(at).some(hasOneInstance) && way.some(({ wrapDeps }) => wrapDeps) && way.some(isFallback),
      ),
  },
  {
    name: "a child's selector keeps its field from the parent's singleton",
    reason: "The parent's singleton serves every child, and it got the data of the child that asked first.",
    releases: ['fc19130'],
    example: {
      program: [
        app({ storage: select({ disk: singleton }) }),
        {
          call: 'extend',
          on: 'app',
          as: 'child',
          registry: { files: select({ acme: ref('storage', { params: 'disk' }) }, { by: 'tenant' }) },
        },
        resolve('child', 'files', 'acme'),
      ],
      before: "built storage.disk#1({ tenant: 'acme', type: 'disk' }); gave storage.disk#1",
      after: "built storage.disk#1({ type: 'disk' }); gave storage.disk#1",
    },
    kinds: ['arguments'],
    covers: (difference, ways) =>
      losesSelectorFields(difference, ways, (way, at) =>
        way.slice(at).some((place) => hasOneInstance(place) && place.container !== way[at]!.container),
      ),
  },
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
    kinds: ['key', 'instances'],
    covers({ kind, before, after }, ways) {
      if (kind === 'instances') {
        // With no `key`, the records were in the cache key of a flyweight's wrappers, so equal params missed.
        const [old, now] = [before, after].map((outcome) =>
          eventsOf(outcome, 'built').map(([id]) => nameOf(id)),
        );
        const isCachedWrap = (way: Way) =>
          way.some(({ wrapDeps }) => wrapDeps) &&
          way.some(({ paramsFrom }) => paramsFrom) &&
          way.some(
            ({ lifetime }, at) => /flyweight/i.test(lifetime ?? '') && way.slice(at).some(hasOneInstance),
          );
        const isSameWrap =
          nameOf(before.result) === nameOf(after.result) && old!.includes(nameOf(after.result));
        return isSameWrap && now!.length < old!.length && ways.taken.some(isCachedWrap);
      }
      const [old, now] = [before, after].map((outcome) => eventsOf(outcome, 'keyed').flat());
      const lost = old!.filter((params) => !now!.some((other) => same(params, other)));
      const isKeyed = (way: Way, at: number) => way[at]!.lifetime === 'keyedFlyweight';
      return (
        lost.every((params) => params === 'undefined' || Array.isArray(params)) &&
        !now!.some(Array.isArray) &&
        ways.all.some((way) =>
          way.some((_, at) => isKeyed(way, at) && way.slice(at + 1).some(hasOneInstance)),
        )
      );
    },
  },
  {
    name: 'a singleton refuses the params that a source reads through current()',
    reason: "The singleton kept the first request's params, and every later request got them.",
    releases: ['fc19130'],
    example: {
      program: [
        app(context),
        { call: 'createScope', on: 'app', as: 'scope', inputs: { user: { type: 'a', host: 'ada' } } },
        { ...resolve('scope', 'mailer'), ambient: true },
      ],
      before: "built mailer.a#1({ host: 'ada', type: 'a' }); gave mailer.a#1",
      after: 'threw INVALID_PARAMS',
    },
    kinds: ['refused', 'code'],
    covers: ({ after, step }, ways) =>
      step.ambient === true &&
      ['INVALID_PARAMS', 'CAPTIVE_DEPENDENCY'].includes(after.codes![0]!) &&
      ways.taken.some((way) =>
        way.some(
          ({ readsCurrent, sourced }, at) =>
            readsCurrent &&
            /"host"|"port"/.test(JSON.stringify(sourced) ?? '') &&
            way.slice(at).some(isSingleton),
        ),
      ),
  },
  {
    name: 'a source that reads current() is passed over where no scope is current',
    reason:
      '`start()` failed for want of a scope, and so did a singleton that such a source may only choose. Both now ' +
      'go on, and may meet another error further on.',
    releases: ['fc19130'],
    example: {
      program: [
        app({
          ...context,
          config: { kind: 'value', data: 'unknown' },
          store: select({ a: singleton }, { paramsFrom: { key: 'config' } }),
        }),
        { call: 'start', on: 'app' },
      ],
      before: 'threw SCOPE_REQUIRED',
      after: 'threw UNKNOWN_CASE',
    },
    kinds: ['code', 'instances'],
    covers: ({ step, before, after }, ways) =>
      before.codes?.[0] === 'SCOPE_REQUIRED' &&
      !step.ambient &&
      eventsOf(after, 'built').length >= eventsOf(before, 'built').length &&
      ways.all.some((way) => readsCurrent(way) && (step.call === 'start' || way.some(isSingleton))),
  },
];

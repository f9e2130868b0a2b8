// Corrections to `paramsFrom` with a source that calls `current()` through a singleton.
import { eventsOf } from '../support/compare.js';
import { app, resolve, select, singleton, type Correction } from './correction.js';
import type { Place, Way } from './ways.js';

const isSingleton = ({ lifetime }: Place) => lifetime === 'singleton';
const readsCurrent = (way: Way) => way.some((place) => place.readsCurrent);

const context = {
  user: { kind: 'input' },
  context: { kind: 'context', to: 'user' },
  mailer: select({ a: singleton }, { paramsFrom: { key: 'context', field: 'params' } }),
} as const;

export const currentScope: Correction[] = [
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
    name: 'a source that reads current() is passed over where it can have no scope',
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
      eventsOf(after, 'built').length >= eventsOf(before, 'built').length &&
      ways.all.some((way) => readsCurrent(way) && (step.call === 'start' || way.some(isSingleton))),
  },
];

// Corrections to `paramsFrom` with a source that calls `current()` through a singleton.
import { app, resolve, select, singleton, type Correction, type Test } from './correction.js';
import { boundAt, namesAnotherCase, type Place, type Way } from './ways.js';

const isSingleton = ({ lifetime }: Place) => lifetime === 'singleton';
const readsCurrent = (way: Way) => way.some((place) => place.readsCurrent);

/** The fields that a source read through `current()` gives to a singleton further on. */
const fieldsFromRequest = (way: Way) =>
  way.flatMap((place, at) =>
    place.readsCurrent && way.slice(at).some(isSingleton) ? Object.keys(boundAt(way, at)) : [],
  );

const refusesRequestParams: Test = ({ after, step }, ways) =>
  step.ambient === true &&
  ['INVALID_PARAMS', 'CAPTIVE_DEPENDENCY'].includes(after.codes![0]!) &&
  ways.taken.flatMap(fieldsFromRequest).some((field) => ['host', 'port'].includes(field));

const goesFurther: Test = ({ step, before, after }, ways) =>
  before.codes?.[0] === 'SCOPE_REQUIRED' &&
  after.events.length >= before.events.length &&
  ways.all.some((way) => readsCurrent(way) && (step.call === 'start' || way.some(isSingleton)));

const context = {
  user: { kind: 'input' },
  context: { kind: 'context', to: 'user' },
  mailer: select({ a: singleton }, { paramsFrom: { key: 'context', field: 'params' } }),
} as const;

export const currentScope: Correction[] = [
  {
    name: 'a singleton never gets the params that a source reads through current()',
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
    covers: {
      refused: refusesRequestParams,
      code: refusesRequestParams,
      // A singleton ignores such params after a `by` function, or if they name another case.
      arguments: ({ field, before }, way) =>
        way.some(
          (place, at) =>
            place.readsCurrent &&
            boundAt(way, at)[field] === before &&
            (way.some(({ byFunction }) => byFunction) || namesAnotherCase(way, at)),
        ) && fieldsFromRequest(way).includes(field),
    },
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
    covers: { code: goesFurther, instances: goesFurther, key: goesFurther },
  },
];

// Corrections where bound params name one case, and the caller chooses another.
import { hasOneInstance } from '../support/program.js';
import { binds, settingsOf, wasDropped } from './bound-params.js';
import { same } from './changes.js';
import { app, ref, resolve, select, singleton, transient, type Correction, type Test } from './correction.js';
import { isTakenWith, namesAnotherCase, type Way, type Ways } from './ways.js';

const changesCase = (way: Way) => way.some((_, at) => namesAnotherCase(way, at));

/** Whether the way binds its singleton otherwise than a way that bound params choose, though a schema may hide that. */
function hasRival(way: Way, ways: Ways) {
  const settings = (each: Way) => Object.fromEntries(settingsOf(each).sort());
  const isRival = (other: Way) =>
    other[0]!.params &&
    isTakenWith(undefined, other) &&
    other.find(hasOneInstance)?.name === way.find(hasOneInstance)?.name &&
    !same(settings(other), settings(way));
  return settingsOf(way).length > 0 && ways.all.some(isRival);
}

const refusesDroppedParams: Test = (difference, ways) =>
  difference.after.codes![0] === 'INVALID_PARAMS' &&
  ways.taken.some((way) => changesCase(way) && (wasDropped(way, difference) || hasRival(way, ways)));

export const changedCase: Correction[] = [
  {
    name: 'a singleton keeps its bound params when the caller changes the case',
    reason:
      'When bound params named one case and the caller chose another, a singleton or scoped case lost all that ' +
      'was bound on the way to it, even the params that named no case.',
    releases: ['64ea0e8'],
    example: {
      program: [
        app({
          store: select({ a: transient, b: singleton }, { params: { host: 'h' } }),
          usual: ref('store', { params: 'a' }),
        }),
        resolve('app', 'usual', 'b'),
      ],
      before: "built store.b#1({ type: 'b' }); gave store.b#1",
      after: "built store.b#1({ host: 'h', type: 'b' }); gave store.b#1",
    },
    covers: {
      arguments: ({ field, after }, way) => changesCase(way) && binds(way, field, after),
    },
  },
  {
    name: 'a second binding of a singleton is refused, and not dropped',
    reason:
      'When bound params named one case and the caller chose another, what that case bound was dropped in ' +
      'silence. The caller got a singleton with other settings than the registry asks for.',
    releases: ['64ea0e8'],
    example: {
      program: [
        app({
          db: singleton,
          primary: ref('db'),
          store: select(
            { a: ref('db', { params: { port: 1 } }), b: ref('primary', { params: { port: 2 } }) },
            { params: 'a' },
          ),
        }),
        resolve('app', 'store', 'b'),
      ],
      before: "built db#1({ port: 1, type: 'a' }); gave db#1",
      after: 'threw INVALID_PARAMS',
    },
    covers: { refused: refusesDroppedParams, code: refusesDroppedParams },
  },
];

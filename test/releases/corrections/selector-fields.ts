// Corrections where a release gave a singleton the field of a selector that wasn't its own.
import type { Difference } from '../support/compare.js';
import { fieldOf, hasOneInstance } from '../support/program.js';
import { changedParams } from './changes.js';
import { app, ref, resolve, select, singleton, type Correction } from './correction.js';
import { isWrapped, type Place, type Way, type Ways } from './ways.js';

/**
 * Whether each changed param is the field of a selector, and is gone or back at its schema's default.
 * @param isBarrier whether the field should stop on the way from `way[at]`, the last selector that reads it
 */
function losesSelectorFields(
  difference: Difference,
  ways: Ways,
  isBarrier: (way: Way, at: number) => boolean,
) {
  return changedParams(difference).every(
    ({ name, field, after }) =>
      (after === undefined || after === 'own') &&
      ways.all.some((way) => {
        const at = way.findLastIndex((place) => place.cases && fieldOf(place) === field);
        return way.at(-1)!.name === name && at >= 0 && isBarrier(way, at);
      }),
  );
}

const isFallback = ({ name }: Place) => name.endsWith('.fallback');

export const selectorFields: Correction[] = [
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
        (way, at) => way.slice(at).some(hasOneInstance) && isWrapped(way) && way.some(isFallback),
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
];

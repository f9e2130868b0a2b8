// Corrections where a release gave a singleton the field of a selector that wasn't its own.
import { fieldOf, hasOneInstance } from '../support/program.js';
import { isLoss, same, type Change } from './changes.js';
import { app, ref, resolve, select, singleton, type Correction } from './correction.js';
import { isWrapped, type Place, type Way } from './ways.js';

/** @param stops whether the field should stop on the way from `way[at]`, the last selector that is `by` it */
const losesField = (stops: (way: Way, at: number) => boolean) => (change: Change, way: Way) => {
  const at = way.findLastIndex(
    (place) => place.cases && !place.byFunction && fieldOf(place) === change.field,
  );
  return isLoss(change) && at >= 0 && stops(way, at);
};

const passesSingle = (way: Way, at: number) => way.slice(at).filter(hasOneInstance).length > 1;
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
    covers: {
      arguments: losesField(passesSingle),
      // The field was refused as a binding, and that problem hid the registry's real one.
      code: ({ before, after }, ways) =>
        same(before.codes, ['INVALID_REGISTRY', 'INVALID_PARAMS']) &&
        same(after.codes, ['INVALID_REGISTRY', 'CAPTIVE_DEPENDENCY']) &&
        ways.all.some((way) => way.some(({ cases }, at) => cases && passesSingle(way, at))),
    },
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
    covers: {
      arguments: losesField(
        (way, at) => way.slice(at).some(hasOneInstance) && isWrapped(way) && way.some(isFallback),
      ),
    },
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
    covers: {
      arguments: losesField((way, at) =>
        way.slice(at).some((place) => hasOneInstance(place) && place.container !== way[at]!.container),
      ),
    },
  },
];

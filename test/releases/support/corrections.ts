// The wrong results of releases that have been put right. Any other difference from a release is a break.
//
// A result is wrong only if the release's own manual doesn't promise it. Keep each `covers` as narrow as its
// reason: it tests the registry, the kind of difference, and that the new result is the right one.
import { buildsTheSame, changedParams, closesNewestFirst, nameOf } from './changes.js';
import { eventsOf, type Difference, type Kind } from './compare.js';
import { hasOneInstance, type Definition, type Program, type Registry, type Step } from './program.js';
import { boundAt, namesAnotherCase, waysOf } from './ways.js';

export interface Correction {
  name: string;
  reason: string;
  /** The releases that give the wrong result. */
  releases: string[];
  /** The least program that shows it, and the outcome of its last step in those releases and now. */
  example: { program: Program; before: string; after: string };
  /** Set where the manual promises neither result. */
  eitherIsRight?: true;
  kinds: Kind[];
  covers(difference: Difference): boolean;
}

const singleton: Definition = { kind: 'class', lifetime: 'singleton' };
const app = (registry: Registry): Step => ({ call: 'createContainer', as: 'app', registry });
const resolve = (on: string, key: string, params?: Step['params']): Step => ({
  call: 'resolve',
  on,
  key,
  params,
});

export const corrections: Correction[] = [
  {
    name: 'the newest instance closes first where no dep decides',
    reason:
      'One `lazy` dep anywhere changed the order in which unrelated instances closed. The manual promised only ' +
      'that dependents close before their deps, and they still do.',
    releases: ['64ea0e8'],
    example: {
      program: [
        app({
          db: { kind: 'class' },
          store: { kind: 'class', deps: ['db'] },
          unused: { kind: 'class', deps: [{ kind: 'lazy', to: 'db' }] },
        }),
        { call: 'createScope', on: 'app', as: 'scope' },
        resolve('scope', 'store'),
        resolve('scope', 'store'),
        { call: 'dispose', on: 'scope' },
      ],
      before: 'disposed store#4; disposed store#2; disposed db#3; disposed db#1; done',
      after: 'disposed store#4; disposed db#3; disposed store#2; disposed db#1; done',
    },
    kinds: ['order'],
    covers: (difference) =>
      JSON.stringify(difference.program).includes('"lazy"') && closesNewestFirst(difference),
  },
  {
    name: "a singleton keeps its bound params when the caller picks another case than a ref's",
    reason:
      'When bound params named one case and the caller chose another, a singleton or scoped case lost all that ' +
      'was bound on the way to it, even the params that named no case.',
    releases: ['64ea0e8'],
    example: {
      program: [
        app({
          store: { kind: 'select', params: { host: 'h' }, cases: { a: { kind: 'class' }, b: singleton } },
          usual: { kind: 'ref', to: 'store', params: 'a' },
        }),
        resolve('app', 'usual', 'b'),
      ],
      before: "built store.b#1({ type: 'b' }); gave store.b#1",
      after: "built store.b#1({ host: 'h', type: 'b' }); gave store.b#1",
    },
    kinds: ['arguments'],
    covers: (difference) =>
      changedParams(difference).every(({ name, field, after }) =>
        waysOf(difference.program).some(
          (way) =>
            way.at(-1)!.name === name &&
            way.some(hasOneInstance) &&
            way.some((_, at) => namesAnotherCase(way, at)) &&
            ['host', 'port'].includes(field) &&
            after !== undefined &&
            way.some((_, at) => !namesAnotherCase(way, at) && boundAt(way, at)[field] === after),
        ),
      ),
  },
  {
    name: 'constructions that wait for one async factory go on in another order',
    reason: 'The manual says that independent steps run concurrently, and gives them no order.',
    releases: ['64ea0e8'],
    example: {
      program: [
        {
          ...app({
            db: { kind: 'factory', async: true, lifetime: 'singleton' },
            queue: { kind: 'ref', to: 'db' },
            mailer: { kind: 'ref', to: 'db', lifetime: 'singleton' },
          }),
          plugins: [{ wrap: { mailer: {}, queue: {} } }],
        },
        { call: 'start', on: 'app' },
      ],
      before: 'built db#1(); built appPlugin0(queue)#2(db#1); built appPlugin0(mailer)#3(db#1); done',
      after: 'built db#1(); built appPlugin0(mailer)#2(db#1); built appPlugin0(queue)#3(db#1); done',
    },
    eitherIsRight: true,
    kinds: ['instances'],
    covers(difference) {
      const places = waysOf(difference.program).flat();
      const isAsync = (id: unknown) => places.some((place) => place.async && place.name === nameOf(id));
      return eventsOf(difference.after, 'built').some(([id]) => isAsync(id)) && buildsTheSame(difference);
    },
  },
];

export const correctionFor = (difference: Difference, release: string) =>
  corrections.find(
    ({ releases, kinds, covers }) =>
      releases.includes(release) && kinds.includes(difference.kind) && covers(difference),
  );

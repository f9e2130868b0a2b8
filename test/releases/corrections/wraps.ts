// Corrections where a plugin's wrap on a ref or a selector changed how a singleton or scoped entry was bound.
import { eventsOf } from '../support/compare.js';
import { fieldOf, hasOneInstance } from '../support/program.js';
import { binds, settingsOf, wasDropped } from './bound-params.js';
import { same } from './changes.js';
import { app, ref, resolve, select, singleton, transient, type Correction, type Test } from './correction.js';
import { boundAt, isTakenWith, isWrapped, type Place, type Way } from './ways.js';

const hasWrappedAlias = (way: Way) => isWrapped(way.slice(0, Math.max(0, way.findLastIndex(hasOneInstance))));
const hasBinding = ({ params, paramsFrom }: Place) => (params ?? paramsFrom) !== undefined;
const hasSource = (way: Way) => way.some(({ paramsFrom }) => paramsFrom);

/** Whether a case of a wrapped selector gives params to a singleton or scoped entry. */
function bindsUnderWrap(way: Way) {
  const bindsSingle = (place: Place, at: number) =>
    at > 0 && hasBinding(place) && way.slice(at + 1).some(hasOneInstance);
  return way[0]!.cases !== undefined && isWrapped(way.slice(0, 1)) && way.some(bindsSingle);
}

/**
 * Whether the step goes through a singleton ref that such a case binds, and the binding decides what the ref gives.
 * @param decides is given the case's way, and the index of the ref on it
 */
const getsOtherInstance =
  (decides: (way: Way, single: number) => boolean): Test =>
  ({ step }, ways) =>
    !step.registry &&
    ways.all.filter(bindsUnderWrap).some((way) => {
      const single = way.findIndex(hasOneInstance);
      return ways.taken.flat().some(({ name }) => name === way[single]!.name) && decides(way, single);
    });

const getsOtherCase = getsOtherInstance((way, single) => {
  const behind = [{ ...way[single]!, lifetime: undefined }, ...way.slice(single + 1)];
  const bound = Object.assign(
    {},
    ...way
      .slice(0, single)
      .map((_, at) => boundAt(way, at))
      .reverse(),
  );
  return isTakenWith(bound, behind) && !isTakenWith(undefined, behind);
});

const getsOtherFlyweight = getsOtherInstance(
  (way, single) =>
    settingsOf(way).length > 0 && way.slice(single).some(({ lifetime }) => /flyweight/i.test(lifetime ?? '')),
);

/** `start()` gets past the case that it used to refuse, and meets another mistake. */
const startsFurther: Test = ({ step, before, after }, ways) =>
  step.call === 'start' &&
  before.codes![0] === 'INVALID_PARAMS' &&
  after.events.length > before.events.length &&
  ways.all.some(bindsUnderWrap);

/** A registry that is refused anyway is now told of the case's source too. */
const reportsSource: Test = ({ before, after }, ways) =>
  before.codes![0] === 'INVALID_REGISTRY' &&
  same(
    after.codes!.filter((code) => !before.codes!.includes(code)),
    ['CAPTIVE_DEPENDENCY'],
  ) &&
  ways.all.some((way) => hasWrappedAlias(way) && hasSource(way));

const refusesSecondSource: Test = (difference, ways) => {
  const isBoundElsewhere = (way: Way) =>
    ways.all.some(
      (other) =>
        other.at(-1)!.name === way.at(-1)!.name &&
        other.some(
          (place) =>
            hasBinding(place) && (place === other.at(-1) || !way.some(({ name }) => name === place.name)),
        ),
    );
  const bindsParent = (way: Way) => {
    const upToSingle = way.slice(0, way.findIndex(hasOneInstance) + 1);
    return settingsOf(upToSingle).length > 0 && upToSingle.at(-1)!.container !== way[0]!.container;
  };
  const isRefused = (way: Way) =>
    wasDropped(way, difference) || bindsParent(way) || (settingsOf(way).length > 0 && isBoundElsewhere(way));
  return (
    difference.after.codes?.[0] === 'INVALID_PARAMS' &&
    ways.taken.some((way) => hasWrappedAlias(way) && hasSource(way) && isRefused(way))
  );
};

export const wraps: Correction[] = [
  {
    name: 'a case of a wrapped selector binds the singleton that it points to',
    reason:
      "The case's params were left out, and its resolve was refused. It now binds as it does with no wrap.",
    releases: ['64ea0e8', 'fc19130'],
    example: {
      program: [
        app({ db: singleton, store: select({ a: ref('db', { params: { host: 'h' } }) }) }, 'store'),
        resolve('app', 'db'),
      ],
      before: 'built db#1(); gave db#1',
      after: "built db#1({ host: 'h' }); gave db#1",
    },
    covers: {
      arguments: ({ field, after }, way) =>
        bindsUnderWrap(way) &&
        (binds(way, field, after) ||
          way.some((it) => it.default && it.default === after && fieldOf(it) === field)),
      key: ({ after }, ways) =>
        eventsOf(after, 'keyed')
          .flatMap(([params]) => Object.entries(params as object))
          .some((field) => ways.all.some((way) => bindsUnderWrap(way) && binds(way, ...field))),
      instances: (difference, ways) =>
        getsOtherCase(difference, ways) || getsOtherFlyweight(difference, ways),
      refused: getsOtherCase,
      code: (difference, ways) =>
        [getsOtherCase, reportsSource, startsFurther].some((test) => test(difference, ways)),
    },
  },
  {
    name: "a wrap doesn't keep the selector's field from a singleton case",
    reason:
      'A case gets the field that chose it. On some ways through a wrap, a singleton or scoped case did not.',
    releases: ['64ea0e8', 'fc19130'],
    example: {
      program: [
        {
          ...app({
            db: transient,
            store: select({ b: ref('db', { lifetime: 'singleton' }) }, { by: 'mode' }),
            queue: select({ a: ref('store') }),
            api: ref('queue', { params: { type: 'a', mode: 'b' } }),
          }),
          plugins: [{ wrap: { api: { deps: [ref('store', { params: 'b' })] } } }],
        },
        resolve('app', 'store', 'b'),
      ],
      before: "built db#1({ mode: 'b' }); gave db#1",
      after: "built db#1({ mode: 'b', type: 'a' }); gave db#1",
    },
    covers: {
      arguments({ field, after }, way) {
        const single = way.findLastIndex(hasOneInstance);
        const choseIt = (place: Place, at: number) =>
          at < single && place.cases && fieldOf(place) === field && way[at + 1]!.caseName === after;
        return (
          after !== undefined && hasWrappedAlias(way) && way[single]!.key === undefined && way.some(choseIt)
        );
      },
    },
  },
  {
    name: "a wrap doesn't hide a source's params that a singleton can't take",
    reason: 'The manual says that they are `INVALID_PARAMS`, but under a wrap they were dropped in silence.',
    releases: ['fc19130'],
    example: {
      program: [
        app(
          {
            db: singleton,
            store: select({ a: ref('db', { params: { port: 2 } }), b: ref('db') }),
            config: { kind: 'value', data: { type: 'b', host: 'h' } },
            queue: ref('store', { paramsFrom: { key: 'config' } }),
          },
          'queue',
        ),
        resolve('app', 'queue'),
      ],
      before: 'built db#1({ port: 2 }); built appPlugin0(queue)#2(db#1); gave appPlugin0(queue)#2',
      after: 'threw INVALID_PARAMS',
    },
    covers: { refused: refusesSecondSource, code: refusesSecondSource, instances: refusesSecondSource },
  },
];

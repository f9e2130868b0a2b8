// Corrections where a release dropped the params that a ref or a selector binds for a singleton or scoped entry.
import { eventsOf, type Difference } from '../support/compare.js';
import { fieldOf, hasOneInstance } from '../support/program.js';
import { argumentsOf, builtUpTo, changedParams, nameOf, same } from './changes.js';
import { app, ref, resolve, select, singleton, transient, type Correction } from './correction.js';
import { boundAt, namesAnotherCase, WHOLE, type Place, type Way } from './ways.js';

/** The fields that the way binds for its singleton or scoped entry, apart from those meant for another case. */
function boundFields(way: Way) {
  const last = way.findLastIndex(hasOneInstance);
  const binders = way.flatMap((_, at) => (at < last && !namesAnotherCase(way, at) ? at : []));
  return binders.flatMap((at) => Object.entries(boundAt(way, at)));
}

const binds = (way: Way, field: string, value: unknown) =>
  boundFields(way).some(([name, bound]) => (name === field || name === WHOLE) && bound === value);

const changesCase = (way: Way) => way.some((_, at) => namesAnotherCase(way, at));

/** Whether a wrapped ref or selector comes before the way's singleton or scoped entry. */
const hasWrappedAlias = (way: Way) =>
  way.slice(0, Math.max(0, way.findLastIndex(hasOneInstance))).some(({ wrapDeps }) => wrapDeps);

/** Whether a case of a wrapped selector gives params to a singleton or scoped entry. */
const bindsUnderWrap = (way: Way) =>
  way[0]!.cases &&
  way[0]!.wrapDeps &&
  way.some(
    ({ params, paramsFrom }, at) =>
      at > 0 && (params ?? paramsFrom) && way.slice(at + 1).some(hasOneInstance),
  );

/** Whether a registry gave this param, and not a schema's default or a selector. */
const isDrawnSetting = (field: string, value: unknown) =>
  ['host', 'port'].includes(field) && !['localhost', 80].includes(value as string);

/** Whether a step is now refused, where one of these ways binds other settings than the release's instance got. */
function refusesDroppedParams(difference: Difference, ways: Way[]) {
  const built = builtUpTo(difference, difference.before);
  const wasDropped = (way: Way) => {
    const settings = boundFields(way).filter(
      ([field]) => !way.some((it) => it.cases && !it.byFunction && fieldOf(it) === field),
    );
    const got = argumentsOf(built.findLast(([id]) => nameOf(id) === way.at(-1)!.name) ?? []);
    const isFromAnotherWay = ([field, value]: [string, unknown]) =>
      isDrawnSetting(field, value) && !binds(way, field, value);
    const hasRival = Object.entries(got).some(isFromAnotherWay);
    return settings.some(([field, value]) => got[field] !== value || hasRival);
  };
  return difference.after.codes?.[0] === 'INVALID_PARAMS' && ways.some(wasDropped);
}

/** Whether the way binds a singleton ref to another case of its selector than a step used to get through that ref. */
function choosesBehindSingle(way: Way, taken: Way[]) {
  const single = way.findIndex(hasOneInstance);
  const isChosenBefore = (selector: Place, at: number) =>
    at > single &&
    selector.cases &&
    way.slice(0, single).some((_, index) => boundAt(way, index)[fieldOf(selector)] === way[at + 1]?.caseName);
  const endsElsewhere = (other: Way) =>
    other.some(({ name }) => name === way[single]!.name) && other.at(-1)!.name !== way.at(-1)!.name;
  return way.some(isChosenBefore) && taken.some(endsElsewhere);
}

export const boundParams: Correction[] = [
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
    kinds: ['arguments'],
    covers: (difference, ways) =>
      changedParams(difference).every(({ name, field, after }) =>
        ways.all.some((way) => way.at(-1)!.name === name && changesCase(way) && binds(way, field, after)),
      ),
  },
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
    kinds: ['arguments', 'instances', 'key', 'code', 'refused'],
    covers(difference, ways) {
      const { kind, before, after } = difference;
      const binding = ways.all.filter(bindsUnderWrap);
      const endingIn = (name: string) => binding.filter((way) => way.at(-1)!.name === name);
      const hasBoundField = (params: unknown, among: Way[]) =>
        Object.entries(params as object).some((field) => among.some((way) => binds(way, ...field)));

      if (!difference.step.registry && binding.some((way) => choosesBehindSingle(way, ways.taken)))
        return true;
      if (kind === 'refused') return false;
      if (kind === 'arguments') {
        return changedParams(difference).every(({ name, field, after }) =>
          endingIn(name).some((way) => binds(way, field, after)),
        );
      }
      if (kind === 'key') return eventsOf(after, 'keyed').some(([params]) => hasBoundField(params, binding));
      if (kind === 'code') {
        // A registry that is refused anyway is now told of the case's source too.
        const added = after.codes!.filter((code) => !before.codes!.includes(code));
        const hasSource = ways.all.some((way) => hasWrappedAlias(way) && way.some((it) => it.paramsFrom));
        return before.codes!.includes('INVALID_REGISTRY') && same(added, ['CAPTIVE_DEPENDENCY']) && hasSource;
      }
      // Behind the singleton, the params that are now bound choose another flyweight.
      const old = eventsOf(before, 'built').map(([id]) => nameOf(id));
      return eventsOf(after, 'built').some((built) => {
        const among = old.includes(nameOf(built[0])) ? [] : endingIn(nameOf(built[0]));
        return hasBoundField(argumentsOf(built), among);
      });
    },
  },
  {
    name: "a wrap doesn't keep the selector's field from a singleton case",
    reason:
      'A case gets the field that chose it. On some ways through a wrap, a singleton or scoped case did not.',
    releases: ['fc19130'],
    example: {
      program: [
        app({ mailer: select({ a: singleton }) }),
        {
          ...app(
            {
              config: { kind: 'value', data: {} },
              report: select({ a: ref('mailer') }, { paramsFrom: { key: 'config' } }),
            },
            'report',
          ),
          call: 'extend',
          on: 'app',
          as: 'child',
        },
        resolve('child', 'report', 'a'),
      ],
      before: 'built mailer.a#1(); built childPlugin0(report)#2(mailer.a#1); gave childPlugin0(report)#2',
      after:
        "built mailer.a#1({ type: 'a' }); built childPlugin0(report)#2(mailer.a#1); gave childPlugin0(report)#2",
    },
    kinds: ['arguments'],
    covers: (difference, ways) =>
      changedParams(difference).every(({ name, field, after }) =>
        ways.all.some((way) => {
          const single = way.findLastIndex(hasOneInstance);
          const choseIt = (place: Place, at: number) =>
            at < single && place.cases && fieldOf(place) === field && way[at + 1]!.caseName === after;
          const isCase = way.at(-1)!.name === name && way[single]?.key === undefined;
          return after !== undefined && isCase && hasWrappedAlias(way) && way.some(choseIt);
        }),
      ),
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
    kinds: ['refused', 'code'],
    covers: (difference, ways) => refusesDroppedParams(difference, ways.taken.filter(changesCase)),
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
    kinds: ['refused', 'code', 'instances'],
    covers: (difference, ways) =>
      refusesDroppedParams(
        difference,
        ways.taken.filter((way) => hasWrappedAlias(way) && way.some(({ paramsFrom }) => paramsFrom)),
      ),
  },
];

// Corrections to the order in which instances are built and closed.
import { eventsOf, type Difference } from '../support/compare.js';
import { containerOf, isDeferred } from '../support/program.js';
import type { Outcome } from '../support/run.js';
import { builtUpTo, nameOf, same } from './changes.js';
import { app, ref, resolve, transient, type Correction } from './correction.js';
import type { Ways } from './ways.js';

const placeOf = (id: unknown, ways: Ways) => ways.all.flat().find(({ name }) => name === nameOf(id));

/** The entry that built an instance, or that the instance wraps. */
const keyOf = (id: unknown) => /(\w+)[.)#]/.exec(String(id))![1]!;

const hasDep = (kind: string, { program }: Difference) =>
  JSON.stringify(program).includes(`"kind":"${kind}"`);

/**
 * Whether only the order of disposal differs, and no instance has overtaken one that needs it. Nor has one
 * overtaken a newer one, unless a `lazy` or `current` dep may decide between them.
 */
function closesNewestFirst(difference: Difference, ways: Ways) {
  const { before, after } = difference;
  const disposed = (outcome: Outcome) => eventsOf(outcome, 'disposed').flat();
  const others = ({ events }: Outcome) => events.filter(({ what }) => what !== 'disposed');
  const [old, now] = [disposed(before), disposed(after)];
  if (!same(old.toSorted(), now.toSorted()) || !same(others(before), others(after))) return false;

  const built = builtUpTo(difference, after);
  const age = (id: unknown) => built.findIndex(([each]) => each === id);
  const depsOf = (id: unknown) => built[age(id)]?.slice(1) ?? [];
  // An async factory's instance arrives later than its id says.
  const isNewer = (id: unknown, other: unknown) => age(id) > age(other) || placeOf(id, ways)?.async;
  // The order goes by entry, so it counts a dep in a case that was not chosen.
  const hasLazy = (id: unknown) => ways.mayDefer(keyOf(id));
  const needs = (id: unknown, other: unknown) => {
    const reached =
      placeOf(id, ways)?.deps?.flatMap((dep) => {
        const container = containerOf(difference.program, difference.step.on!);
        return isDeferred(dep) ? ways.under(container, dep.to!).flat() : [];
      }) ?? [];
    return (
      depsOf(id).includes(other) ||
      reached.some(
        ({ name, key, wrapDeps }) =>
          name === nameOf(other) || (wrapDeps && nameOf(other).endsWith(`(${key})`)),
      )
    );
  };
  const isUnderLazy = (id: unknown): boolean =>
    built.some(([user]) => needs(user, id) && (hasLazy(user) || isUnderLazy(user)));

  return now.every((id, at) =>
    now
      .slice(at + 1)
      .filter((other) => old.indexOf(other) < old.indexOf(id))
      .every(
        (other) =>
          !needs(other, id) && (isNewer(id, other) || hasLazy(id) || hasLazy(other) || isUnderLazy(other)),
      ),
  );
}

export const order: Correction[] = [
  {
    name: 'the newest instance closes first where no dep decides',
    reason:
      'One `lazy` dep anywhere changed the order in which unrelated instances closed. The manual promised only ' +
      'that dependents close before their deps, and they still do.',
    releases: ['64ea0e8'],
    example: {
      program: [
        app({
          db: transient,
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
    covers: {
      order: (difference, ways) => hasDep('lazy', difference) && closesNewestFirst(difference, ways),
    },
  },
  {
    name: 'an instance closes before what it may reach through current()',
    reason: '`current` was no edge in the order of closing, so a disposer could find its dep closed.',
    releases: ['fc19130'],
    example: {
      program: [
        app({
          db: { kind: 'class', lifetime: 'scoped' },
          audit: { kind: 'class', lifetime: 'scoped', deps: [{ kind: 'current', to: 'db' }] },
        }),
        { call: 'createScope', on: 'app', as: 'scope' },
        resolve('scope', 'audit'),
        resolve('scope', 'db'),
        { call: 'dispose', on: 'scope' },
      ],
      before: 'disposed db#2; disposed audit#1; done',
      after: 'disposed audit#1; disposed db#2; done',
    },
    covers: {
      order: (difference, ways) => hasDep('current', difference) && closesNewestFirst(difference, ways),
    },
  },
  {
    name: 'constructions that wait for one async factory go on in another order',
    reason: 'The manual says that independent steps run concurrently, and gives them no order.',
    releases: ['64ea0e8'],
    example: {
      program: [
        app(
          {
            db: { kind: 'factory', async: true, lifetime: 'singleton' },
            queue: ref('db'),
            mailer: ref('db', { lifetime: 'singleton' }),
          },
          'mailer',
          'queue',
        ),
        { call: 'start', on: 'app' },
      ],
      before: 'built db#1(); built appPlugin0(queue)#2(db#1); built appPlugin0(mailer)#3(db#1); done',
      after: 'built db#1(); built appPlugin0(mailer)#2(db#1); built appPlugin0(queue)#3(db#1); done',
    },
    eitherIsRight: true,
    covers: {
      instances({ before, after }, ways) {
        const unnumbered = ({ result, events }: Outcome) =>
          [result, ...events].map((each) => JSON.stringify(each ?? null).replace(/#\d+/g, '')).sort();
        const waits = eventsOf(after, 'built').some(([id]) => placeOf(id, ways)?.async);
        return waits && same(unnumbered(before), unnumbered(after));
      },
    },
  },
];

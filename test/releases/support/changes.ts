// What exactly has changed in a step that differs.
import { eventsOf, type Difference } from './compare.js';
import type { Outcome } from './run.js';
import { isTakenWithoutParams, waysOf, type Way } from './ways.js';

export const nameOf = (id: unknown) => String(id).split('#')[0]!;
const same = (one: unknown, other: unknown) => JSON.stringify(one) === JSON.stringify(other);

/** A constructor's arguments by name: deps are ids, under their position, and params are fields. */
const argumentsOf = ([, ...args]: unknown[]): Record<string, unknown> =>
  Object.assign({}, ...args.map((arg, at) => (typeof arg === 'object' ? arg : { [at]: arg })));

/** For a difference in `arguments`: each field that differs, with the name of the definition that got it. */
export function changedParams({ before, after }: Difference) {
  const now = eventsOf(after, 'built');
  return eventsOf(before, 'built').flatMap((built, index) => {
    if (same(built, now[index])) return [];
    const [old, current] = [argumentsOf(built), argumentsOf(now[index]!)];
    const fields = Object.keys({ ...old, ...current }).filter((field) => !same(old[field], current[field]));
    // No params and `{}` differ in no field, but a caller's `every` must still see the change.
    return (fields.length ? fields : ['']).map((field) => ({
      name: nameOf(built[0]),
      field,
      before: old[field],
      after: current[field],
    }));
  });
}

/** Whether the same constructors got the same arguments, in whatever order they ran. */
export function buildsTheSame({ before, after }: Difference) {
  const unnumbered = ({ result, events }: Outcome) =>
    [result, ...events].map((each) => JSON.stringify(each ?? null).replace(/#\d+/g, '')).sort();
  return same(unnumbered(before), unnumbered(after));
}

/** The names of the definitions that resolving `key` builds. */
function namesUnder(key: string, ways: Way[]) {
  const keys = new Set([key]);
  const names = new Set<string>();
  for (const each of keys) {
    for (const place of ways.filter((way) => way[0]!.key === each && isTakenWithoutParams(way)).flat()) {
      names.add(place.name);
      for (const dep of place.deps ?? []) if (typeof dep === 'string') keys.add(dep);
    }
  }
  return names;
}

/**
 * Whether only the order of disposal differs, and no instance has overtaken one that needs it. Nor has one
 * overtaken a newer one, unless a `lazy` dep may decide between them.
 */
export function closesNewestFirst({ before, after, earlier, program }: Difference) {
  const disposed = (outcome: Outcome) => eventsOf(outcome, 'disposed').flat();
  const others = ({ events }: Outcome) => events.filter(({ what }) => what !== 'disposed');
  const [old, now] = [disposed(before), disposed(after)];
  if (!same(old.toSorted(), now.toSorted()) || !same(others(before), others(after))) return false;

  const ways = waysOf(program);
  const built = [...earlier, after].flatMap((outcome) => (outcome ? eventsOf(outcome, 'built') : []));
  const age = (id: unknown) => built.findIndex(([each]) => each === id);
  const depsOf = (id: unknown) => built[age(id)]?.slice(1) ?? [];
  const definitionOf = (id: unknown) => ways.flat().find(({ name }) => name === nameOf(id));
  // An async factory's instance arrives later than its id says.
  const isNewer = (id: unknown, other: unknown) => age(id) > age(other) || definitionOf(id)?.async;
  const hasLazy = (id: unknown): boolean => id === 'a function' || depsOf(id).some(hasLazy);
  const isUnderLazy = (id: unknown): boolean =>
    built.some(([user, ...deps]) => deps.includes(id) && (hasLazy(user) || isUnderLazy(user)));
  const needs = (id: unknown, other: unknown) => {
    const declared = definitionOf(id)?.deps ?? [];
    const lazyKeys = declared.flatMap((dep) =>
      typeof dep === 'object' && dep.kind === 'lazy' ? dep.to! : [],
    );
    return depsOf(id).includes(other) || lazyKeys.some((key) => namesUnder(key, ways).has(nameOf(other)));
  };

  return now.every((id, at) =>
    now
      .slice(at + 1)
      .filter((other) => old.indexOf(other) < old.indexOf(id))
      .every((other) => !needs(other, id) && (isNewer(id, other) || hasLazy(id) || isUnderLazy(other))),
  );
}

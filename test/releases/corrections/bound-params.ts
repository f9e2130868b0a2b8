// What a way binds for its singleton or scoped entry.
import type { Difference } from '../support/compare.js';
import { fieldOf, hasOneInstance } from '../support/program.js';
import { argumentsOf, builtUpTo, isSchemaDefault, nameOf } from './changes.js';
import { boundAt, namesAnotherCase, WHOLE, type Way } from './ways.js';

/** Leaves out the params that are meant for another case. */
function boundFields(way: Way) {
  const last = way.findLastIndex(hasOneInstance);
  const layers: Record<string, unknown>[] = [];
  for (let at = 0; at < last; at++) {
    // An outer layer may put the name of the case right.
    const merged = Object.assign({}, boundAt(way, at), ...layers.toReversed());
    if (!namesAnotherCase(way, at, merged)) layers.push(boundAt(way, at));
  }
  return layers.flatMap((layer) => Object.entries(layer));
}

export const binds = (way: Way, field: string, value: unknown) =>
  boundFields(way).some(([name, bound]) => (name === field || name === WHOLE) && bound === value);

const chooses = (way: Way, field: string) =>
  way.some((it) => it.cases && !it.byFunction && fieldOf(it) === field);

/** The bound fields that do more than choose a case. */
export const settingsOf = (way: Way) => boundFields(way).filter(([field]) => !chooses(way, field));

/** Whether the way binds other settings than the release's instance got, or the release built none. */
export function wasDropped(way: Way, difference: Difference) {
  const built = builtUpTo(difference, difference.before).findLast(([id]) => nameOf(id) === way.at(-1)!.name);
  const got = argumentsOf(built ?? []);
  const hasRival = Object.entries(got).some(
    ([field, value]) =>
      /^\D/.test(field) && !isSchemaDefault(value) && !chooses(way, field) && !binds(way, field, value),
  );
  return settingsOf(way).some(([field, value]) => got[field] !== value || hasRival);
}

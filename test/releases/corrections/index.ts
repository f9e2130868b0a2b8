// The wrong results of releases that have been put right. Any other difference from a release is a break.
//
// A result is wrong only if the release's own manual doesn't promise it. Keep each `covers` as narrow as its
// reason: it tests the registry, what has changed, and that the new result is the right one.
import type { Difference } from '../support/compare.js';
import { changedCase } from './changed-case.js';
import { changedParams } from './changes.js';
import { currentScope } from './current-scope.js';
import { flyweightKeys } from './flyweight-keys.js';
import { order } from './order.js';
import { selectorFields } from './selector-fields.js';
import { Ways } from './ways.js';
import { wraps } from './wraps.js';

export const corrections = [changedCase, wraps, selectorFields, flyweightKeys, currentScope, order].flat();

export function correctionFor(difference: Difference, release: string) {
  const { kind, program } = difference;
  const ways = new Ways(program);
  const candidates = corrections.filter(({ releases }) => releases.includes(release));
  if (kind === 'accepted') return undefined;
  if (kind !== 'arguments') return candidates.find(({ covers }) => covers[kind]?.(difference, ways));

  // One step may show several corrections, and each param that has changed needs one.
  const found = changedParams(difference).map((change) => {
    const leading = ways.all.filter((way) => way.at(-1)!.name === change.name);
    return candidates.find(({ covers }) => leading.some((way) => covers.arguments?.(change, way)));
  });
  return found.every(Boolean) ? found[0] : undefined;
}

// The wrong results of releases that have been put right. Any other difference from a release is a break.
//
// A result is wrong only if the release's own manual doesn't promise it. Keep each `covers` as narrow as its
// reason: it tests the registry, what has changed, and that the new result is the right one.
import type { Difference } from '../support/compare.js';
import { boundParams } from './bound-params.js';
import { currentScope } from './current-scope.js';
import { flyweightKeys } from './flyweight-keys.js';
import { order } from './order.js';
import { selectorFields } from './selector-fields.js';
import { Ways } from './ways.js';

export const corrections = [...boundParams, ...selectorFields, ...flyweightKeys, ...currentScope, ...order];

export function correctionFor(difference: Difference, release: string) {
  const ways = new Ways(difference.program);
  return corrections.find(
    ({ releases, kinds, covers }) =>
      releases.includes(release) && kinds.includes(difference.kind) && covers(difference, ways),
  );
}

// Gives a flyweight's call its key in the cache.
import { hasOneInstance, labelOf } from '../graph/node.js';
import { atOnce, failure } from '../outcomes/failure.js';
import { after, type Pending } from '../outcomes/pending.js';
import { cacheKeyOf, Snapshot } from '../params/cache-key.js';
import type { Outcome } from '../params/validator.js';
import { leafOf, type Call } from './call.js';

export function withCacheKey(call: Call): Call | Pending {
  const { node } = call;
  const { key } = node.flyweight!;
  const leaf = leafOf(call);
  const { params, parseAgain } = leaf;

  const snapshot = new Snapshot();
  const parts = key
    ? cacheKeyOf(atOnce(node, 'key', key(params)), undefined, snapshot)
    : cacheKeyOf(hasOneInstance(leaf.node) ? undefined : params, leaf.node.validator?.fields, snapshot);
  // Through a selector, equal params may still reach different cases.
  call.cacheKey = leaf === call ? parts : [leaf.node, ...parts];
  if (key || !snapshot.novel || !parseAgain) return call;

  // An object seen for the first time is either the caller's, or one that the schema makes on each parse.
  return after(parseAgain() as Outcome | undefined | Pending, (again) => {
    if (!again?.success || snapshot.of(again.data) === snapshot.of(params)) return call;
    const text = `the schema of flyweight ${labelOf(node)} makes a new object each time, so no two params are equal.`;
    throw failure('INVALID_DEFINITION', node, text, 'Give flyweight() a "key" function.');
  });
}

import { flatKey, Snapshot, type CacheKey } from '../params/cache-key.js';
import type { Binder, Bound } from './binder.js';
import { atOnce, failure } from '../outcomes/failure.js';
import { Call, labelOf, type Node } from '../graph/node.js';
import { after } from '../outcomes/pending.js';
import type { Route } from './route.js';

/** @param leaf the node that took the params, which is another one under a `ref` or a wrap */
export function cacheKeyOf(node: Node, leaf: Node, params: unknown, snapshot: Snapshot): CacheKey {
  const { key } = node.flyweight!;
  const flat = node === leaf && !key && flatKey(params, leaf.validator?.fields);
  // Through a selector, equal params may still reach different cases.
  return flat || [leaf, snapshot.of(key ? atOnce(node, 'key', key(params)) : params)];
}

/** Gives a flyweight's call its place in the cache. Any other call stays as it is. */
export function withCacheKey(binder: Binder, route: Route, call: Call): Bound {
  const { node, parsed } = route;
  if (!node.flyweight || binder.complaints || binder.incomplete || binder.mode === 'survey') return call;
  let leaf = call;
  while (leaf.inner) leaf = leaf.inner;

  const { key } = node.flyweight;
  const snapshot = new Snapshot();
  const cacheKey = cacheKeyOf(node, leaf.node, leaf.params, snapshot);
  const keyed = new Call(node, call.params, call.inner, call.children, cacheKey);
  if (key) binder.stable = false;
  if (key || !(snapshot.novel || binder.early?.novel) || !parsed) return keyed;

  // An object seen for the first time is either the caller's, or one that the schema makes on each parse.
  return after(binder.validate(...parsed), (again) => {
    if (!again?.success || snapshot.of(again.data) === snapshot.of(leaf.params)) return keyed;
    const text = `the schema of flyweight ${labelOf(node)} makes a new object each time, so no two params are equal.`;
    throw failure('INVALID_DEFINITION', node, text, 'Give flyweight() a "key" function.');
  });
}

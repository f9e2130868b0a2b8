// The order in which an owner's instances close: the newest first, unless `lazy` says otherwise.
import type { Node } from '../graph/node.js';
import { lazyReachOf } from './lazy-reach.js';
import type { Owned, Service } from './state.js';

const SHORT = 8;

/**
 * Sorts by age, so that the last item is the first to close. An instance that leads to a `lazy` closes
 * before all that it may use, as if that had been built just before it.
 */
export function dependenciesFirst<Item extends Owned | Service>(owned: Item[]): Item[] {
  return owned.length < 2 ? owned : sorted(owned);
}

/** Apart, since V8 makes room for a function's closures on each call, even one that returns at once. */
function sorted<Item extends Owned | Service>(owned: Item[]): Item[] {
  if (owned.some((item, at) => at > 0 && ageOf(owned[at - 1]!) > ageOf(item)))
    owned.sort((a, b) => ageOf(a) - ageOf(b));
  // In a long list one node may come very often.
  const settled = owned.length > SHORT ? new Set<Node>() : undefined;
  for (let at = 0; at < owned.length - 1;) {
    const { node } = owned[at]!;
    const used = node.graph.reentrant && !settled?.has(node) && lazyReachOf(node);
    if (used && owned.findLastIndex((item) => used.has(item.node)) > at) {
      const rest = owned.splice(at);
      for (const first of [true, false])
        for (const item of rest) if (used.has(item.node) === first) owned.push(item);
    } else {
      settled?.add(node);
      at++;
    }
  }
  return owned;
}

/** A lease ends in its flyweight's turn, whenever it was taken. */
function ageOf(item: Owned | Service): number {
  return (item.flyweight ?? item).order;
}

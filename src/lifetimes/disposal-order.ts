// The order in which an owner's instances close: the newest first, unless `lazy` says otherwise.
import { LazyReach } from './lazy-reach.js';
import type { Node } from '../graph/node.js';
import type { Owned, Runtime } from './state.js';

/**
 * Sorts by age, so that the last item is the first to close. An instance that leads to a `lazy` closes
 * before all that it may use, as if that had been built just before it.
 */
export function dependenciesFirst(owned: Owned[], runtime: Runtime): Owned[] {
  if (owned.length < 2) return owned;
  const reach = (runtime.lazyReach ??= new LazyReach(runtime.bindings));
  const ordered: Owned[] = [];
  // Each list has its oldest item last. The list on top goes before the rest of the one below.
  const lists = [{ items: owned.sort((a, b) => ageOf(b) - ageOf(a)), seen: new Set<Node>() }];
  for (let list; (list = lists.at(-1));) {
    const { items, seen } = list;
    const node = items.at(-1)?.node;
    const used = node && !seen.has(node) && items.length > 1 && reach.of(node);
    if (!node) lists.pop();
    else if (!used || !used.size) ordered.push(items.pop()!);
    else {
      seen.add(node);
      list.items = items.filter((item) => !used.has(item.node));
      lists.push({ items: items.filter((item) => used.has(item.node)), seen: new Set() });
    }
  }
  return ordered;
}

/** A lease ends in its flyweight's turn, whenever it was taken. */
function ageOf(item: Owned): number {
  return (item.flyweight ?? item).order;
}

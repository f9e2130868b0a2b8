// The order in which an owner's instances close: next is always the newest that no open instance may use. Services stop
// in that order too, and start in reverse.
import { append } from '../graph/walk.js';
import { Heap } from './heap.js';
import { groupOf, groupsFrom, usedBy, type Group } from './reach.js';
import type { Owned, Service } from './state.js';

type Item = Owned | Service;

/** Up to this many items are compared in pairs, so a request needn't walk the graph. */
const SHORT = 32;

/** Sorts the list so that the last item is the first to close. */
export function dependenciesFirst<T extends Item>(items: T[]): T[] {
  return items.length < 2 ? items : sorted(items);
}

/** Apart, since V8 makes room for a function's closures on each call, even one that returns at once. */
function sorted<T extends Item>(items: T[]): T[] {
  if (items.some((item, at) => at > 0 && ageOf(items[at - 1]!) > ageOf(item)))
    items.sort((a, b) => ageOf(a) - ageOf(b));
  if (items.length <= SHORT) return sortedInPairs(items);
  return items.some(({ node }) => node.graph.defers && groupOf(node).usesNewer) ? sortedByWalk(items) : items;
}

/** Moves everything that an item may use in front of it, as if built just before the item. */
function sortedInPairs<T extends Item>(items: T[]): T[] {
  for (let at = 0; at < items.length - 1;) {
    const { node } = items[at]!;
    const used = node.graph.defers && usedBy(node);
    if (used && items.findLastIndex((item) => used.has(item.node)) > at) {
      const rest = items.splice(at);
      for (const first of [true, false])
        for (const item of rest) if (used.has(item.node) === first) items.push(item);
    } else at++;
  }
  return items;
}

/** The same order by Kahn's algorithm, which visits each group once. */
function sortedByWalk<T extends Item>(items: T[]): T[] {
  const indexes = new Map<Group, number[]>();
  items.forEach(({ node }, at) => append(indexes, groupOf(node), at));
  // For each group, how many edges lead to it from groups that are still in use.
  const users = new Map<Group, number>();
  const inUse = groupsFrom([...indexes.keys()].filter((group) => group.usesNewer));
  for (const { next } of inUse) for (const group of next) users.set(group, (users.get(group) ?? 0) + 1);
  const unused = [...new Set([...indexes.keys(), ...inUse])].filter((group) => !users.has(group));
  const leave = (group: Group): void => {
    if (!inUse.delete(group)) return;
    for (const next of group.next) if (!users.set(next, users.get(next)! - 1).get(next)) unused.push(next);
  };

  const ready = new Heap();
  const closing: T[] = [];
  while (closing.length < items.length) {
    for (let group; (group = unused.pop());) {
      for (const at of indexes.get(group) ?? []) ready.push(at);
      if (!group.usesNewer || !indexes.has(group)) leave(group);
    }
    const at = ready.pop();
    const group = groupOf(items[at]!.node);
    closing.push(items[at]!);
    // A group's oldest item is its last to close.
    if (at === indexes.get(group)![0]) leave(group);
  }
  return closing.reverse();
}

/** A lease is ordered by when its flyweight was built, and not by when the lease was taken. */
function ageOf(item: Item): number {
  return (item.flyweight ?? item).order;
}

// A binary heap of numbers, which gives the greatest first.
export class Heap {
  readonly #items: number[] = [];

  push(item: number): void {
    const items = this.#items;
    let at = items.length;
    for (let parent; at && items[(parent = (at - 1) >> 1)]! < item; at = parent) items[at] = items[parent]!;
    items[at] = item;
  }

  /** The heap must not be empty. */
  pop(): number {
    const items = this.#items;
    const greatest = items[0]!;
    const last = items.pop()!;
    let at = 0;
    for (let child; (child = 2 * at + 1) < items.length; at = child) {
      if (child + 1 < items.length && items[child + 1]! > items[child]!) child++;
      if (items[child]! < last) break;
      items[at] = items[child]!;
    }
    if (items.length) items[at] = last;
    return greatest;
  }
}

// One flyweight entry's cache: its bound, its eviction and its weak references.
import type { Node } from '../graph/node.js';
import type { CacheKey } from '../params/cache-key.js';
import { isObject } from '../params/fields.js';
import { KeyMap } from '../params/key-map.js';
import { discard } from './disposal.js';
import { Flyweight, running, type ContainerState, type Lease, type SharedCache } from './state.js';

export class FlyweightCache implements SharedCache {
  readonly entries = new KeyMap<Flyweight>();
  hits = 0;
  misses = 0;
  size = 0;
  readonly weak: boolean;
  readonly #max: number;
  /** The ring's sentinel. Its `newer` is the least recently used flyweight. */
  readonly #head: Flyweight;
  readonly #collector: FinalizationRegistry<Flyweight> | undefined;

  constructor(
    readonly node: Node,
    readonly container: ContainerState,
  ) {
    const { max = Infinity, weak = false } = node.flyweight!;
    this.#max = max;
    this.weak = weak;
    this.#head = new Flyweight(node, [], container);
    this.#collector = weak
      ? new FinalizationRegistry((flyweight) => {
          this.remove(flyweight);
          this.#release(flyweight);
        })
      : undefined;
  }

  /** The flyweight under `key`, built or being built. */
  find(key: CacheKey): Flyweight | undefined {
    const found = this.entries.get(key);
    if (!this.weak || !found || found.job || this.read(found) !== undefined) return found;
    this.remove(found);
    return undefined;
  }

  read({ value }: Flyweight): unknown {
    return this.weak ? (value as WeakRef<object> | undefined)?.deref() : value;
  }

  touch(flyweight: Flyweight): void {
    if (this.#max === Infinity || flyweight.newer === this.#head) return;
    unlink(flyweight);
    this.#link(flyweight);
  }

  /** Stores the instance that the flyweight's construction gave, and evicts another if the cache is then too large. */
  admit(flyweight: Flyweight, instance: unknown): void {
    const { weak, container } = this;
    const holdable = !weak || isObject(instance);
    flyweight.job = undefined;
    flyweight.order = ++running.clock;
    // An instance that was built as a transient may have a disposer, which would keep it from being collected.
    if (weak)
      flyweight.owned = flyweight.owned?.filter((item) => item.flyweight ?? item.instance !== instance);
    flyweight.leasable = !weak && container.live.has(flyweight);
    if (isObject(instance)) {
      container.claimCached(instance);
      this.#collector?.register(instance, flyweight);
    }
    if (holdable) flyweight.value = weak ? new WeakRef(instance as object) : instance;

    if (holdable && this.entries.get(flyweight.key) === flyweight) {
      this.#link(flyweight);
      if (++this.size > this.#max) this.evict(this.#head.newer);
    } else {
      this.remove(flyweight);
      if (!weak || !holdable) this.#release(flyweight);
    }
  }

  /** Removes the flyweight without ending the cache's lease. Returns whether it was cached and built. */
  remove(flyweight: Flyweight): boolean {
    if (this.entries.get(flyweight.key) !== flyweight) return false;
    this.entries.delete(flyweight.key);
    if (flyweight.newer === flyweight) return false;
    unlink(flyweight);
    this.size--;
    return true;
  }

  /** A weak flyweight may still be in use, so its deps are disposed only once it is collected. */
  evict(flyweight: Flyweight): void {
    if (this.remove(flyweight) && !this.weak) this.#release(flyweight);
  }

  clear(): void {
    for (const flyweight of this.entries.values().sort((a, b) => b.order - a.order)) this.evict(flyweight);
  }

  #release(flyweight: Flyweight): void {
    if (this.container.live.has(flyweight)) discard(this.container.root, [cacheLease(flyweight)]);
    else flyweight.holders--;
  }

  #link(flyweight: Flyweight): void {
    const head = this.#head;
    flyweight.older = head.older;
    flyweight.newer = head;
    head.older.newer = flyweight;
    head.older = flyweight;
  }
}

/** The lease that the cache has held from the start. */
export function cacheLease(flyweight: Flyweight): Lease {
  return { node: flyweight.node, flyweight };
}

function unlink(flyweight: Flyweight): void {
  flyweight.older.newer = flyweight.newer;
  flyweight.newer.older = flyweight.older;
  flyweight.older = flyweight.newer = flyweight;
}

// Stores values by cache key.
import type { CacheKey } from './cache-key.js';

type Trie = Map<unknown, unknown>;

/**
 * A trie with one level of `Map` for each part of a cache key, which is faster than joining the parts.
 * No key in it may be a prefix of another.
 */
export class KeyMap<V> {
  readonly levels: Trie = new Map();

  get(key: CacheKey): V | undefined {
    let found: unknown = this.levels;
    for (const part of key) found = (found as Trie | undefined)?.get(part);
    return found as V | undefined;
  }

  set(key: CacheKey, value: V): void {
    let level = this.levels;
    for (const part of key.slice(0, -1)) {
      if (!level.has(part)) level.set(part, new Map());
      level = level.get(part) as Trie;
    }
    level.set(key.at(-1), value);
  }

  /** The map must have the key. */
  delete(key: CacheKey): void {
    const prune = (level: Trie, index: number): boolean => {
      if (index === key.length - 1 || prune(level.get(key[index]) as Trie, index + 1))
        level.delete(key[index]);
      return level.size === 0;
    };
    prune(this.levels, 0);
  }

  values(): V[] {
    const within = (level: Trie): unknown[] =>
      [...level.values()].flatMap((item) => (item instanceof Map ? within(item) : [item]));
    return within(this.levels) as V[];
  }
}

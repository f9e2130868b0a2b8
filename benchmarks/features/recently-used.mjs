/**
 * The hand-written side's bounded cache. It keeps the order of use in a ring of links, since deleting and
 * setting a `Map`'s key on every hit is slow enough to flatter the container.
 */
export class RecentlyUsed {
  #links = new Map();
  /** The ring's fixed point: the oldest link is its `next`, and the newest its `previous`. */
  #ends = { key: undefined, value: undefined, previous: null, next: null };

  constructor(max, onEvict) {
    this.max = max;
    this.onEvict = onEvict;
    this.#ends.previous = this.#ends.next = this.#ends;
  }

  get(key) {
    const link = this.#links.get(key);
    if (link === undefined) return undefined;
    unlink(link);
    this.#append(link);
    return link.value;
  }

  /** Adds a key that `get` has just missed. */
  set(key, value) {
    const link = { key, value, previous: null, next: null };
    this.#links.set(key, link);
    this.#append(link);
    if (this.#links.size <= this.max) return;
    const oldest = this.#ends.next;
    unlink(oldest);
    this.#links.delete(oldest.key);
    this.onEvict?.(oldest.value);
  }

  #append(link) {
    link.previous = this.#ends.previous;
    link.next = this.#ends;
    link.previous.next = this.#ends.previous = link;
  }
}

function unlink({ previous, next }) {
  previous.next = next;
  next.previous = previous;
}

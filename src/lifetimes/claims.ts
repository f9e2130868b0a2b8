// Marks the objects that have an owner, so that no object gets two owners.
import type { Node } from '../graph/node.js';
import { isObject } from '../params/fields.js';

/** A base class that returns its argument, so subclasses put their private fields on that object. */
export const Borrowed = function (object: object): object {
  return object;
} as unknown as new (object: object) => object;

/** A private field can't be seen from outside, and costs a fraction of an entry in a `WeakSet`. */
class Stamp extends Borrowed {
  #by: Claims | undefined;

  constructor(object: object, by: Claims) {
    super(object);
    this.#by = by;
  }

  static read(object: object): Claims | undefined {
    return #by in object ? object.#by : undefined;
  }

  /** Returns false unless `by` had stamped the object. */
  static erase(object: object, by: Claims): boolean {
    if (!(#by in object) || object.#by !== by) return false;
    object.#by = undefined;
    return true;
  }
}

/** The objects that a container or its children own, and the root's values. Nothing else may adopt them. */
export class Claims {
  readonly #listed = new WeakSet<object>();
  /** Once a deadline has passed: the node that each object was last disposed for. See `late.ts`. */
  former: WeakMap<object, Node | undefined> | undefined = undefined;

  /** The values of children and of `build`, each with how many open children register it. See `isLent`. */
  lent: WeakMap<object, number> | undefined = undefined;

  /** @param children 1 as a child is made, -1 as it closes, and 0 for `build` */
  lend(value: unknown, children: number): void {
    const lent = (this.lent ??= new WeakMap());
    if (isObject(value)) lent.set(value, Math.max((lent.get(value) ?? 0) + children, 0));
  }

  has(value: unknown): boolean {
    return isObject(value) && (Stamp.read(value) === this || this.#listed.has(value));
  }

  add(value: unknown): void {
    if (isObject(value) && Stamp.read(value) !== this) this.#listed.add(value);
  }

  /** A fast `add` for an instance fresh from `new`. Returns false if it already has an owner. */
  addNew(instance: object): boolean {
    if (this.#listed.has(instance)) return false;
    try {
      // Throws if the object is already stamped, or is frozen in some engines.
      new Stamp(instance, this);
    } catch {
      if (Stamp.read(instance) === this) return false;
      this.#listed.add(instance);
    }
    return true;
  }

  /** The object is being disposed. A pool may hand it out again, to a new owner. */
  delete(value: unknown, owner: Node): void {
    if (!isObject(value)) return;
    if (!Stamp.erase(value, this)) this.#listed.delete(value);
    this.lent?.delete(value);
    this.former?.set(value, owner);
  }
}

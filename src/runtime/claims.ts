import { isObject } from '../params/fields.js';

/** Its subclasses' private fields go on the object that it is given. */
const Borrowed = function (object: object): object {
  return object;
} as unknown as new (object: object) => object;

/** A private field can't be seen from outside, and costs a fraction of an entry in a `WeakSet`. */
class Stamp extends Borrowed {
  #by: Claims | undefined;

  static read(object: object): Claims | undefined {
    return #by in object ? object.#by : undefined;
  }

  static write(object: object, by: Claims | undefined): void {
    (#by in object ? object : new Stamp(object)).#by = by;
  }
}

/** The objects that have an owner in one container, and its values. Passing one on transfers nothing. */
export class Claims {
  readonly #listed = new WeakSet<object>();

  has(value: unknown): boolean {
    return isObject(value) && (Stamp.read(value) === this || this.#listed.has(value));
  }

  add(value: unknown): void {
    if (isObject(value) && Stamp.read(value) !== this) this.#listed.add(value);
  }

  /** For what the container has just made with `new`, which every request does. */
  addNew(instance: object): void {
    if (Object.isExtensible(instance) && !Stamp.read(instance)) Stamp.write(instance, this);
    else this.#listed.add(instance);
  }

  /** It is disposed, or it is the caller's. A pool may hand it out again. */
  delete(value: unknown): void {
    if (!isObject(value)) return;
    if (Stamp.read(value) === this) Stamp.write(value, undefined);
    else this.#listed.delete(value);
  }
}

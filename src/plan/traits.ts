// The class for each combination of an entry's traits, made once.
import { originalOf } from '../definitions/factory-only.js';
import type { Callback, Constructor } from '../definitions/model.js';
import { quote } from '../errors/wording.js';
import { isConstructor } from '../graph/classes.js';
import { labelOf, type NodeOf } from '../graph/node.js';
import { atOnce, failure } from '../outcomes/failure.js';

/** A branch of a decision tree. `holds` has the results of the first `when` functions, and a leaf has its class. */
class Combination {
  with: Combination | undefined = undefined;
  without: Combination | undefined = undefined;
  Class: Constructor | undefined = undefined;

  constructor(readonly holds: readonly boolean[]) {}
}

export class Traits {
  readonly #none = new Combination([]);
  readonly #tests: readonly Callback[];

  constructor(readonly node: NodeOf<'class'>) {
    this.#tests = node.settings.traits!.map(({ when }) => when);
  }

  /** The class with the mixins whose `when` holds for these params. */
  classFor(params: unknown): Constructor {
    let found = this.#none;
    for (const when of this.#tests) {
      found = atOnce(this.node, 'when', when(params ?? {}))
        ? (found.with ??= new Combination([...found.holds, true]))
        : (found.without ??= new Combination([...found.holds, false]));
    }
    return (found.Class ??= this.#mix(found.holds));
  }

  #mix(holds: readonly boolean[]): Constructor {
    const { node } = this;
    return node.settings.traits!.reduce((Base, { mixin }, index) => {
      const mixed = holds[index] ? mixin(Base) : Base;
      if (isConstructor(mixed)) return originalOf(mixed);
      const text = `trait ${index + 1} of ${labelOf(node)} has a mixin that returned ${quote(mixed)}, not a class.`;
      throw failure('INVALID_DEFINITION', node, text);
    }, node.target);
  }
}

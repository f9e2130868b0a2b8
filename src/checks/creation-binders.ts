// The two binders of creation. There is no caller, nothing is built, and nothing can wait.
import { Binder } from '../binding/binder.js';
import type { BoundParams } from '../binding/bindings.js';
import { Call } from '../binding/call.js';
import type { Route } from '../binding/route.js';
import { hasOneInstance, wrapsSingle } from '../graph/node.js';
import type { Pending } from '../outcomes/pending.js';
import type { Outcome } from '../params/validator.js';

/** Stops where a source would have to be read, and skips async schemas. A resolve finds the faults in those. */
class CreationBinder extends Binder {
  protected override readSource(route: Route): Call {
    return this.bindings.bare(route.node);
  }

  protected override awaitSchema(outcome: Promise<Outcome>): undefined {
    // This keeps a rejection from going unhandled.
    super.awaitSchema(outcome);
    this.isPartial = true;
  }
}

/** Validates params that are bound in full. A singleton or scoped node that they reach is validated afterwards. */
export class CheckBinder extends CreationBinder {
  protected override bindFirst({ node }: Route, proposed: BoundParams): Call {
    this.bindings.bind(node, proposed);
    return this.bindings.bare(node);
  }
}

/** Finds the case that bound params select, and binds the singleton or scoped node there. The params may be partial. */
export class SurveyBinder extends CreationBinder {
  protected override isPartial = true;

  protected override step(route: Route): Call | Pending {
    const { node, step } = route;
    const bare = this.bindings.bare(node);
    if (node.paramsSource && step !== 'single') return bare;
    switch (step) {
      case 'single':
        return wrapsSingle(node)
          ? this.around(route, this.visit(route.through().next(), undefined))
          : this.agree(route, undefined);
      case 'pass':
        return this.around(route, this.visit(route.next(), undefined));
      case 'choose': {
        const name = route.caseName(undefined);
        // A caller may still name a case, or give the fields that a `by` function lacks.
        const isOpen =
          name === undefined ? route.preset === undefined : typeof route.by !== 'string' && !route.case(name);
        return isOpen ? bare : this.choose(route, undefined, undefined, undefined, { result: name });
      }
      case 'convert':
        return hasOneInstance(node.inner!) ? this.runSchema(route, undefined) : bare;
      case 'validate':
        return bare;
    }
  }

  protected override bindFirst(route: Route, proposed: BoundParams): Call {
    const { node } = route;
    // Naming just the case says nothing of its params: another `ref` may yet bind them.
    if (proposed.params !== undefined) this.bindings.bind(node, proposed);
    if (!node.inner) return this.bindings.bare(node);
    return new Call(node, undefined, (super.bindFirst(route, proposed) as Call).inner);
  }
}

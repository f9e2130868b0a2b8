// The two binders of creation. There is no caller, nothing is built, and nothing can wait.
import { Binder } from '../binding/binder.js';
import type { BoundParams } from '../binding/bindings.js';
import { firstToBind } from '../binding/bound-params.js';
import { Call } from '../binding/call.js';
import { refusal, type Complaint } from '../binding/refusal.js';
import type { Route } from '../binding/route.js';
import { hasOneInstance, labelOf, NONE, wrapsSingle } from '../graph/node.js';
import { Failure, pathOf } from '../outcomes/failure.js';
import type { Pending } from '../outcomes/pending.js';
import type { Outcome } from '../params/validator.js';

/** A failure, with an identity for removing duplicates. */
type Identified = readonly [identity: string, failure: Failure];

/** Stops at a source, and skips async schemas. A resolve finds their faults. */
export abstract class CreationBinder extends Binder {
  /** Takes the bound params along the route. It throws nothing. */
  run(route: Route): { call: Call; faults: readonly Identified[] } {
    const { bindings } = this;
    try {
      const call = this.visit(route, undefined) as Call;
      const { complaints } = this;
      if (!complaints) return { call, faults: NONE };
      // In a file, each issue has its own place, and so is a separate problem.
      const groups = refusal(complaints, bindings).fault.location
        ? complaints.map((one) => [one])
        : [complaints];
      return { call, faults: groups.map((group) => identified(refusal(group, bindings), group)) };
    } catch (error) {
      const failure = error as Failure;
      return {
        call: bindings.bare(route.node),
        faults: this.isMistake(failure) ? [identified(failure, NONE)] : NONE,
      };
    }
  }

  protected isMistake(_thrown: Failure): boolean {
    return true;
  }

  protected override readSource(route: Route): Call {
    return this.bindings.bare(route.node);
  }

  protected override awaitSchema(outcome: Promise<Outcome>): undefined {
    // This keeps a rejection from going unhandled.
    super.awaitSchema(outcome);
    this.isPartial = true;
  }
}

/** Validates fully bound params. A singleton or scoped node that they reach is validated afterwards. */
export class CheckBinder extends CreationBinder {
  protected override bindFirst({ node }: Route, proposed: BoundParams): Call {
    this.bindings.bind(node, proposed);
    return this.bindings.bare(node);
  }
}

/** Finds the case that bound params select, and binds the singleton or scoped node there. The params may be partial. */
export class SurveyBinder extends CreationBinder {
  protected override isPartial = true;

  /** A `by` function may well throw on partial params. */
  protected override isMistake({ fault }: Failure): boolean {
    return fault.code === 'INVALID_DEFINITION';
  }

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
    // Naming only the case binds nothing: another `ref` may still bind its params.
    if (proposed.params !== undefined) this.bindings.bind(node, proposed);
    if (!node.inner) return this.bindings.bare(node);
    return new Call(node, undefined, (super.bindFirst(route, proposed) as Call).inner);
  }
}

/** Two failures are one mistake if they have the same path, and the same nodes bind and refuse the same fields. */
function identified(failure: Failure, complaints: readonly Complaint[]): Identified {
  const { code, node, location, issues } = failure.fault;
  const nodes = complaints.flatMap(({ route, nesting }) => {
    while (nesting?.outer) nesting = nesting.outer;
    return [firstToBind(nesting?.route ?? route), route.node];
  });
  const labels = (node ? [node] : nodes).map(labelOf);
  return [
    JSON.stringify([code, location, pathOf(failure), issues?.map(({ path }) => path), labels]),
    failure,
  ];
}

// `container.validate`: the issues that a resolve would find in some params. Nothing is built, so no source is read.
import { Binder } from '../binding/binder.js';
import { refusal } from '../binding/refusal.js';
import type { Route } from '../binding/route.js';
import { sourcesFor } from '../binding/sources.js';
import type { Issue } from '../errors/container-error.js';
import { asyncRequired } from '../lifetimes/waiting.js';
import { toError } from '../outcomes/failure.js';
import { Pending } from '../outcomes/pending.js';
import type { Plan } from '../plan/plan.js';
import { routeOf, type Planner } from '../plan/planner.js';

/** Doesn't report a field as missing if a source may give it. */
class ValidateBinder extends Binder {
  protected override isPartial = this.bindings.graph.hasSources;

  protected override mayBeGivenLater(route: Route, field: PropertyKey | undefined): boolean {
    return sourcesFor(route, field).length > 0;
  }
}

export function issuesIn({ bindings, graph }: Planner, plan: Plan, given: unknown): readonly Issue[] {
  const binder = new ValidateBinder(bindings);
  try {
    const call = binder.visit(routeOf(plan), given);
    if (call instanceof Pending) throw asyncRequired(plan.node, call);
  } catch (error) {
    throw toError(error, graph.redact);
  }
  return binder.complaints ? refusal(binder.complaints, bindings).fault.issues! : [];
}

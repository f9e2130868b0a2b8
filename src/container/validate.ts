// `container.validate`: the issues that a resolve would find in some params. Nothing is built, so no source is read.
import { Binder, type Policy } from '../binding/binder.js';
import { DRY_RUN, policyLike } from '../binding/policies.js';
import { refusal } from '../binding/refusal.js';
import { sourcesFor } from '../binding/sources.js';
import type { Issue } from '../errors/container-error.js';
import { asyncRequired } from '../lifetimes/waiting.js';
import { toError } from '../outcomes/failure.js';
import { Pending } from '../outcomes/pending.js';
import type { Plan } from '../plan/plan.js';
import { routeOf, type Planner } from '../plan/planner.js';

/** Doesn't report a field as missing if a source may give it. */
const BESIDE_SOURCES: Policy = /* @__PURE__ */ policyLike(DRY_RUN, {
  mayBeGivenLater: (route, field) => sourcesFor(route, field).length > 0,
});

export function issuesIn({ bindings, graph }: Planner, plan: Plan, given: unknown): readonly Issue[] {
  const binder = new Binder(bindings, graph.hasSources ? BESIDE_SOURCES : DRY_RUN);
  try {
    const call = binder.visit(routeOf(plan), given);
    if (call instanceof Pending) throw asyncRequired(plan.node, call);
  } catch (error) {
    throw toError(error, graph.redact);
  }
  return binder.complaints ? refusal(binder.complaints, bindings).fault.issues! : [];
}

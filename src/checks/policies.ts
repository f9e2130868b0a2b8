// How a binder works at creation. There is no caller, nothing is built, and nothing can wait.
import type { Binder, Policy } from '../binding/binder.js';
import { ownRoute } from '../binding/bindings.js';
import { Call } from '../binding/call.js';
import { DRY_RUN, policyLike } from '../binding/policies.js';
import { Route } from '../binding/route.js';
import { hasOneInstance, wrapsSingle } from '../graph/node.js';
import { Pending } from '../outcomes/pending.js';

/**
 * Validates fully bound params. A singleton or scoped node that they reach is validated afterwards. It stops at a
 * source, and skips async schemas: a resolve finds their faults.
 */
export const CHECK: Policy = /* @__PURE__ */ policyLike(DRY_RUN, {
  readSource: ({ bindings }, { node }) => bindings.bare(node),
  bindFirst({ bindings }, { node }, proposed) {
    bindings.bind(node, proposed);
    return bindings.bare(node);
  },
  waits: false,
});

/** Finds the case that bound params select, and binds the singleton or scoped node there. The params may be partial. */
export const SURVEY: Policy = /* @__PURE__ */ policyLike(CHECK, {
  step: surveyStep,
  bindFirst(binder, { node, up }, proposed) {
    // Naming only the case binds nothing: another `ref` may still bind its params.
    if (proposed.params !== undefined) binder.bindings.bind(node, proposed);
    if (!node.inner) return binder.bindings.bare(node);
    return new Call(node, undefined, (surveyStep(binder, ownRoute(node, proposed, up)) as Call).inner);
  },
  // `surveyStep` stops where params are missing, so each fault that it does reach is one.
  mayBeGivenLater: () => false,
});

function surveyStep(binder: Binder, route: Route): Call | Pending {
  const { node, step } = route;
  const bare = binder.bindings.bare(node);
  if (node.paramsSource && step !== 'single') return bare;
  switch (step) {
    case 'single':
      return wrapsSingle(node)
        ? binder.around(route, binder.visit(route.through().next(), undefined))
        : binder.agree(route, undefined);
    case 'pass':
      return binder.around(route, binder.visit(route.next(), undefined));
    case 'choose': {
      const name = route.caseName(undefined);
      // A caller may still name a case, or give the fields that a `by` function lacks.
      const isOpen =
        name === undefined ? route.preset === undefined : typeof route.by !== 'string' && !route.case(name);
      return isOpen ? bare : binder.choose(route, undefined, undefined, undefined, { result: name });
    }
    case 'convert':
      return hasOneInstance(node.inner!) ? binder.runSchema(route, undefined) : bare;
    case 'validate':
      return bare;
  }
}

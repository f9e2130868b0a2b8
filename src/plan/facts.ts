// What can happen anywhere below a plan. An entry that it can't lead to has no bearing on how it is built.
//
// - `mayWait`: a step may give a `Pending`. Where none can, a hot plan doesn't look for one.
// - `reenters`: a constructor may resolve more, through `lazy` or `scopes`. Only then can constructions come to
//   wait for each other, so only then is it tracked who waits for whom.
import { components } from '../graph/components.js';
import { routesOf } from '../graph/node.js';
import type { Plan } from './plan.js';

/** Sets the facts of these plans, and of all below them that lack theirs. */
export function learnFacts(plans: readonly Plan[]): void {
  const unknown = (list: readonly Plan[]): Plan[] => list.filter(({ mayWait }) => mayWait === undefined);
  components(
    unknown(plans),
    (plan) => unknown(below(plan)),
    (members) => {
      const all = [...members, ...members.flatMap(below)];
      const mayWait = members.some(waitsItself) || all.some((plan) => plan.mayWait);
      const reenters = all.some(({ reenters, step }) => reenters || step === 'lazy' || step === 'scopes');
      for (const plan of members) Object.assign(plan, { mayWait, reenters });
    },
  );
}

/** What a `lazy` function builds is another resolve's. */
function below({ step, deps, node, planner }: Plan): Plan[] {
  return step === 'lazy' ? [] : [...deps, ...routesOf(node).map((next) => planner.of(next))];
}

function waitsItself({ making, init, node: { validator, kind } }: Plan): boolean {
  const schemaWaits = validator?.isSync === false && kind !== 'input';
  return making === 'method' || making === 'function' || init !== undefined || schemaWaits;
}

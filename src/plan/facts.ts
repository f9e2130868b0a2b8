// What can happen anywhere below a plan. An entry that it can't lead to has no bearing on how it is built.
//
// - `mayWait`: a step may give a `Pending`. Where none can, a hot plan doesn't look for one.
// - `reenters`: a constructor may ask for what is still being built, through `scopes` or a loop with a `lazy` in
//   it. Only then can constructions come to wait for each other, so only then is it tracked who waits for whom.
import { KEPT, leadsTo } from '../graph/edges.js';
import { components } from '../graph/walk.js';
import type { Plan } from './plan.js';

/** Sets the facts of these plans, and of all below them that lack theirs. */
export function learnFacts(plans: readonly Plan[]): void {
  const unknown = (list: readonly Plan[]): Plan[] => list.filter(({ mayWait }) => mayWait === undefined);
  components(
    unknown(plans),
    (plan) => unknown(below(plan)),
    (members, looped) => {
      const all = [...members, ...members.flatMap(below)];
      const mayWait = members.some(waitsItself) || all.some((plan) => plan.mayWait);
      const reenters =
        members.some(({ strategy }) => strategy === 'scopes' || (strategy === 'lazy' && looped)) ||
        all.some((plan) => plan.reenters);
      // What a `lazy` function builds is another resolve's to wait for.
      for (const plan of members)
        Object.assign(plan, { mayWait: mayWait && plan.strategy !== 'lazy', reenters });
    },
  );
}

function below({ node, planner }: Plan): Plan[] {
  return leadsTo(node, KEPT).map((next) => planner.of(next));
}

function waitsItself({ making, init, node: { validator, kind } }: Plan): boolean {
  const schemaWaits = validator?.isSync === false && kind !== 'input';
  return making === 'method' || making === 'function' || init !== undefined || schemaWaits;
}

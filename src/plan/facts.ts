// Facts about all that a plan leads to, so that a feature elsewhere in the graph doesn't slow the plan down.
//
// - `mayWait`: something may give a `Pending`. Where nothing can, a hot plan doesn't test for one.
// - `reenters`: a constructor may ask for an instance that is still being built, through `scopes` or a cycle with a
//   `lazy` in it. Only then can two constructions wait for each other, so only then do jobs record their waiters.
import { KEPT, leadsTo } from '../graph/edges.js';
import { components } from '../graph/walk.js';
import type { Plan } from './plan.js';

/** Sets the facts of these plans, and of the plans below them, where not yet known. */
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
      // Injecting a `lazy` function never waits. Each call of the function is a resolve of its own.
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

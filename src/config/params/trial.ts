// Asks a schema what it makes of params that may be partial.
import type { Route } from '../../binding/route.js';
import { isPromise } from '../../params/fields.js';
import type { RawIssue } from '../../params/issues.js';
import type { Outcome } from '../../params/validator.js';
import type { Destination } from './destination.js';
import type { Waitable } from './waitable.js';

/** What the step's schema makes of the params that are bound there. `undefined` where there is no schema, or it gave no answer. */
export function* outcomeAt(leaf: Route): Waitable<Outcome | undefined> {
  try {
    // A selector's default is left out. A caller may name another case, so this case's refinements must not fail a load.
    const checked = leaf.node.validator?.check(leaf.bound, leaf.fields);
    return (isPromise(checked) ? yield checked : checked) as Outcome | undefined;
  } catch {
    // A transform may well throw on partial params. Whole ones go through the graph's check.
    return undefined;
  }
}

export function issuesIn(outcome: Outcome | undefined): readonly RawIssue[] {
  return outcome?.success === false ? outcome.error.issues : [];
}

/** The same, for params that reach only one schema. */
export function* outcomeOf({ certain, leaves: [leaf] }: Destination): Waitable<Outcome | undefined> {
  return certain && leaf ? yield* outcomeAt(leaf) : undefined;
}

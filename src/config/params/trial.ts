// Asks a schema what it makes of params that may be partial.
import { isPromise } from '../../params/fields.js';
import type { RawIssue } from '../../params/issues.js';
import type { Outcome } from '../../params/validator.js';
import type { Destination, Leaf } from './destination.js';
import type { Waitable } from './waitable.js';

/** `undefined` where there is no schema, or it gave no answer. */
export function* outcomeAt({ node, params }: Leaf, fields: readonly string[]): Waitable<Outcome | undefined> {
  try {
    const checked = node.validator?.check(params, fields);
    return (isPromise(checked) ? yield checked : checked) as Outcome | undefined;
  } catch {
    // A transform may well throw on partial params. Whole ones go through the graph's check.
    return undefined;
  }
}

export function issuesIn(outcome: Outcome | undefined): readonly RawIssue[] {
  return outcome?.success === false ? outcome.error.issues : [];
}

/** The outcome where the params settle which schema that is. */
export function* outcomeOf({ certain, leaves: [leaf], fields }: Destination): Waitable<Outcome | undefined> {
  return certain && leaf ? yield* outcomeAt(leaf, fields) : undefined;
}

// What exactly has changed in a step that differs.
import { eventsOf, type Difference } from '../support/compare.js';
import type { Outcome } from '../support/run.js';

/** The name of the definition that built an instance. */
export const nameOf = (id: unknown) => String(id).split('#')[0]!;

export const same = (one: unknown, other: unknown) => JSON.stringify(one) === JSON.stringify(other);

/** Each instance's id and arguments, up to the end of the step with this outcome. */
export const builtUpTo = ({ earlier }: Difference, outcome: Outcome) =>
  [...earlier, outcome].flatMap((each) => (each ? eventsOf(each, 'built') : []));

/** A constructor's arguments by name: deps are ids, under their position, and params are fields. */
export const argumentsOf = ([, ...args]: unknown[]): Record<string, unknown> =>
  Object.assign({}, ...args.map((arg, at) => (typeof arg === 'object' ? arg : { [at]: arg })));

export interface Change {
  /** The definition whose constructor got the param. */
  name: string;
  field: string;
  before: unknown;
  after: unknown;
}

/** For a difference in `arguments`, each field that differs. */
export function changedParams({ before, after }: Difference): Change[] {
  const now = eventsOf(after, 'built');
  return eventsOf(before, 'built').flatMap((built, index) => {
    if (same(built, now[index])) return [];
    const [old, current] = [argumentsOf(built), argumentsOf(now[index]!)];
    const fields = Object.keys({ ...old, ...current }).filter((field) => !same(old[field], current[field]));
    // No params and `{}` differ in no field, but are a change all the same.
    return (fields.length ? fields : ['']).map((field) => ({
      name: nameOf(built[0]),
      field,
      before: old[field],
      after: current[field],
    }));
  });
}

export const isSchemaDefault = (value: unknown) => ['localhost', 80, 'own'].includes(value as string);

/** Whether the constructor is no longer given the field. */
export const isLoss = ({ after }: Change) => after === undefined || isSchemaDefault(after);

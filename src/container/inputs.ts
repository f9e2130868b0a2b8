// Checks what `createScope` is given, and puts it in the new scope's slots.
import { Binder } from '../binding/binder.js';
import { DRY_RUN } from '../binding/policies.js';
import { refusal } from '../binding/refusal.js';
import { KIND, type Name } from '../definitions/model.js';
import { didYouMean } from '../errors/suggest.js';
import { quote } from '../errors/wording.js';
import type { Graph } from '../graph/graph.js';
import { inputsAmong, slotsOf, UNDEFINED } from '../lifetimes/slots.js';
import type { ScopeState } from '../lifetimes/state.js';
import { blame, failure, Failure, toError } from '../outcomes/failure.js';
import { Pending } from '../outcomes/pending.js';
import { isObject, isPlain, namesOf, peek } from '../params/fields.js';
import type { Plan } from '../plan/plan.js';
import { routeOf, type Planner } from '../plan/planner.js';

/** Gives a new scope its parent's inputs, and then those passed to `createScope`. */
export function fillInputs(scope: ScopeState, planner: Planner, given: unknown): void {
  const { graph } = planner;
  const { slots, parent } = scope.parent!;
  if (parent && slots) scope.slots = inputsAmong(slots, scope.container);
  if (given === undefined) return;
  try {
    if (!isPlain(given))
      throw failure(
        'INVALID_PARAMS',
        undefined,
        `createScope() takes a plain object of inputs, not ${quote(given)}.`,
      );
    for (const key of namesOf(given)) {
      const input = graph.input(key);
      // The code that opens scopes, such as middleware, can't know that a test has faked the input.
      if (!input && graph.hasReplacedInput(key)) continue;
      const plan = planner.of(input ?? refuseUnknown(graph, key));
      const value = checked(plan, given[key]);
      slotsOf(scope)[plan.slot] = value === undefined ? UNDEFINED : value;
    }
  } catch (error) {
    throw toError(error, graph.redact);
  }
}

function refuseUnknown(graph: Graph, key: Name): never {
  const text = `${quote(key)} is not an input.${didYouMean(key, graph.inputKeys()) || ' Declare it with input().'}`;
  const unknown = failure('UNKNOWN_KEY', undefined, text);
  throw new Failure(unknown.fault, key, unknown);
}

function checked(plan: Plan, raw: unknown): unknown {
  const { entry, validator } = plan.node;
  let binder: Binder;
  try {
    if (isObject(raw) && peek(raw, KIND) === 'value')
      throw failure(
        'INVALID_PARAMS',
        entry,
        `input ${quote(entry.key)} was given a value() definition.`,
        'Pass the value itself.',
      );
    if (!validator) return raw;
    binder = new Binder(plan.planner.bindings, DRY_RUN);
    const outcome = binder.validate(routeOf(plan), raw);
    if (outcome instanceof Pending) {
      const text = `the schema of input ${quote(entry.key)} is asynchronous, and createScope() can't wait.`;
      throw failure('ASYNC_REQUIRED', entry, text, 'Validate the value before you open the scope.');
    }
    if (outcome?.success) return outcome.data;
  } catch (error) {
    throw blame(error, entry);
  }
  const refused = refusal(binder.complaints!, binder.bindings);
  // Under a wrap the input itself has no key.
  throw plan.node === entry ? refused : blame(refused, entry);
}

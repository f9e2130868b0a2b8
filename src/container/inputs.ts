import { KIND } from '../definitions/model.js';
import { didYouMean } from '../errors/suggest.js';
import { quote } from '../errors/wording.js';
import { Binder } from '../binding/binder.js';
import { blame, Failure, failure } from '../outcomes/failure.js';
import type { Node } from '../graph/node.js';
import { Pending } from '../outcomes/pending.js';
import { refusal, Route } from '../binding/route.js';
import { isPlain, namesOf, peek } from '../params/fields.js';
import { slotsOf } from '../lifetimes/slots.js';
import { UNDEFINED, type ScopeState } from '../lifetimes/state.js';

/** Gives a new scope its parent's inputs, and those passed to `createScope` over them. */
export function fillInputs(scope: ScopeState, parent: ScopeState, given: unknown): void {
  const { inputs } = scope.runtime.graph;
  if (parent.parent && parent.slots) {
    for (const { slot } of inputs.values()) {
      if (parent.slots[slot] !== undefined) slotsOf(scope)[slot] = parent.slots[slot];
    }
  }
  if (given === undefined) return;
  if (!isPlain(given)) {
    throw failure(
      'INVALID_PARAMS',
      undefined,
      `createScope() takes a plain object of inputs, not ${quote(given)}.`,
    );
  }
  for (const key of namesOf(given)) {
    const node = inputs.get(key);
    if (!node) {
      const text = `${quote(key)} is not an input.${didYouMean(key, inputs.keys()) || ' Declare it with input().'}`;
      const unknown = failure('UNKNOWN_KEY', undefined, text);
      throw new Failure(unknown.fault, key, unknown);
    }
    const raw = given[key];
    if (peek(raw, KIND) === 'value') {
      const text = `input ${quote(key)} was given a value() definition.`;
      throw blame(failure('INVALID_PARAMS', node, text, 'Pass the value itself.'), node.entry);
    }
    const value = node.validator ? validated(node, raw, scope) : raw;
    slotsOf(scope)[node.slot] = value === undefined ? UNDEFINED : value;
  }
}

function validated(node: Node, raw: unknown, { runtime }: ScopeState): unknown {
  const binder = new Binder('resolve', runtime.graph);
  let outcome;
  try {
    outcome = binder.validate(new Route(node, node.parent && new Route(node.entry)), raw);
    if (outcome instanceof Pending) {
      const text = `the schema of input ${quote(node.entry.key)} is asynchronous, and createScope() can't wait.`;
      throw failure('ASYNC_REQUIRED', node, text, 'Validate the value before you open the scope.');
    }
  } catch (error) {
    throw blame(error, node.entry);
  }
  if (outcome?.success) return outcome.data;
  throw refusal(binder.complaints!, runtime.graph);
}

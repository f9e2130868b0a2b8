// Makes one instance from its deps: calls the class or the function, takes what that gives, and prepares it.
import { originalOf } from '../definitions/factory-only.js';
import type { Callback, Constructor, Name } from '../definitions/model.js';
import { quote } from '../errors/wording.js';
import { isConstructor } from '../graph/classes.js';
import { labelOf, type Node } from '../graph/node.js';
import { initialise } from '../lifetimes/hooks.js';
import { adopt } from '../lifetimes/ownership.js';
import type { Job } from '../lifetimes/state.js';
import { awaitPromise, resume } from '../lifetimes/waiting.js';
import { atOnce, failure } from '../outcomes/failure.js';
import { after, gather, Pending } from '../outcomes/pending.js';
import { isPromise } from '../params/fields.js';
import type { Plan } from '../plan/plan.js';

/** By node, the class for each combination of traits. */
const combinations = new WeakMap<Node, Map<string, Constructor>>();

/** @param values what it wraps, then its deps, then the values of its decorated fields */
export function construct(plan: Plan, params: unknown, values: unknown[], job: Job): unknown {
  const { node, making } = plan;
  const { fields, traits, via } = node.settings;
  const started = plan.runtime.onBuild ? performance.now() : 0;
  const fieldValues = fields && values.splice(values.length - fields.length);
  const wrapped = node.inner && values[0];
  if (params !== undefined && !node.readers.length) values.push(params);

  const target = traits ? withTraits(node, params) : node.target;
  let result: unknown;
  if (making === 'new') result = new (target as Constructor)(...values);
  else if (making === 'function') result = (target as Callback)(...values);
  else result = (target as Record<string, Callback>)[via!]!(...values);

  const instance = receive(plan, result, job, wrapped);
  return plan.prepares ? prepare(plan, instance, job, wrapped, fieldValues, started) : instance;
}

/** The same, once the pending ones among `values` are there. */
export function constructLater(plan: Plan, params: unknown, values: unknown[], job: Job): Pending {
  return resume(values, job, () => construct(plan, params, values, job));
}

/** Gives the job what was made, once that is there. It comes before `init`, so that a failure there disposes it. */
export function receive({ node, making }: Plan, result: unknown, job: Job, wrapped: unknown): unknown {
  if (making !== 'new') {
    if (result === wrapped) return result;
    if (isPromise(result)) return awaitPromise(result, job, node, wrapped);
  }
  adopt(node, result, job);
  return result;
}

/** Checks what a wrap gave, sets the decorated fields, runs `init`, and tells `onBuild`. */
export function prepare(
  plan: Plan,
  instance: unknown,
  job: Job,
  wrapped: unknown,
  fieldValues: unknown[] | undefined,
  started: number,
): unknown {
  const { node, runtime } = plan;
  if (instance instanceof Pending)
    return resume(instance, job, (made) => prepare(plan, made, job, wrapped, fieldValues, started));
  const { fields, init } = node.settings;
  if (instance === undefined && wrapped !== undefined) {
    const text = `plugin ${quote(node.plugin)}'s wrap of ${labelOf(node)} returned nothing. Return the instance to use.`;
    throw failure('INVALID_DEFINITION', node, text);
  }
  if (fields)
    for (let at = 0; at < fields.length; at++) fields[at]!.set(instance as object, fieldValues![at]);
  const underWay = init === undefined ? undefined : initialise(node, instance, runtime);
  if (!underWay) return report(plan, instance, started);
  return resume(awaitPromise(underWay, job), job, () => report(plan, instance, started));
}

function report({ node, runtime: { onBuild } }: Plan, instance: unknown, started: number): unknown {
  onBuild?.({ key: node.entry.key, durationMs: performance.now() - started });
  return instance;
}

/** The one argument that a record of deps gives, once they are all there. */
export function recordOf({ target }: Node, values: unknown[]): unknown {
  return after(gather(values), (ready) =>
    Object.fromEntries((target as Name[]).map((name, index) => [name, ready[index]])),
  );
}

/** The class with the mixins whose `when` holds for these params. */
export function withTraits(node: Node, params: unknown): Constructor {
  const traits = node.settings.traits!;
  let chosen = '';
  for (const { when } of traits) chosen += atOnce(node, 'when', when(params ?? {})) ? '1' : '0';
  let classes = combinations.get(node);
  if (!classes) combinations.set(node, (classes = new Map()));
  let Class = classes.get(chosen);
  if (Class) return Class;
  Class = traits.reduce((Base, { mixin }, index) => {
    const mixed = chosen[index] === '1' ? mixin(Base) : Base;
    if (isConstructor(mixed)) return originalOf(mixed);
    const text = `trait ${index + 1} of ${labelOf(node)} has a mixin that returned ${quote(mixed)}, not a class.`;
    throw failure('INVALID_DEFINITION', node, text);
  }, node.target as Constructor);
  classes.set(chosen, Class);
  return Class;
}

// Makes one instance from its deps: calls the class or the function, gives the result to the job, and prepares it.
import type { Callback, Constructor } from '../definitions/model.js';
import { quote } from '../errors/wording.js';
import { labelOf, publicKeyOf, type Node } from '../graph/node.js';
import { initialise, serviceOf } from '../lifetimes/hooks.js';
import { adopt } from '../lifetimes/ownership.js';
import type { Job } from '../lifetimes/state.js';
import { awaitPromise, resume } from '../lifetimes/waiting.js';
import { failure } from '../outcomes/failure.js';
import { hasPending, Pending } from '../outcomes/pending.js';
import { isPromise, recordOf, type Fields } from '../params/fields.js';
import type { Plan } from '../plan/plan.js';

/** @param values the instance that a wrap wraps, then the deps, then the values of the decorated fields */
export function construct(plan: Plan, params: unknown, values: unknown[], job: Job): unknown {
  const { prepares, fields } = plan;
  const started = prepares && plan.container.onBuild ? performance.now() : 0;
  const fieldValues = fields && values.splice(values.length - fields.length);
  const wrapped = prepares && plan.node.inner ? values[0] : undefined;
  const instance = receive(plan, make(plan, params, values), job, wrapped);
  return prepares ? prepare(plan, instance, job, wrapped, fieldValues, started) : instance;
}

function make({ node, making, traits }: Plan, params: unknown, args: unknown[]): unknown {
  const { kind, target } = node;
  if (params !== undefined && !node.readers.length) args.push(params);
  if (kind === 'factory' || kind === 'wrap') return target(...args);
  if (kind !== 'class') return undefined;
  const Class = traits ? traits.classFor(params) : target;
  if (making === 'new') return new Class(...args);
  return (Class as Constructor & Record<string, Callback>)[node.settings.via!]!(...args);
}

/** Has the job adopt a new instance, awaited if need be. This precedes `init`, so a failed `init` disposes it. */
export function receive(plan: Plan, result: unknown, job: Job, wrapped: unknown): unknown {
  if (plan.making !== 'new') {
    if (result === wrapped) return result;
    if (isPromise(result)) return awaitPromise(result, job, plan, wrapped);
  }
  adopt(plan, result, job);
  return result;
}

/** Checks what a wrap returned, sets the decorated fields, runs `init`, and calls `onBuild`. */
export function prepare(
  plan: Plan,
  instance: unknown,
  job: Job,
  wrapped: unknown,
  fieldValues: unknown[] | undefined,
  started: number,
): unknown {
  const { node, fields, init } = plan;
  if (instance instanceof Pending)
    return resume(instance, job, (made) => prepare(plan, made, job, wrapped, fieldValues, started));
  if (instance === undefined && wrapped !== undefined) {
    const text = `plugin ${quote(node.plugin)}'s wrap of ${labelOf(node)} returned nothing. Return the instance to use.`;
    throw failure('INVALID_DEFINITION', node, text);
  }
  if (fields)
    for (let index = 0; index < fields.length; index++)
      fields[index]!.set(instance as object, fieldValues![index]);
  if (plan.serves) job.ensureExtra().service = serviceOf(plan, instance);
  const underWay = init === undefined ? undefined : initialise(plan, instance);
  if (!underWay) return report(plan, instance, started);
  return resume(awaitPromise(underWay, job), job, () => report(plan, instance, started));
}

function report({ node, container: { onBuild } }: Plan, instance: unknown, started: number): unknown {
  onBuild?.({ key: node.entry.key, durationMs: performance.now() - started });
  return instance;
}

/** The value of a `record`, `all` or `field` marker, once its deps are ready. */
export function combine(marker: Node, values: unknown[]): unknown {
  const { kind, target, deps, settings } = marker;
  if (hasPending(values)) return Pending.all(values, () => combine(marker, values));
  if (kind === 'record') return recordOf(target, values);
  if (kind === 'field')
    return target.reduce<unknown>((value, name) => (value as Fields | undefined)?.[name], values[0]);
  return settings.keyed ? new Map(deps.map((dep, index) => [publicKeyOf(dep), values[index]])) : values;
}

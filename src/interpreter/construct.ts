// Makes one instance from arguments that are ready.
import { originalOf } from '../definitions/factory-only.js';
import type { Callback, Constructor, Name } from '../definitions/model.js';
import { quote } from '../errors/wording.js';
import { isConstructor } from '../graph/classes.js';
import { atOnce, failure } from '../outcomes/failure.js';
import { builds, labelOf, usesNew, type Call, type Node } from '../graph/node.js';
import { hasPending, Pending } from '../outcomes/pending.js';
import { isPromise } from '../params/fields.js';
import { initialise } from '../lifetimes/hooks.js';
import { adopt } from '../lifetimes/ownership.js';
import type { Job } from '../lifetimes/state.js';
import { awaitPromise, resume } from '../lifetimes/waiting.js';

/** By node, the class for each combination of traits. */
const combinations = new WeakMap<Node, Map<string, Constructor>>();

/** Builds the call's node. `args` may hold pending values, and so may the result. */
export function assemble(call: Call, args: unknown[], job: Job): unknown {
  const result = job.waiting && hasPending(args) ? createLater(call, args, job) : create(call, args, job);
  if (job.waiting && result instanceof Pending) result.node = call.node;
  return result;
}

function createLater(call: Call, args: unknown[], job: Job): Pending {
  return resume(args, job, () => create(call, args, job));
}

/** Finishes with what a simple class or factory returned to generated code. */
export function receive(node: Node, result: unknown, job: Job): unknown {
  const instance = take(node, result, job);
  if (job.waiting && instance instanceof Pending) instance.node = node;
  return instance;
}

/** Gives the job what a constructor, static method or factory returned, once that is there. */
function take(node: Node, result: unknown, job: Job, wrapped?: unknown): unknown {
  if (!usesNew(node)) {
    if (result === wrapped) return result;
    if (isPromise(result)) return awaitPromise(result, job, node, wrapped);
  }
  adopt(node, result, job);
  return result;
}

function create(call: Call, args: unknown[], job: Job): unknown {
  const { node, params } = call;
  const { kind, target } = node;
  if (node.simple) {
    if (params !== undefined) args.push(params);
    return take(
      node,
      kind === 'class' ? new (target as Constructor)(...args) : (target as Callback)(...args),
      job,
    );
  }
  if (kind === 'all' || kind === 'nested') return args;
  if (kind === 'record') return recordOf(target as Name[], args);
  return builds(node) ? createInFull(call, args, job) : args[0];
}

function createInFull({ node, params }: Call, args: unknown[], job: Job): unknown {
  const { kind, target, settings } = node;
  const { onBuild } = job.scope.runtime;
  const started = onBuild ? performance.now() : 0;
  const { fields, via, init } = settings;
  const fieldValues = fields && args.splice(args.length - fields.length);
  if (params !== undefined && !node.readers.length) args.push(params);

  let result: unknown;
  if (kind === 'factory') result = (target as Callback)(...args);
  else {
    const Class = settings.traits ? withTraits(node, params) : (target as Constructor);
    result =
      via === undefined ? new Class(...args) : (Class as unknown as Record<string, Callback>)[via]!(...args);
  }

  const report = (instance: unknown): unknown => {
    onBuild?.({ key: node.entry.key, durationMs: performance.now() - started });
    return instance;
  };
  const prepare = (instance: unknown): unknown => {
    if (node.inner && instance === undefined && args[0] !== undefined) {
      const text = `plugin ${quote(node.plugin)}'s wrap of ${labelOf(node)} returned nothing. Return the instance to use.`;
      throw failure('INVALID_DEFINITION', node, text);
    }
    fields?.forEach((field, index) => field.set(instance as object, fieldValues![index]));
    const outcome = init !== undefined ? initialise(node, instance, job.scope.runtime) : undefined;
    return outcome ? resume(awaitPromise(outcome, job), job, () => report(instance)) : report(instance);
  };
  // The instance is adopted before `init`, so that it is disposed if `init` fails.
  const instance = take(node, result, job, node.inner && args[0]);
  return instance instanceof Pending ? resume(instance, job, prepare) : prepare(instance);
}

function recordOf(names: readonly Name[], values: readonly unknown[]): object {
  return Object.fromEntries(names.map((name, index) => [name, values[index]]));
}

function withTraits(node: Node, params: unknown): Constructor {
  const traits = node.settings.traits!;
  const holds = traits.map(({ when }) => Boolean(atOnce(node, 'when', when(params ?? {}))));
  if (!combinations.has(node)) combinations.set(node, new Map());
  const classes = combinations.get(node)!;
  let Class = classes.get(holds.join());
  if (Class) return Class;
  Class = traits.reduce((Base, { mixin }, index) => {
    const mixed = holds[index] ? mixin(Base) : Base;
    if (isConstructor(mixed)) return originalOf(mixed);
    const text = `trait ${index + 1} of ${labelOf(node)} has a mixin that returned ${quote(mixed)}, not a class.`;
    throw failure('INVALID_DEFINITION', node, text);
  }, node.target as Constructor);
  classes.set(holds.join(), Class);
  return Class;
}

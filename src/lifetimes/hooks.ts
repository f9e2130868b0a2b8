// The `init` and `dispose` options of a definition.
import type { Callback } from '../definitions/model.js';
import { nameOf, quote } from '../errors/wording.js';
import { methodOf } from '../graph/classes.js';
import { failure } from '../outcomes/failure.js';
import { labelOf, usesNew, type Node } from '../graph/node.js';
import { isObject, isPromise, peek } from '../params/fields.js';
import { running, type Runtime } from './state.js';

/** The `init` or `dispose` option, ready to call. */
export function hookOf(node: Node, option: 'init' | 'dispose', instance: unknown): () => unknown {
  const hook = node.settings[option] as string | symbol | Callback;
  if (typeof hook === 'function') return () => hook(instance);
  const method = methodOf(instance, hook);
  if (method) return () => method.call(instance);
  const text = `${labelOf(node)} has ${quote(hook)} for "${option}", but its instance has no method ${nameOf(hook)}().`;
  throw failure('INVALID_DEFINITION', node, text);
}

/** Runs `init` once for each object, though a factory may return one many times. Gives what to wait for. */
export function initialise(node: Node, instance: unknown, runtime: Runtime): Promise<unknown> | undefined {
  const init = hookOf(node, 'init', instance);
  if (!isObject(instance) || usesNew(node)) return promiseIn(init(), instance);
  const initialised = (runtime.initialised ??= new WeakMap());
  if (!initialised.has(instance)) initialised.set(instance, new Map());
  const runs = initialised.get(instance)!;
  if (runs.has(node)) return runs.get(node);
  const underWay = promiseIn(init(), instance);
  runs.set(node, underWay);
  // A failure is never remembered.
  underWay?.then(
    () => runs.get(node) === underWay && runs.set(node, undefined),
    () => runs.get(node) === underWay && runs.delete(node),
  );
  return underWay;
}

/** A library's promise, such as Bluebird's, counts too, unless the resolve is one that can't wait. */
function promiseIn(result: unknown, instance: unknown): Promise<unknown> | undefined {
  if (result === undefined) return undefined;
  if (isPromise(result)) return result;
  if (result === instance || running.depth !== running.asyncDepth) return undefined;
  const thenable = typeof peek(result, 'then') === 'function' && typeof peek(result, 'catch') === 'function';
  return thenable ? Promise.resolve(result) : undefined;
}

/** The object is being disposed. If it comes back as a singleton or a flyweight, it needs its `init` again. */
export function forgetInit(instance: unknown, { initialised }: Runtime): void {
  const runs = initialised?.get(instance as object);
  if (!runs) return;
  for (const node of runs.keys()) {
    let outer = node;
    // A wrap has taken over the lifetime of what it wraps.
    while (outer.parent?.inner === outer && outer.parent.kind === 'factory') outer = outer.parent;
    if (outer.lifetime === 'singleton' || outer.flyweight) runs.delete(node);
  }
}

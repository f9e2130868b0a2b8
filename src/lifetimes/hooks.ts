// The `init`, `dispose`, `start` and `stop` options of a definition.
import type { Callback, Name } from '../definitions/model.js';
import { nameOf, quote } from '../errors/wording.js';
import { methodOf } from '../graph/classes.js';
import { labelOf, type Node } from '../graph/node.js';
import { failure } from '../outcomes/failure.js';
import { isObject, isPromise, peek } from '../params/fields.js';
import { Borrowed } from './claims.js';
import { running, type ContainerState, type Service } from './state.js';

/** The part of a plan that says how its instances begin and end. */
export interface Hooks {
  readonly node: Node;
  readonly container: ContainerState;
  readonly making: string;
  readonly init: Name | Callback | undefined;
  readonly dispose: Name | Callback | false | undefined;
  /** Identifies the plan in an object's record of `init` calls, without keeping the container alive. */
  initKey: InitKey | undefined;
}

export interface InitKey {
  /** Whether an object that comes back after its disposal needs its `init` again. */
  readonly again: boolean;
}

/** One call of `init` on an object, with its promise until that settles. */
interface InitRun {
  readonly key: InitKey;
  underWay: Promise<unknown> | undefined;
}

/** Keeps an object's runs in a private field on the object, which is much cheaper than a `WeakMap`. */
class Runs extends Borrowed {
  static #listed = new WeakMap<object, InitRun[]>();
  #runs: InitRun[] = [];

  static of(object: object): InitRun[] | undefined {
    return #runs in object ? object.#runs : Runs.#listed.get(object);
  }

  static set(object: object, runs: InitRun[]): void {
    try {
      (#runs in object ? object : new Runs(object)).#runs = runs;
    } catch {
      // Some engines give a frozen object no private field.
      Runs.#listed.set(object, runs);
    }
  }
}

/** The hook, to be called with the instance as `this`. */
export function hookOf(
  hooks: Hooks,
  option: 'init' | 'dispose' | 'start' | 'stop',
  instance: unknown,
): () => unknown {
  const hook = (
    option === 'init' ? hooks.init : option === 'dispose' ? hooks.dispose : hooks.node.settings[option]
  ) as Name | Callback;
  const method = typeof hook === 'function' ? () => hook(instance) : methodOf(instance, hook);
  if (method) return method;
  const text = `${labelOf(hooks.node)} has ${quote(hook)} for "${option}", but its instance has no method ${nameOf(hook)}().`;
  throw failure('INVALID_DEFINITION', hooks.node, text);
}

/** Runs `init` once for each object, though a factory may return the object often. Returns any promise. */
export function initialise(hooks: Hooks, instance: unknown): Promise<unknown> | undefined {
  const init = hookOf(hooks, 'init', instance);
  if (hooks.making === 'new' || !isObject(instance)) return promiseIn(init.call(instance), instance);
  const key = (hooks.initKey ??= { again: isKeptOnce(hooks.node) });
  const earlier = Runs.of(instance)?.find((run) => run.key === key);
  if (earlier) return earlier.underWay;
  const run: InitRun = { key, underWay: promiseIn(init.call(instance), instance) };
  Runs.set(instance, Runs.of(instance)?.concat(run) ?? [run]);
  hooks.container.mayInitAgain ||= key.again;
  // A failed `init` is forgotten, so that the next resolve tries again.
  run.underWay?.then(
    () => (run.underWay = undefined),
    () => forget(instance, (other) => other === run),
  );
  return run.underWay;
}

/** The record of an instance's `start` and `stop` hooks. The container gets it once the singleton is stored. */
export function serviceOf(hooks: Hooks, instance: unknown): Service {
  const { node } = hooks;
  const [start, stop] = (['start', 'stop'] as const).map((option) =>
    node.settings[option] === undefined ? undefined : hookOf(hooks, option, instance),
  );
  return { node, instance, start, stop, order: 0, state: start ? 'idle' : 'running', flyweight: undefined };
}

/** The object is being disposed. If it is reused as a singleton or a flyweight, it needs `init` again. */
export function forgetInit(instance: unknown): void {
  if (isObject(instance)) forget(instance, ({ key }) => key.again);
}

function forget(instance: object, isOver: (run: InitRun) => boolean): void {
  const runs = Runs.of(instance);
  if (runs)
    Runs.set(
      instance,
      runs.filter((run) => !isOver(run)),
    );
}

/** Whether the node is a singleton or a flyweight. For a wrapped node, the outermost wrap has the lifetime. */
function isKeptOnce(node: Node): boolean {
  while (node.parent?.inner === node && node.parent.kind === 'wrap') node = node.parent;
  return node.lifetime === 'singleton' || node.lifetime === 'flyweight';
}

/** The result as a promise, if it is one. A library's, such as Bluebird's, counts only in an async resolve. */
function promiseIn(result: unknown, instance: unknown): Promise<unknown> | undefined {
  if (!isObject(result)) return undefined;
  if (isPromise(result)) return result;
  if (result === instance || running.depth !== running.asyncDepth) return undefined;
  const thenable = typeof peek(result, 'then') === 'function' && typeof peek(result, 'catch') === 'function';
  return thenable ? Promise.resolve(result) : undefined;
}

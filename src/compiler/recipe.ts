// Where code can't be generated, a hot tree of plain transient classes becomes a list of steps for one loop.
import type { Constructor } from '../definitions/model.js';
import type { Node } from '../graph/node.js';
import type { Code } from './compiler.js';
import { build } from '../interpreter/interpreter.js';
import { adopt } from '../lifetimes/ownership.js';
import { blameSite, MAX_STEPS, type Site } from './unroller.js';

/** One `new`. Its arguments lie side by side in the recipe's list of values, where its instance goes too. */
interface Step extends Site {
  readonly Class: Constructor;
  readonly first: number;
  readonly arity: number;
  /** The root has no place: -1. */
  readonly place: number;
}

/** The interpreter if the tree isn't plain, and `undefined` while one of its singletons is yet to be built. */
export function recipeFor(root: Node): Code | undefined {
  const blank: unknown[] = [];
  const steps: Step[] = [];
  let ready = true;

  const add = (node: Node, place: number, up: Site | undefined): boolean => {
    if (up && node.lifetime === 'singleton') {
      ready &&= node.ready;
      return true;
    }
    const { deps } = node;
    const first = blank.length;
    if (!isPlainClass(node) || first + deps.length > MAX_STEPS) return false;
    const step = { node, up, Class: node.target as Constructor, first, arity: deps.length, place };
    for (const dep of deps) blank.push(dep.instance);
    return deps.every((dep, index) => add(dep, first + index, step)) && steps.push(step) > 0;
  };
  if (!add(root, -1, undefined)) return build;
  return ready ? follow(steps, blank) : undefined;
}

/** @param blank the values, with only the singletons filled in */
function follow(steps: readonly Step[], blank: readonly unknown[]): Code {
  return (call, job, last) => {
    if (call.params !== undefined) return build(call, job);
    const values = blank.slice();
    // Looking for a disposer costs as much as building, and what is the caller's needs one only on failure.
    const adopts = !last || job.owner !== undefined;
    let at = 0;
    try {
      for (; ; at++) {
        const step = steps[at]!;
        const instance = make(step, values);
        if (adopts) adopt(step.node, instance, job);
        if (step.place < 0) return instance;
        values[step.place] = instance;
      }
    } catch (error) {
      for (const { node, place } of steps.slice(0, adopts ? 0 : at)) {
        try {
          adopt(node, values[place], job);
        } catch {
          // An instance that throws when asked for a disposer mustn't hide the failure, or strand the others.
        }
      }
      throw blameSite(error, steps[at]);
    }
  };
}

function isPlainClass({ inline, simple, kind, call, settings }: Node): boolean {
  return inline && simple && kind === 'class' && call!.params === undefined && settings.dispose === undefined;
}

function make({ Class, first, arity }: Step, values: readonly unknown[]): object {
  if (arity === 0) return new Class();
  if (arity === 1) return new Class(values[first]);
  if (arity === 2) return new Class(values[first], values[first + 1]);
  return Reflect.construct(Class, arity === values.length ? values : values.slice(first, first + arity));
}

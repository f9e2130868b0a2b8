// Where code can't be generated, a hot tree of plain transient classes becomes a list of steps for one loop.
import type { Constructor } from '../definitions/model.js';
import { blame } from '../graph/failure.js';
import type { Node } from '../graph/node.js';
import type { Code } from './compiler.js';
import { build } from './interpreter.js';
import { adoptNew } from './ownership.js';
import { MAX_STEPS, type Site } from './unroller.js';

/** One `new`. Its arguments lie side by side in the recipe's list of values, where its instance goes too. */
interface Step extends Site {
  readonly Class: Constructor;
  readonly first: number;
  readonly arity: number;
  /** The root has no place: -1. */
  readonly place: number;
}

export function recipeFor(root: Node): Code | undefined {
  const places: Node[] = [];
  const steps: Step[] = [];

  const add = (node: Node, place: number, up: Site | undefined): boolean => {
    if (up && node.lifetime === 'singleton') return true;
    const { deps } = node;
    const first = places.length;
    if (!isPlainClass(node) || first + deps.length > MAX_STEPS) return false;
    const step = { node, up, Class: node.target as Constructor, first, arity: deps.length, place };
    places.push(...deps);
    return deps.every((dep, index) => add(dep, first + index, step)) && steps.push(step) > 0;
  };
  if (!add(root, -1, undefined)) return undefined;

  /** The values, with only the singletons filled in. */
  let blank: unknown[] | undefined;
  return (call, job, last) => {
    blank ??= blankOf(places);
    if (blank === undefined || call.params !== undefined) return build(call, job);
    const values = blank.slice();
    // What is the caller's needs looking at only if something fails.
    const adopts = !last || job.owner !== undefined;
    let at = 0;
    try {
      for (; ; at++) {
        const step = steps[at]!;
        const instance = make(step, values);
        if (adopts) adoptNew(step.node, instance, job);
        if (step.place < 0) return instance;
        values[step.place] = instance;
      }
    } catch (error) {
      if (!adopts) for (const { node, place } of steps.slice(0, at)) adoptNew(node, values[place], job);
      let failure = error;
      for (let site: Site | undefined = steps[at]; site; site = site.up) failure = blame(failure, site.node);
      throw failure;
    }
  };
}

function blankOf(places: readonly Node[]): unknown[] | undefined {
  return places.every((node) => node.inline || node.ready) ? places.map((node) => node.instance) : undefined;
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

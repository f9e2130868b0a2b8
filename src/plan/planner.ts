// Makes the plans of one container, and finds them.
import type { Route } from '../binding/route.js';
import { isScoped, Node } from '../graph/node.js';
import type { Job, Runtime } from '../lifetimes/state.js';
import { learnFacts } from './facts.js';
import { Plan, type Code } from './plan.js';

/** The ways to use a plan, each of which may get code of its own. */
export type Use = 'withoutParams' | 'withParams' | 'fromCall';

/** Gives generated code, or `undefined` where the interpreter is to go on. */
export type Compile = (plan: Plan, use: Use) => Code<never> | undefined;

/** What the interpreter needs from the folders that come after it. */
export interface Services {
  /** How many uses of a plan make it hot. */
  readonly hotAfter: number;
  readonly compile: Compile | undefined;
  /** The function that a marker such as `lazy` injects into what `job` is building. */
  inject(marker: Plan, job: Job): unknown;
}

export class Planner {
  /** The keys and the tags that have been asked for. */
  readonly keys = new Map<unknown, Plan>();
  readonly tags = new Map<unknown, Plan>();
  readonly #plans: Plan[];

  constructor(
    readonly runtime: Runtime,
    readonly services: Services,
  ) {
    const { nodes, reentrant } = runtime.graph;
    this.#plans = nodes.map((node) => new Plan(node, this, runtime));
    this.#plans.forEach((plan) => this.#link(plan));
    if (reentrant) learnFacts(this.#plans);
  }

  of(node: Node): Plan {
    return this.#plans[node.index]!;
  }

  find(key: unknown): Plan | undefined {
    const known = this.keys.get(key);
    if (known) return known;
    const node = this.runtime.graph.find(key);
    const plan = node && this.of(node);
    if (plan) this.keys.set(key, plan);
    return plan;
  }

  /** A plan outside the graph, which gives the instances of `nodes` as a list. */
  list(nodes: readonly Node[]): Plan {
    const plan = new Plan(new Node('all', undefined), this, this.runtime);
    plan.deps = nodes.map((node) => this.of(node));
    if (this.runtime.graph.reentrant) learnFacts([plan]);
    return plan;
  }

  #link(plan: Plan): void {
    const { runtime } = this;
    const { node } = plan;
    const deps = (plan.deps = new Array<Plan>(node.deps.length));
    for (let at = 0; at < deps.length; at++) deps[at] = this.#plans[node.deps[at]!.index]!;
    plan.call = runtime.bindings.plainCall(node);
    plan.ownCall = runtime.bindings.ownCall(node);
    if (node.kind === 'value') runtime.claimed.add((plan.instance = node.target));
    if (node.lifetime === 'singleton') plan.slot = runtime.singletons.push(plan) - 1;
    else if (isScoped(node)) plan.slot = runtime.scopedSlots++;
  }
}

/** The first step for params that are given to the plan's node. */
export function routeOf(plan: Plan): Route {
  return (plan.route ??= plan.runtime.bindings.route(plan.node));
}

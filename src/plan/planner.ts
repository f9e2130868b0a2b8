// Makes the plans of one container, and finds them.
import { bindingsOf, type Bindings } from '../binding/bindings.js';
import type { Route } from '../binding/route.js';
import type { Name } from '../definitions/model.js';
import type { Graph } from '../graph/graph.js';
import { become, isScoped, newNode, type Node } from '../graph/node.js';
import type { Job, ContainerState } from '../lifetimes/state.js';
import { identityOf, type Consumer } from './consumers.js';
import { learnFacts } from './facts.js';
import { Plan, type Code } from './plan.js';

/** The ways to use a plan, each of which may get code of its own. */
export type Use = 'withoutParams' | 'withParams' | 'fromCall';

/** Returns generated code, or `undefined` if code can't be generated, which leaves the plan to the interpreter. */
export type Compile = (plan: Plan, use: Use) => Code<never> | undefined;

/**
 * All that the interpreter needs from the folders that it may not import. `openContainer` supplies it, and a child
 * container shares its parent's.
 */
export interface Delegates {
  /** How many uses of a plan make it hot. */
  readonly hotAfter: number;
  /** From `compiler/`. It is called once for each way to use a hot plan, and is absent with `compile: false`. */
  readonly compile: Compile | undefined;
  /** From `container/`: the function that `lazy`, `scopes` or `current` injects into what `job` is building. */
  inject(marker: Plan, job: Job, consumer: Consumer): unknown;
}

export class Planner {
  /** The plans of the keys and tags that have been resolved so far. */
  readonly keys = new Map<unknown, Plan>();
  readonly tags = new Map<unknown, Plan>();
  readonly bindings: Bindings;
  readonly #plans: Plan[];
  /** Remembers the planners found above the parent, so that a lookup costs the same at any depth of children. */
  #ancestors: Map<Graph, Planner> | undefined;

  constructor(
    readonly graph: Graph,
    readonly container: ContainerState,
    readonly delegates: Delegates,
    readonly parent?: Planner,
  ) {
    const { nodes, reentrant } = graph;
    this.bindings = bindingsOf(graph);
    this.#plans = nodes.map((node) => new Plan(node, this, container));
    this.#plans.forEach((plan) => this.#link(plan));
    if (reentrant) learnFacts(this.#plans);
  }

  of(node: Node): Plan {
    return (node.graph === this.graph ? this : this.#ancestorWith(node.graph)).#plans[node.index]!;
  }

  #ancestorWith(graph: Graph): Planner {
    let found = this.#ancestors?.get(graph) ?? this.parent!;
    if (found.graph === graph) return found;
    while (found.graph !== graph) found = found.#ancestors?.get(graph) ?? found.parent!;
    (this.#ancestors ??= new Map()).set(graph, found);
    return found;
  }

  find(key: unknown): Plan | undefined {
    const known = this.keys.get(key);
    if (known) return known;
    const node = this.graph.find(key);
    const plan = node && this.of(node);
    if (plan) this.keys.set(key, plan);
    return plan;
  }

  /** The plan for `resolveAll`, which gives the instances of `nodes` as a list. Its node is not in the graph. */
  list(tag: Name, nodes: readonly Node[]): Plan {
    const all = Object.assign(become(newNode(this.graph, undefined), 'all', tag), {
      marker: true,
      deps: nodes,
    });
    const plan = new Plan(all, this, this.container);
    plan.deps = nodes.map((node) => this.of(node));
    if (this.graph.reentrant) learnFacts([plan]);
    return plan;
  }

  #link(plan: Plan): void {
    const { container } = this;
    const { node } = plan;
    plan.deps = node.deps.map((dep) => this.of(dep));
    plan.call = this.bindings.plainCall(node);
    plan.ownCall = this.bindings.ownCall(node);
    if (node.kind === 'value') {
      const { unregistered } = this.graph.spec;
      plan.instance = node.target;
      if (this.parent) container.claimed.lend(node.target, unregistered ? 0 : 1);
      else container.claimed.add(node.target);
      // `values` lives as long as the container, so a value that was passed to `build()` must stay out of it.
      if (!unregistered) container.values.push(plan);
    } else if (node.lifetime === 'singleton') plan.slot = container.singletons.push(plan) - 1;
    else if (isScoped(node)) plan.slot = container.scopedSlots++;
    if (node.kind === 'input') container.inputs.push(plan);
    if (this.graph.asksConsumer && !node.marker) {
      plan.identity = identityOf(node);
      this.#adoptMarkers(plan, [...node.deps, node.paramsSource]);
    }
  }

  #adoptMarkers(owner: Plan, nodes: readonly (Node | undefined)[]): void {
    for (const node of nodes) {
      if (!node?.marker || node.graph !== this.graph) continue;
      this.of(node).owner ??= owner;
      this.#adoptMarkers(owner, [...node.deps, node.inner]);
    }
  }
}

/** The first step of the route for params that are given to the plan's node. */
export function routeOf(plan: Plan): Route {
  return (plan.route ??= plan.planner.bindings.route(plan.node));
}

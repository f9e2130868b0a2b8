// What is settled about the params of one graph's nodes. Creation fills most of it in.
import type { Graph } from '../graph/graph.js';
import { hasOneInstance, isGiven, type Node } from '../graph/node.js';
import type { Fields } from '../params/fields.js';
import { Call } from './call.js';
import { Route } from './route.js';

/** The params that a singleton or scoped node is built with, wherever it is reached from. */
export interface BoundParams {
  /** What a `ref` or a `select` bound, without the fields that chose the case. */
  readonly params?: unknown;
  /** Those fields. */
  readonly choice?: Fields;
  readonly source?: Node | undefined;
}

/** A call that creation has checked. One that a schema made isn't reusable: instances would share its defaults. */
interface Checked {
  readonly call: Call;
  readonly reusable: boolean;
}

const UNBOUND: BoundParams = {};

const all = new WeakMap<Graph, Bindings>();

export function bindingsOf(graph: Graph): Bindings {
  if (!all.has(graph)) all.set(graph, new Bindings(graph));
  return all.get(graph)!;
}

export class Bindings {
  readonly bound = new Map<Node, BoundParams>();
  /** Set once every `ref` and `select` has been followed. An entry that none has bound then takes no params. */
  surveyed = false;
  /** What bound params choose, by the `ref` or `select` that binds them. */
  readonly chosen = new Map<Node, Call>();
  /** To ask for a node with no params, and to build a singleton or scoped one. */
  readonly plainCalls = new Map<Node, Checked>();
  readonly ownCalls = new Map<Node, Checked>();
  /** Whether any node does more with params than take them as they are given. In many graphs none does. */
  readonly matter: boolean;
  readonly #bare: Call[];
  readonly #routes = new Map<Node, Route>();

  constructor(readonly graph: Graph) {
    this.#bare = graph.nodes.map((node) => new Call(node));
    this.matter = graph.nodes.some((node) => node.onDemand || !takesParamsAsGiven(node));
  }

  /** The call that says nothing of params. */
  bare(node: Node): Call {
    return this.#bare[node.index]!;
  }

  /** The first step for params that are given to `node`. */
  route(node: Node): Route {
    let route = this.#routes.get(node);
    if (!route) this.#routes.set(node, (route = new Route(node)));
    return route;
  }

  /** `undefined` for a case or a named constructor that nothing has chosen yet. */
  boundParams(node: Node): BoundParams | undefined {
    return this.bound.get(node) ?? (isGiven(node) || (this.surveyed && !node.onDemand) ? UNBOUND : undefined);
  }

  /** The call for no params, where it is the same every time. */
  plainCall(node: Node): Call | undefined {
    if (!this.matter) return this.#bare[node.index];
    const isBare = hasOneInstance(node) ? this.boundParams(node) : takesParamsAsGiven(node);
    return isBare ? this.bare(node) : reusable(this.plainCalls.get(node));
  }

  /** The call that builds a singleton or scoped node, where it is the same every time. */
  ownCall(node: Node): Call | undefined {
    if (!this.matter) return this.#bare[node.index];
    const isBare = takesParamsAsGiven(node) && this.boundParams(node) === UNBOUND;
    return isBare ? this.bare(node) : reusable(this.ownCalls.get(node));
  }
}

function reusable(checked: Checked | undefined): Call | undefined {
  return checked?.reusable ? checked.call : undefined;
}

/** An input's schema is for what `createScope` is given, so it doesn't count. */
function takesParamsAsGiven(node: Node): boolean {
  const { validator, inner, cases, flyweight, unusable, readers, settings } = node;
  const plain = !(validator ?? inner ?? cases ?? flyweight ?? unusable) && !readers.length;
  return (plain && settings.params === undefined) || node.marker || node.kind === 'input';
}

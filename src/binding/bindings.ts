// What is settled about the params of one graph's nodes. Creation fills most of it in.
import type { Graph } from '../graph/graph.js';
import { hasOneInstance, isGiven, type Node } from '../graph/node.js';
import { merge, type Fields } from '../params/fields.js';
import { Call } from './call.js';
import { Route } from './route.js';

/** The params that a singleton or scoped node is built with, wherever it is reached from. */
export interface BoundParams {
  /** What a `ref` or a `select` bound, without the fields that chose the case. */
  readonly params?: unknown;
  /** Those fields. */
  readonly choice?: Fields;
  readonly boundBy?: Node | undefined;
  /** Where `paramsFrom` binds them: the way there, and its steps whose sources each instance reads. */
  readonly route?: Route;
  readonly sources?: readonly Route[] | undefined;
}

/** A call that creation has checked. One that a schema made isn't reusable: instances would share its defaults. */
export interface CheckedCall {
  readonly call: Call;
  readonly reusable: boolean;
}

const UNBOUND: BoundParams = {};

/** They are kept on the graph, which is quicker to read and to collect than a `WeakMap`. */
export function bindingsOf(graph: Graph & { bindings?: Bindings }): Bindings {
  return (graph.bindings ??= new Bindings(graph));
}

export class Bindings {
  /** What each singleton or scoped node is bound to. Only `bind` writes it. */
  readonly bound = new Map<Node, BoundParams>();
  /** Set once every `ref` and `select` has been followed. An entry that none has bound then takes no params. */
  surveyed = false;
  /** What bound params choose, by the `ref` or `select` that binds them. */
  readonly chosen = new Map<Node, Call>();
  /** To ask for a node with no params, and to build a singleton or scoped one. */
  readonly plainCalls = new Map<Node, CheckedCall>();
  readonly ownCalls = new Map<Node, CheckedCall>();
  /** Whether any node does more with params than take them as they are given. In many graphs none does. */
  readonly anyNodeHasParams: boolean;
  /** By node, the call that says nothing of params. */
  readonly bareCalls: readonly Call[];
  readonly #routes = new Map<Node, Route>();
  #ownRoutes: Map<Node, Route> | undefined;

  constructor(readonly graph: Graph) {
    this.bareCalls = graph.nodes.map((node) => new Call(node));
    this.anyNodeHasParams =
      (graph.parent && bindingsOf(graph.parent).anyNodeHasParams) ||
      graph.nodes.some((node) => node.onDemand || !takesParamsAsGiven(node));
  }

  /** The call that says nothing of params. */
  bare(node: Node): Call {
    return this.#owner(node).bareCalls[node.index]!;
  }

  /** The first step for params that are given to `node`. */
  route(node: Node): Route {
    const routes = this.#owner(node).#routes;
    let route = routes.get(node);
    if (!route) routes.set(node, (route = new Route(node)));
    return route;
  }

  /** The way to build a singleton or scoped node, once its params are bound. */
  ownRoute(node: Node): Route {
    const routes = (this.#owner(node).#ownRoutes ??= new Map());
    if (!routes.has(node)) routes.set(node, ownRoute(node, this.boundParams(node)!));
    return routes.get(node)!;
  }

  /** Binds a singleton or scoped node, unless it is bound already. After creation, only a case can still be unbound. */
  bind(node: Node, params: BoundParams): void {
    const { bound } = this.#owner(node);
    if (!bound.has(node)) bound.set(node, params);
  }

  /** `undefined` for a case or a named constructor that nothing has chosen yet. */
  boundParams(node: Node): BoundParams | undefined {
    const { bound, surveyed } = this.#owner(node);
    return bound.get(node) ?? (isGiven(node) || (surveyed && !node.onDemand) ? UNBOUND : undefined);
  }

  /** The call for no params, where it is the same every time. */
  plainCall(node: Node): Call | undefined {
    if (!this.anyNodeHasParams) return this.bare(node);
    const isBare = hasOneInstance(node) ? this.boundParams(node) : takesParamsAsGiven(node);
    return isBare ? this.bare(node) : reusable(this.checkedCall(node));
  }

  /** The call that builds a singleton or scoped node, where it is the same every time. */
  ownCall(node: Node): Call | undefined {
    if (!this.anyNodeHasParams) return this.bare(node);
    const isBare = takesParamsAsGiven(node) && this.boundParams(node) === UNBOUND;
    return isBare ? this.bare(node) : reusable(this.checkedOwnCall(node));
  }

  /** A child checks what it needs of its ancestors' nodes, unless they have. */
  checkedCall(node: Node): CheckedCall | undefined {
    return (
      this.plainCalls.get(node) ??
      (node.graph === this.graph ? undefined : this.#owner(node).plainCalls.get(node))
    );
  }

  checkedOwnCall(node: Node): CheckedCall | undefined {
    return (
      this.ownCalls.get(node) ??
      (node.graph === this.graph ? undefined : this.#owner(node).ownCalls.get(node))
    );
  }

  #owner(node: Node): Bindings {
    return node.graph === this.graph ? this : bindingsOf(node.graph);
  }
}

/** The way to build a node with those params. */
export function ownRoute(node: Node, { params, choice = {}, sources = [] }: BoundParams, up?: Route): Route {
  const fields = Object.keys(choice);
  const route = new Route(node, up, fields.length ? merge(choice, params) : params, true);
  return Object.assign(route, { fields, restarts: true, sources: [...sources, ...route.sources] });
}

function reusable(checked: CheckedCall | undefined): Call | undefined {
  return checked?.reusable ? checked.call : undefined;
}

/** An input's schema is for what `createScope` is given, so it doesn't count. */
function takesParamsAsGiven(node: Node): boolean {
  const { validator, inner, cases, flyweight, unusable, readers, settings } = node;
  const plain =
    !(validator ?? inner ?? cases ?? flyweight ?? unusable ?? node.paramsSource) && !readers.length;
  return (plain && settings.params === undefined) || node.marker || node.kind === 'input';
}

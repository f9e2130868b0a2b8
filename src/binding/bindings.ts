// What is settled about the params of one graph's nodes. Creation fills most of it in.
import type { Graph, GraphBindings } from '../graph/graph.js';
import { hasOneInstance, isGiven, type Node } from '../graph/node.js';
import { merge, type Fields } from '../params/fields.js';
import { Call } from './call.js';
import { Route } from './route.js';

/** The params that a singleton or scoped node is built with, wherever it is reached from. */
export interface BoundParams {
  /** The params that a `ref` or a `select` bound, without the fields that chose the case. */
  readonly params?: unknown;
  /** The fields that chose the case. */
  readonly choice?: Fields;
  /** The `ref` or `select` that bound them. */
  readonly boundBy?: Node | undefined;
  /** If `paramsFrom` binds them: the route to the node, and the steps whose sources are read for each instance. */
  readonly route?: Route;
  readonly sources?: readonly Route[] | undefined;
}

/** A call that creation has checked. One with a schema's output isn't reusable: instances would share defaults. */
export interface CheckedCall {
  readonly call: Call;
  readonly reusable: boolean;
}

const UNBOUND: BoundParams = {};

export function bindingsOf(graph: Graph): Bindings {
  return (graph.bindings ??= new Bindings(graph)) as Bindings;
}

export class Bindings implements GraphBindings {
  /** What each singleton or scoped node is bound to. Only `bind` writes it. */
  readonly bound = new Map<Node, BoundParams>();
  /** Set once every `ref` and `select` has been followed. From then on, an unbound entry takes no params. */
  surveyed = false;
  /** What bound params choose, by the `ref` or `select` that binds them. */
  readonly chosen = new Map<Node, Call>();
  /** The calls that ask for a node with no params. */
  readonly plainCalls = new Map<Node, CheckedCall>();
  /** The calls that build a singleton or scoped node. */
  readonly ownCalls = new Map<Node, CheckedCall>();
  /** Whether any node binds, validates, reads, caches by or passes on params. In many graphs none does. */
  readonly anyNodeHasParams: boolean;
  /** Each node's `bare` call, by its index. */
  readonly bareCalls: readonly Call[];
  readonly #routes = new Map<Node, Route>();
  #ownRoutes: Map<Node, Route> | undefined;

  constructor(readonly graph: Graph) {
    this.bareCalls = graph.nodes.map((node) => new Call(node));
    this.anyNodeHasParams =
      (graph.parent && bindingsOf(graph.parent).anyNodeHasParams) ||
      graph.nodes.some((node) => node.onDemand || !takesParamsAsGiven(node));
  }

  /** The node's call with no params and no chosen case. */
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

  /** The route that builds a singleton or scoped node, once its params are bound. */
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

  /** A child checks an ancestor's node if it needs the node and the ancestor hasn't checked it. */
  checkedCall(node: Node): CheckedCall | undefined {
    if (!this.anyNodeHasParams) return undefined;
    return (
      this.plainCalls.get(node) ??
      (node.graph === this.graph ? undefined : this.#owner(node).plainCalls.get(node))
    );
  }

  checkedOwnCall(node: Node): CheckedCall | undefined {
    if (!this.anyNodeHasParams) return undefined;
    return (
      this.ownCalls.get(node) ??
      (node.graph === this.graph ? undefined : this.#owner(node).ownCalls.get(node))
    );
  }

  #owner(node: Node): Bindings {
    return node.graph === this.graph ? this : bindingsOf(node.graph);
  }
}

/** The route that builds a node with these params. */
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

// How `toJsonSchema` and the command get the graph of a container, which another copy of the library may have made.
import type { Graph } from '../graph/graph.js';

export const GRAPH: unique symbol = Symbol.for('classwright.graph');

/** Raise this in any release that changes the members of a graph, its nodes or its bindings, or their meaning. */
export const GRAPH_FORMAT = 1;

/**
 * What a container has under `GRAPH`. Releases with no format number have the bare graph there, and their
 * command refuses an object that lacks a graph's methods. So the number goes beside the graph, and not on it.
 */
export interface SharedGraph {
  readonly format: number;
  readonly graph: Graph;
}

export function isContainer(value: unknown): value is { readonly [GRAPH]: SharedGraph } {
  return typeof value === 'object' && value !== null && GRAPH in value;
}

/** `undefined` if the container is from a release with another format. */
export function readableGraphOf(container: { readonly [GRAPH]: SharedGraph }): Graph | undefined {
  const { format, graph } = container[GRAPH];
  return format === GRAPH_FORMAT ? graph : undefined;
}

// Cuts a graph down to one entry, all that it needs, and all that needs it.
import { append, reachable } from '../../graph/walk.js';

interface Edge<Vertex> {
  readonly from: Vertex;
  readonly to: Vertex;
}

/** Only the edges that lead from or to `start` are kept, so a user's other deps are left out. */
export function around<Vertex, Kept extends Edge<Vertex>>(
  start: Vertex,
  edges: readonly Kept[],
): { vertices: Set<Vertex>; edges: Kept[] } {
  const reached = (tail: 'from' | 'to', head: 'from' | 'to'): Set<Vertex> => {
    const next = new Map<Vertex, Vertex[]>();
    for (const edge of edges) append(next, edge[tail], edge[head]);
    return reachable([start], (vertex) => next.get(vertex));
  };
  const [needs, users] = [reached('from', 'to'), reached('to', 'from')];
  return {
    vertices: new Set([...needs, ...users]),
    edges: edges.filter(({ from, to }) => needs.has(from) || users.has(to)),
  };
}

// The ways to walk a graph. None recurses, since a chain may be longer than the call stack allows.

type Edges<T> = (vertex: T) => readonly T[];
/** A `Map` or a `WeakMap` of lists. */
type Lists<K, V> = { get(key: K): V[] | undefined; set(key: K, list: V[]): unknown };

/** The starts, and every vertex that they lead to, nearest first. */
export function reachable<T>(starts: Iterable<T>, edgesOf: (vertex: T) => Iterable<T> | undefined): Set<T> {
  const reached = new Set(starts);
  for (const vertex of reached) for (const next of edgesOf(vertex) ?? []) reached.add(next);
  return reached;
}

/** The edges from these vertices, reversed: each vertex's direct predecessors. */
export function reversed<T>(vertices: Iterable<T>, edgesOf: Edges<T>): Map<T, T[]> {
  const users = new Map<T, T[]>();
  for (const vertex of vertices) for (const next of edgesOf(vertex)) append(users, next, vertex);
  return users;
}

/** Adds the item to the key's list, unless it is already last there. */
export function append<K, V>(lists: Lists<K, V>, key: K, item: V): void {
  const list = lists.get(key);
  // If the literal itself were kept, V8 would learn to allocate it in the old generation. The lists of a short-lived
  // container would then keep its whole graph alive until a full collection.
  if (!list) lists.set(key, [item].slice());
  else if (list.at(-1) !== item) list.push(item);
}

interface Visit<T> {
  readonly vertex: T;
  readonly edges: readonly T[];
  readonly index: number;
  next: number;
  /** The lowest `index` of an unfinished vertex that it leads to, or `Infinity` once its component is complete. */
  low: number;
}

/** Tarjan's algorithm. `take` gets each strongly connected component after the components that it leads to. */
export function components<T>(
  roots: Iterable<T>,
  edgesOf: Edges<T>,
  take: (members: T[], looped: boolean) => void,
): void {
  const visits = new Map<T, Visit<T>>();
  const unfinished: Visit<T>[] = [];
  const trail: Visit<T>[] = [];
  const enter = (vertex: T): void => {
    const visit = {
      vertex,
      edges: edgesOf(vertex),
      index: unfinished.length,
      next: 0,
      low: unfinished.length,
    };
    visits.set(vertex, visit);
    unfinished.push(visit);
    trail.push(visit);
  };

  for (const root of roots) {
    if (!visits.has(root)) enter(root);
    while (trail.length) {
      const visit = trail[trail.length - 1]!;
      if (visit.next < visit.edges.length) {
        const target = visit.edges[visit.next]!;
        const seen = visits.get(target);
        if (!seen) enter(target);
        else {
          if (seen.low < visit.low) visit.low = seen.low;
          visit.next++;
        }
        continue;
      }
      trail.pop();
      if (visit.low < visit.index) continue;
      const members = unfinished
        .splice(visit.index)
        .map((member) => ((member.low = Infinity), member.vertex));
      take(members, members.length > 1 || visit.edges.includes(visit.vertex));
    }
  }
}

/**
 * Short loops within one component, each as a list that starts and ends with the first member. They share no other
 * vertex, which keeps the work and the report linear.
 */
export function loopsIn<T>(members: readonly T[], edgesOf: Edges<T>): T[][] {
  const start = members[0]!;
  const inside = new Set(members);
  const cameFrom = new Map<T, T | undefined>([[start, undefined]]);
  const used = new Set<T>();
  const loops: T[][] = [];
  for (const vertex of cameFrom.keys()) {
    const edges = edgesOf(vertex);
    for (const next of edges) if (inside.has(next) && !cameFrom.has(next)) cameFrom.set(next, vertex);
    if (!edges.includes(start)) continue;
    const loop: T[] = [start];
    let earlier: T = vertex;
    for (; earlier !== start && !used.has(earlier); earlier = cameFrom.get(earlier)!) {
      used.add(earlier);
      loop.push(earlier);
    }
    if (earlier === start) loops.push([...loop, start].reverse());
  }
  return loops;
}

// Graph algorithms: strongly connected components, and the loops in one.
interface Visit<T> {
  readonly vertex: T;
  readonly edges: readonly T[];
  readonly index: number;
  next: number;
  /** The earliest unfinished vertex that it leads back to; `Infinity` once its component is out. */
  low: number;
}

/**
 * Finds the strongly connected components, and hands each over after all those that it leads to.
 * It is Tarjan's algorithm with a stack of its own, since a chain may be longer than the call stack.
 */
export function components<T>(
  roots: Iterable<T>,
  edgesOf: (vertex: T) => readonly T[],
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
 * Short loops within one component, each as a list that starts and ends alike. They share no vertex but
 * the first member, which keeps both the work and the report in proportion.
 */
export function loopsIn<T>(members: readonly T[], edgesOf: (vertex: T) => readonly T[]): T[][] {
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
    let step: T = vertex;
    for (; step !== start && !used.has(step); step = cameFrom.get(step)!) {
      used.add(step);
      loop.push(step);
    }
    if (step === start) loops.push([...loop, start].reverse());
  }
  return loops;
}

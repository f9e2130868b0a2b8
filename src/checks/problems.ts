// Words the problems that creation has found.
import type { ContainerError } from '../errors/container-error.js';
import { showPath } from '../errors/wording.js';
import type { Graph } from '../graph/graph.js';
import { keysOf, rolesOf, type Node } from '../graph/node.js';
import { errorFor } from '../outcomes/failure.js';

/** "needed by" goes back this many entries. */
const MAX_USERS = 20;

/** The graph's problems as errors, each saying who needs what is at fault. */
export function problemsOf(graph: Graph): ContainerError[] {
  const firstUser = new Map<Node, Node>();
  for (const node of graph.problems.length ? graph.nodes : []) {
    for (const used of [node.inner, node.paramsSource, ...node.deps]) {
      if (used && !firstUser.has(used) && node.entry !== used && node.parent !== used)
        firstUser.set(used, node.entry);
    }
  }

  return graph.problems.map(({ user, site, wanted, trail, ...fault }) => {
    if (!user) {
      const path = fault.path ?? keysOf(fault.node ? [fault.node.entry] : []);
      return errorFor(fault, path, graph.redact, trail);
    }
    const users = new Set([user.entry]);
    for (const node of users) {
      const next = firstUser.get(node);
      if (next && users.size < MAX_USERS) users.add(next);
    }
    const keys = keysOf([...users].reverse());
    const rest = wanted === undefined ? (fault.path ?? []) : [wanted];
    const roles = [...(site ? [site] : []), ...rolesOf(user)];
    const needed = `needed by: ${showPath(keys)}${roles.length ? ` (${roles.join(' of ')})` : ''}`;
    return errorFor(fault, [...keys, ...rest], graph.redact, needed);
  });
}

// Turns the problems that creation found into errors.
import type { ContainerError } from '../errors/container-error.js';
import { showPath } from '../errors/wording.js';
import { ANY, leadsTo } from '../graph/edges.js';
import type { Graph } from '../graph/graph.js';
import { keysOf, rolesOf } from '../graph/node.js';
import { reversed } from '../graph/walk.js';
import { errorFor } from '../outcomes/failure.js';

/** "needed by" goes back this many entries. */
const MAX_USERS = 20;

/** The graph's problems as errors, each saying who needs what is at fault. */
export function problemsOf(graph: Graph): ContainerError[] {
  // A selector doesn't need each of its cases.
  const kinds = ANY.filter(({ name, isDerived }) => name !== 'case' && !isDerived);
  const usersOf = reversed(graph.problems.length ? graph.nodes : [], (node) =>
    leadsTo(node, kinds).filter((used) => used !== node.entry && used !== node.parent),
  );

  return graph.problems.map(({ user, site, wanted, trail, ...fault }) => {
    if (!user) {
      const path = fault.path ?? keysOf(fault.node ? [fault.node.entry] : []);
      return errorFor(fault, path, graph.redact, trail);
    }
    const users = new Set([user.entry]);
    for (const node of users) {
      const next = usersOf.get(node)?.[0]!.entry;
      if (next && users.size < MAX_USERS) users.add(next);
    }
    const keys = keysOf([...users].reverse());
    const rest = wanted === undefined ? (fault.path ?? []) : [wanted];
    const roles = [...(site ? [site] : []), ...rolesOf(user)];
    const needed = `needed by: ${showPath(keys)}${roles.length ? ` (${roles.join(' of ')})` : ''}`;
    return errorFor(fault, [...keys, ...rest], graph.redact, needed);
  });
}

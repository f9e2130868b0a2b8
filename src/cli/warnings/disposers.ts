// Warns of `dispose` on a transient that nothing needs. Resolved from the container, it is never disposed.
import { lifetimeVaries } from '../../config/loading/from-variable.js';
import { BROKEN, fieldsOf, itemsOf, type Element } from '../../config/parsing/element.js';
import { append } from '../../graph/graph.js';
import { builds, isScoped, labelOf, routesOf, type Node } from '../../graph/node.js';
import type { App } from '../app.js';
import type { Finding } from '../findings.js';
import { isNamedConstructor } from '../outline.js';
import { warning } from './warning.js';

export function idleDisposers(app: App): Finding[] {
  const { graph, problems, content } = app;
  // What needs the entry may be the part that is missing.
  if (problems.length || [...content.entries.values()].some(hasUnsetWiring)) return [];

  const needed = new Set<Node>();
  const users = new Map<Node, Node[]>();
  for (const node of graph.nodes) {
    const own = [...node.deps, ...(node.paramsSource ? [node.paramsSource] : [])];
    for (const dep of own) needed.add(dep);
    for (const dep of [...own, ...routesOf(node)]) append(users, dep, node);
    if (node.lifetime !== 'transient' || lifetimeVaries(app, node)) needed.add(node);
  }
  for (const node of needed) for (const next of [node.inner, ...routesOf(node)]) if (next) needed.add(next);
  // These can only be resolved in a scope, which disposes them.
  const inScope = new Set([...users.keys()].filter(isScoped));
  for (const node of inScope) for (const user of users.get(node) ?? []) inScope.add(user);

  const isIdle = (node: Node): boolean =>
    [node, ...(node.named?.values() ?? [])].every((one) => !needed.has(one) && !inScope.has(one));
  return graph.nodes.flatMap((node) => {
    const { dispose, lifetime } = node.settings;
    const isOwn = node.plugin === undefined && !isNamedConstructor(node);
    if (!builds(node) || !dispose || lifetime !== undefined || !isOwn || !isIdle(node)) return [];
    const text = `${labelOf(node)} has "dispose", but is a transient that nothing needs. The container never disposes a transient that is resolved straight from it.`;
    const remedy = 'Give it a "lifetime". If it is resolved in a scope, state "transient" as that.';
    return warning('UNUSED_DISPOSE', node, 'dispose', `${text}\n${remedy}`);
  });
}

function hasUnsetWiring(element: Element): boolean {
  const options = [...fieldsOf(element)].flatMap(([name, field]) => (name === 'lifetime' ? [] : field));
  return element.value === BROKEN || [...itemsOf(element), ...options].some(hasUnsetWiring);
}

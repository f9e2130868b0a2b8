// Warns of `dispose` on a transient that nothing needs. Resolved from the container, it is never disposed.
import { lifetimeVaries } from '../../config/loading/from-variable.js';
import { BROKEN, fieldsOf, itemsOf, type Element } from '../../config/parsing/element.js';
import { ANY, KEPT, leadsTo, NEEDED, reachedFrom } from '../../graph/edges.js';
import { builds, isNamedConstructor, isScoped, labelOf, type Node } from '../../graph/node.js';
import { reachable, reversed } from '../../graph/walk.js';
import type { App } from '../app.js';
import type { Finding } from '../findings.js';
import { warning } from './warning.js';

export function idleDisposers(app: App): Finding[] {
  const { graph, problems, content } = app;
  // What needs the entry may be the part that is missing.
  if (problems.length || [...content.entries.values()].some(hasUnsetWiring)) return [];

  const deps = graph.nodes.flatMap((node) => leadsTo(node, NEEDED));
  const cached = graph.nodes.filter((node) => node.lifetime !== 'transient' || lifetimeVaries(app, node));
  const needed = reachedFrom([...deps, ...cached], ANY);
  const users = reversed(graph.nodes, (node) => leadsTo(node, KEPT));
  // These can only be resolved in a scope, which disposes them.
  const inScope = reachable([...users.keys()].filter(isScoped), (node) => users.get(node));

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

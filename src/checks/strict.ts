// What `strict` refuses, and the command warns of. Unregistered classes are the linker's to refuse.
import { count, nameOf } from '../errors/wording.js';
import { declaredParameters, methodOf } from '../graph/classes.js';
import { leadsTo, ONWARD } from '../graph/edges.js';
import type { Problem } from '../graph/fault.js';
import type { Graph } from '../graph/graph.js';
import { builds, isNamedConstructor, labelOf, locationOf, type Node } from '../graph/node.js';
import { append, reachable } from '../graph/walk.js';

/** Classes and factories that declare parameters, and have no deps, schema or params to fill them. */
export function unstatedDeps(graph: Graph): Problem[] {
  const casesWithParams = reachable(
    graph.nodes.filter((node) => node.cases && statesParams(node)),
    (node) => leadsTo(node, ONWARD).filter(({ key }) => key === undefined),
  );
  return graph.nodes.flatMap((node): Problem[] => {
    const { target, settings, inner } = node;
    const isExempt = inner
      ? false
      : node.plugin !== undefined ||
        casesWithParams.has(node) ||
        isNamedConstructor(node) ||
        statesParams(node);
    if (!builds(node) || isExempt || node.declared || settings.deps || settings.schema) return [];
    const called = settings.via === undefined ? target : methodOf(target, settings.via);
    const declared = called ? declaredParameters(called) - (inner ? 1 : 0) : 0;
    if (declared <= 0) return [];
    const subject = inner ? `a wrap of ${labelOf(node)}` : `${labelOf(node)} (${nameOf(target)})`;
    const text = `${subject} declares ${count(declared, inner ? 'more parameter' : 'parameter')}, and has no "deps".`;
    const remedy = 'List its deps, or give it a "schema". If it needs none, write deps: [].';
    return [{ code: 'INVALID_DEFINITION', node, text, remedy, location: locationOf(node) }];
  });
}

function statesParams({ settings, paramsSource, parent, role }: Node): boolean {
  // A wrap takes over the `paramsFrom` of the node inside it.
  return (
    settings.params !== undefined ||
    paramsSource !== undefined ||
    (!role && parent?.inner !== undefined && statesParams(parent))
  );
}

/** Classes that declare themselves singletons, and yet are registered twice. */
export function doubledSingletons(graph: Graph): Problem[] {
  const byClass = new Map<unknown, Node[]>();
  for (const node of graph.nodes) if (node.declared === 'singleton') append(byClass, node.target, node);
  return [...byClass].flatMap(([Class, [first, ...others]]) =>
    others.map((node): Problem => ({
      code: 'INVALID_DEFINITION',
      node,
      text: `${nameOf(Class)} declares itself a singleton, but ${labelOf(first!)} and ${labelOf(node)} would each have one.`,
      remedy: 'To share one, make the second a ref() to the first. To have two, state their "lifetime".',
      location: locationOf(node),
    })),
  );
}

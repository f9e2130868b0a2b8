// `build`: checks one definition that isn't registered. It gets a graph of its own, as a child's entries do.
import { checkGraph, linkGraph } from '../assembly/build.js';
import { classOf, Listing } from '../assembly/listing.js';
import { isName } from '../assembly/options.js';
import { problemsOf } from '../checks/problems.js';
import { quote, report } from '../errors/wording.js';
import { labelOf } from '../graph/node.js';
import { isObject } from '../params/fields.js';
import type { Plan } from '../plan/plan.js';
import { Planner } from '../plan/planner.js';

const checked = new WeakMap<Planner, WeakMap<object, Plan>>();

export function planToBuild(parent: Planner, definition: unknown): Plan {
  if (!checked.has(parent)) checked.set(parent, new WeakMap());
  const plans = checked.get(parent)!;
  const known = plans.get(definition as object);
  if (known) return known;

  const { graph: outer, container, delegates } = parent;
  const registries = [new Listing([{}], [definition])];
  const graph = linkGraph({
    ...outer.spec,
    registries,
    plugins: [],
    overrides: [],
    parent: outer,
    unregistered: true,
  });
  const top = graph.nodes[0]!;
  if (isName(definition))
    graph.problems[0] = {
      code: 'INVALID_DEFINITION',
      text: `${quote(definition)} is a key, not a class or a definition. Use resolve().`,
    };
  for (const node of graph.nodes) {
    if (node.lifetime === 'transient' || (node.kind === 'value' && node !== top)) continue;
    const text = `${labelOf(node)} is ${node.kind === 'value' ? 'a value' : node.lifetime}, and build() keeps no instance.`;
    const remedy =
      node === top && classOf(definition) ? 'Register it, or state lifetime: "transient".' : 'Register it.';
    graph.problems.push({ code: 'INVALID_DEFINITION', node, text, remedy });
  }
  if (checkGraph(graph).problems.length)
    throw report('INVALID_REGISTRY', 'what build() was given', problemsOf(graph));
  const plan = new Planner(graph, container, delegates, parent).of(top);
  if (isObject(definition)) plans.set(definition, plan);
  return plan;
}

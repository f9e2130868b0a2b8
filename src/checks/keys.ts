// Entries that nothing could ask for, and keys that a child container may not take.
import { NO_OPTIONS, type Name } from '../definitions/model.js';
import { quote } from '../errors/wording.js';
import type { Graph } from '../graph/graph.js';
import { become, labelOf, type Node } from '../graph/node.js';
import { append } from '../graph/walk.js';

export function checkKeys(graph: Graph): void {
  const { parent, problems, spec } = graph;
  if (spec.unregistered) return;
  const byClass = new Map<unknown, Node[]>();
  const check = (node: Node): void => {
    const { token, standsFor, settings, kind } = node;
    const key = node.key as Name;
    if (!token) {
      if (!parent!.input(key) && !(kind === 'input' && parent!.find(key))) return;
      const text = `${quote(key)} is in the parent container too, and an input neither shadows nor is shadowed.`;
      problems.push({ code: 'DUPLICATE_KEY', node, text, remedy: 'Leave it out, or give it another key.' });
    } else if (
      !node.declared &&
      Object.keys(settings.constructors ?? {}).some((name) => name !== settings.via)
    ) {
      graph.invalid(node, 'has "constructors", whose dotted keys need a string key.');
    } else if (kind !== 'missing' && !settings.tags?.length) {
      if (!standsFor) graph.invalid(node, 'has no key, class, "as" or "tags", so nothing could ask for it.');
      else append(byClass, standsFor, node);
    }
  };
  graph.entries.forEach((node) => (node.token ?? parent) && check(node));
  byClass.forEach((nodes) => nodes.length > 1 && reportRepeats(graph, nodes));
}

/** Keeps only the first entry, as for a repeated key. Otherwise each user of the class would be reported too. */
function reportRepeats(graph: Graph, [first, ...repeats]: readonly Node[]): void {
  const times = repeats.length > 1 ? `${repeats.length + 1} times` : 'twice';
  const text = `${labelOf(first!)} is given ${times} without a key.`;
  graph.problems.push({ code: 'DUPLICATE_KEY', node: repeats[0], text });
  const dropped = new Set(repeats);
  for (const lists of [graph.answering, graph.ofClass]) {
    for (const Class of [first!.standsFor, first!.classKey]) {
      const nodes = lists.get(Class);
      if (nodes?.includes(first!))
        lists.set(
          Class,
          nodes.filter((node) => !dropped.has(node)),
        );
    }
  }
  for (const node of repeats)
    Object.assign(become(node, 'missing', undefined), { settings: NO_OPTIONS, declared: false });
}

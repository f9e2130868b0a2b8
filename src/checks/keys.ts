// Entries that nothing could ask for, and keys that a child container may not take.
import type { Name } from '../definitions/model.js';
import { quote } from '../errors/wording.js';
import type { Graph } from '../graph/graph.js';
import { labelOf, type Node } from '../graph/node.js';

export function checkKeys(graph: Graph): void {
  const { parent, problems, sources } = graph;
  if (sources.unregistered) return;
  const classes = new Set<unknown>();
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
      else if (classes.size === classes.add(standsFor).size)
        problems.push({
          code: 'DUPLICATE_KEY',
          node,
          text: `${labelOf(node)} is given twice without a key.`,
        });
    }
  };
  graph.entries.forEach((node) => (node.token ?? parent) && check(node));
}

// Warns of an `all` whose tag nothing has, where that looks like a slip. An empty list is otherwise fine.
import { didYouMean } from '../../errors/suggest.js';
import { quote } from '../../errors/wording.js';
import type { Graph } from '../../graph/graph.js';
import { labelOf } from '../../graph/node.js';
import type { App } from '../app.js';
import type { Finding } from '../findings.js';
import { markersOf, markerWarning } from './markers.js';

export function unknownTags({ graph, variables }: App): Finding[] {
  // A suggestion would show a variable's value, or all but show it.
  const isShown = (tag: unknown): boolean => !variables.names.has(tag);
  const tags = tagsOf(graph).filter((tag) => isShown(tag) && graph.withTag(tag).length);
  return markersOf(graph, 'all').flatMap((placed) => {
    const { target: tag, deps } = placed.marker;
    const hint = !deps.length && isShown(tag) && didYouMean(tag, tags);
    if (!hint) return [];
    const text = `${labelOf(placed.owner)} gets no entries for the tag ${quote(tag)}, which nothing has.${hint}`;
    return markerWarning('UNKNOWN_TAG', placed, text);
  });
}

function tagsOf(graph: Graph): (string | symbol)[] {
  return graph
    .lineage()
    .reverse()
    .flatMap(({ tagged }) => [...tagged.keys()]);
}

// Tells whether an option came from a variable. A generated schema or type must describe what the file
// says, and not the value that the variable had in this run.
import { locationOf, type Node } from '../../graph/node.js';
import type { LoadedGraph } from './load-graph.js';

/** A scalar, quoted or plain, up to a variable in it. A block scalar goes on below, and so may have one. */
const TO_VARIABLE = /^(?:[|>]|(?:"(?:[^"\\]|\\.)*?|'[^']*?|[^"'][^,}\]]*?)?\$\{)/;

/** Whether a variable gives the option at `path`. Its value must not be shown, and may differ next time. */
export function comesFromVariable(
  { sourceLine }: LoadedGraph,
  node: Node,
  path: readonly PropertyKey[],
): boolean {
  const location = locationOf(node, path);
  return location !== undefined && TO_VARIABLE.test(sourceLine(location)?.slice(location.column - 1) ?? '');
}

import type { Node } from '../../graph/node.js';

/** The definition as its author wrote it, inside the wraps that plugins put around it. */
export function unwrapped(node: Node): Node {
  while (node.kind === 'factory' && node.inner) node = node.inner;
  return node;
}

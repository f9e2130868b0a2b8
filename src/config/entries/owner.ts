// A named constructor is a node of its own, but a file writes it as an option of an entry.
import type { Node } from '../../graph/node.js';

/** For a named constructor, the entry or case whose class has it. Any other node is its own owner. */
export function ownerOf(node: Node): Node {
  return node.constructorName === undefined ? node : node.parent!;
}

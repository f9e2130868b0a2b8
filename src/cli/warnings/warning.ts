// Makes the warning about one option of a node.
import { keysOf, locationOf, type Node } from '../../graph/node.js';
import type { Finding } from '../findings.js';

export function warning(code: string, node: Node, option: string, message: string): Finding {
  return { code, message, path: keysOf([node.entry]), location: locationOf(node, [option]) };
}

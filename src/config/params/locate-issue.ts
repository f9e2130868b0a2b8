// Finds the place in a file to blame for a validation issue.
import type { Location } from '../../errors/container-error.js';
import { locationOf, type Node } from '../../graph/node.js';
import { fieldOf } from '../../params/fields.js';

/** The place that binds the field at fault, else the place that should have. */
export function locateIssue(nodes: readonly Node[], path: readonly PropertyKey[]): Location | undefined {
  const binder =
    nodes.find(({ settings }) => fieldOf(settings.params, path[0] ?? '') !== undefined) ??
    nodes.find(({ settings }) => settings.params !== undefined);
  return binder ? locationOf(binder, ['params', ...path]) : locationOf(nodes.at(-1));
}

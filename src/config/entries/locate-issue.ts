// Finds the place in a file to blame for a validation issue.
import type { Location } from '../../errors/container-error.js';
import { locationOf } from '../../graph/node.js';
import { fieldPath, type Complaint } from '../../binding/route.js';
import { fieldOf } from '../../params/fields.js';

/** The place that binds the field at fault, else the place that should have. */
export function locateIssue(complaint: Complaint): Location | undefined {
  const path = fieldPath(complaint);
  const nodes = complaint.route
    .steps()
    .filter((step) => !step.depth)
    .flatMap(({ node }) =>
      node.binding?.source && complaint.by !== 'lifetime' ? [node.binding.source, node] : node,
    );
  const binder =
    nodes.find(({ settings }) => fieldOf(settings.params, path[0] ?? '') !== undefined) ??
    nodes.find(({ settings }) => settings.params !== undefined);
  return binder ? locationOf(binder, ['params', ...path]) : locationOf(nodes.at(-1));
}

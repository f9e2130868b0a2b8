// Warns of a `by` that seems meant to choose the case, when it only names the field that does.
import { comesFromVariable } from '../../config/loading/from-variable.js';
import { quote } from '../../errors/wording.js';
import { labelOf } from '../../graph/node.js';
import type { App } from '../app.js';
import type { Finding } from '../findings.js';
import { warning } from './warning.js';

export function selectorWarnings(app: App): Finding[] {
  // Named constructors and wraps copy a selector, but not its own cases.
  const selectors = app.graph.nodes.filter(({ settings }) => settings.cases);
  return selectors.flatMap((node) => {
    const { by } = node.settings;
    if (typeof by === 'function') return [];
    const isVariable = comesFromVariable(app, node, ['by']);
    if (!isVariable && (by === undefined || by === 'type' || !node.cases?.has(by))) return [];
    const name = isVariable ? "'${NAME}'" : quote(app.graph.redact(by!));
    const text = isVariable
      ? `${labelOf(node)} takes "by" from a variable.`
      : `${labelOf(node)} has ${name} for "by", which is one of its cases.`;
    const remedy = `"by" names the field of the params that holds the case. To choose one, drop "by" and write params: { type: ${name} }`;
    return warning('CASE_AS_FIELD', node, 'by', `${text}\n${remedy}`);
  });
}

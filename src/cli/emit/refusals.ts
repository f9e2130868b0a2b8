// Finds the variables that a module with static imports can't follow.
import { fieldsOf, itemsOf, placeOf, type Element } from '../../config/parsing/element.js';
import { toProblem } from '../../config/parsing/problems.js';
import type { ContainerError } from '../../errors/container-error.js';
import { quote } from '../../errors/wording.js';
import type { App } from '../app.js';

export function refusalsOf({ content, layers }: App): ContainerError[] {
  const refusals: ContainerError[] = [];
  const refuse = (element: Element, text: string, remedy: string): void =>
    void refusals.push(toProblem({ code: 'INVALID_CONFIG', text, remedy, location: placeOf(element) }));

  const visit = (element: Element): void => {
    const { isExport, unexpanded, value } = element;
    if (
      isExport &&
      unexpanded !== undefined &&
      (typeof value !== 'string' || content.exported(element) !== value)
    ) {
      const text = `${quote(unexpanded)} names a module, but an emitted module's imports are fixed.`;
      refuse(element, text, 'Name each choice as a case of a select, and put the variable in its "params".');
    } else if (element.decidesOverlay) {
      const text = 'a variable decides whether this keeps the options of the entry that it lies over.';
      refuse(
        element,
        text,
        'For an emitted module, write the same here as in the earlier file, or no variable.',
      );
    }
    for (const inner of [...itemsOf(element), ...fieldsOf(element).values()]) visit(inner);
  };

  for (const item of layers.flatMap((layer) => itemsOf(fieldsOf(layer).get('imports')))) {
    if (item.unexpanded === undefined) continue;
    const text = `${quote(item.unexpanded)} names a file, but an emitted module is written from fixed ones.`;
    refuse(item, text, 'Emit one module for each choice, with --overlay.');
  }
  for (const element of [...content.plugins, ...content.entries.values()]) visit(element);
  return refusals;
}

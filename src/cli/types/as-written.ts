// A node's tags and bound params as its file has them, so that its type is the same whatever the variables hold.
import {
  comesFromVariable,
  readsVariable,
  variableNaming,
  writtenOption,
} from '../../config/loading/from-variable.js';
import { fieldsOf, itemsOf, layersOf, textOf } from '../../config/parsing/element.js';
import type { Node } from '../../graph/node.js';
import { isPlain } from '../../params/fields.js';
import type { App } from '../app.js';

/** The tags that no variable gives. */
export function fixedTags(app: App, node: Node): string[] {
  const written = itemsOf(writtenOption(app, node, 'tags'));
  if (written.some(readsVariable) || variableNaming(app, node))
    return written.flatMap((tag) => (readsVariable(tag) ? [] : (textOf(tag) ?? [])));
  return (node.settings.tags ?? []).filter((tag) => typeof tag === 'string');
}

/** The names of the bound params, with those that `${NAME:-}` has left out this time. */
export function boundNames(app: App, node: Node): string[] {
  const { params } = node.settings;
  if (!isPlain(params)) return [];
  const element = writtenOption(app, node, 'params');
  const written = (element ? layersOf(element) : []).flatMap((layer) => [...fieldsOf(layer).keys()]);
  const kept = written.filter(
    (name) => Object.hasOwn(params, name) || comesFromVariable(app, node, ['params', name]),
  );
  return [...new Set([...kept, ...Object.keys(params)])];
}

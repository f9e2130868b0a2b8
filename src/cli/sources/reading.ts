// What is known of a dep or a source before anything is built: the value or the input that it reads.
import { writtenOption } from '../../config/loading/from-variable.js';
import { fieldsOf, isList, type Element } from '../../config/parsing/element.js';
import type { Node } from '../../graph/node.js';
import type { App } from '../app.js';

export interface Reading {
  /** The entry that is read, past any plain `ref`. */
  readonly entry: Node;
  /** The fields that are taken from it, one within the other. */
  readonly path: readonly PropertyKey[];
}

export function readingOf(node: Node): Reading {
  const isField = node.kind === 'field';
  let entry = isField ? node.deps[0]! : node;
  while (entry.kind === 'ref' && entry.inner && !entry.paramsSource && entry.settings.params === undefined)
    entry = entry.inner;
  return { entry, path: isField ? node.target : [] };
}

/** What a file's `value` has at the path, as it is written. */
export function writtenAt(app: App, { entry, path }: Reading): Element | undefined {
  return path.reduce(
    (element: Element | undefined, segment) =>
      isList(element) ? element.value[segment as number] : fieldsOf(element).get(String(segment)),
    entry.kind === 'value' ? writtenOption(app, entry, 'value') : undefined,
  );
}

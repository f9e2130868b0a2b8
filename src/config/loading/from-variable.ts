// Tells what a file says of a node's options, and which of them come from variables. A generated schema or
// type must describe the file, and not the values that the variables had in this run.
import { showLocation } from '../../errors/wording.js';
import { locationOf, type Node } from '../../graph/node.js';
import { ownerOf } from '../entries/owner.js';
import { BROKEN, fieldsOf, itemsOf, keyPlace, layersOf, placeOf, type Element } from '../parsing/element.js';
import { hasVariables, piecesOf } from '../variables/syntax.js';
import type { LoadedGraph } from './load-graph.js';

/** A node knows only the places of its options, so elements are looked up by those. */
interface Index {
  readonly variables: Map<string, Element>;
  readonly options: Map<string, Element>;
}

const indexes = new WeakMap<LoadedGraph['content'], Index>();

/** Whether a variable gives the option at `path`. Its value must not be shown, and may differ next time. */
export function comesFromVariable(loaded: LoadedGraph, node: Node, path: readonly PropertyKey[]): boolean {
  return variableAt(loaded, node, path) !== undefined;
}

/** The text whose variable says what the node is, such as `class: ${STORE}`. It is `BROKEN` if that is unset. */
export function variableNaming(loaded: LoadedGraph, node: Node): Element | undefined {
  return ['class', 'factory', 'export', 'ref']
    .map((kind) => variableAt(loaded, ownerOf(node), [kind]))
    .find(Boolean);
}

/** A named constructor has its entry's lifetime, unless it states one. */
export function lifetimeVaries(loaded: LoadedGraph, node: Node): boolean {
  return [node, ownerOf(node)].some((one) => comesFromVariable(loaded, one, ['lifetime']));
}

/** One of the node's options as the files have it, if they do. */
export function writtenOption(
  loaded: LoadedGraph,
  node: Node,
  name: 'params' | 'tags' | 'value',
): Element | undefined {
  const location = locationOf(node, [name]);
  return (
    location && indexOf(loaded).options.get(`${String(node.entry.key)} ${name} ${showLocation(location)}`)
  );
}

export function readsVariable({ unexpanded, value }: Element): boolean {
  const text = unexpanded ?? value;
  return hasVariables(text) && piecesOf(text).some((piece) => typeof piece !== 'string');
}

function variableAt(loaded: LoadedGraph, node: Node, path: readonly PropertyKey[]): Element | undefined {
  // A selector's named constructor has copied its options.
  const location = locationOf(node.cases ? ownerOf(node) : node, path);
  return location && indexOf(loaded).variables.get(showLocation(location));
}

function indexOf({ content }: LoadedGraph): Index {
  const known = indexes.get(content);
  if (known) return known;
  const index: Index = { variables: new Map(), options: new Map() };
  const visit = (element: Element, key: string): void => {
    if (readsVariable(element)) {
      index.variables.set(showLocation(placeOf(element)), element);
      // An entry that is one unset variable has no options, so each of them is placed at its key.
      if (element.value === BROKEN && element.isExport)
        index.variables.set(showLocation(keyPlace(element)), element);
    }
    for (const item of itemsOf(element)) visit(item, key);
    for (const [name, field] of fieldsOf(element)) {
      if (name === 'params' || name === 'tags' || name === 'value')
        index.options.set(`${key} ${name} ${showLocation(placeOf(field))}`, field);
      for (const layer of layersOf(field)) visit(layer, key);
    }
  };
  content.entries.forEach(visit);
  indexes.set(content, index);
  return index;
}

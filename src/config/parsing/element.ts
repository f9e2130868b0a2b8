// What both parsers give: a tree of elements (scalars, lists and mappings), each with its place in the file.
import type { Locate } from '../../definitions/model.js';
import type { Location } from '../../errors/container-error.js';
import type { FileText } from './file-text.js';

/** The value of an element that has been reported as wrong, so that nothing reports it again. */
export const BROKEN: unique symbol = Symbol('broken');

export type Scalar = string | number | boolean | null;
export type Mapping = ReadonlyMap<string, Element>;

/** `false` is for `dispose`, which otherwise takes a name. */
export type Takes = 'number' | 'boolean' | 'false';

/** A scalar, a list or a mapping in a file. */
export interface Element {
  readonly fileText: Omit<FileText, 'file' | 'text' | 'line'>;
  readonly offset: number;
  /** Where its key stands, if it is in a mapping. */
  readonly keyOffset?: number | undefined;
  /** Mappings are `Map`s, so `__proto__` is a key like any other. */
  readonly value: Scalar | readonly Element[] | Mapping | typeof BROKEN;
  /** The text before its variables were expanded, if it had any. */
  readonly unexpanded?: string;
  /** The type besides text that those variables may spell here. */
  readonly takes?: Takes | undefined;
  /** On `params`: the params that an earlier file gave the same entry. */
  readonly under?: Element | undefined;
  /** Set where a variable decided whether an entry keeps the options of the one that it lies over. */
  readonly decidesOverlay?: boolean;
  /** Text that names a module's export. */
  readonly isExport?: boolean;
  /** Set on such text where a key may stand too. If an entry has that key, the text means the key. */
  readonly isKey?: boolean;
  /** A mapping from which an unknown key was dropped. */
  readonly incomplete?: boolean;
}

const EMPTY: Mapping = new Map();

export function isMapping(element: Element | undefined): element is Element & { value: Mapping } {
  return element?.value instanceof Map;
}

export function isList(element: Element | undefined): element is Element & { value: readonly Element[] } {
  return Array.isArray(element?.value);
}

export function fieldsOf(element: Element | undefined): Mapping {
  return isMapping(element) ? element.value : EMPTY;
}

export function itemsOf(element: Element | undefined): readonly Element[] {
  return isList(element) ? element.value : [];
}

export function textOf(element: Element | undefined): string | undefined {
  return typeof element?.value === 'string' ? element.value : undefined;
}

/** The text as a message may show it. */
export function shown(element: Element): string {
  return element.unexpanded ?? String(element.value);
}

export function keyPlace({ fileText, offset, keyOffset }: Element): Location {
  return fileText.locate(keyOffset ?? offset);
}

/** A scalar's own place. A list or a mapping is best shown by its key. */
export function placeOf(element: Element): Location {
  return isMapping(element) || isList(element) ? keyPlace(element) : element.fileText.locate(element.offset);
}

/** The element at `path`, or the nearest one around it. */
export function elementAt(element: Element, path: readonly PropertyKey[]): Element {
  for (const segment of path) {
    const next = isList(element) ? element.value[segment as number] : fieldsOf(element).get(String(segment));
    if (!next) break;
    element = next;
  }
  return element;
}

/** An element and those under it, earliest first. */
export function layersOf(element: Element): Element[] {
  const layers = [];
  for (let layer: Element | undefined = element; layer; layer = layer.under) layers.unshift(layer);
  return layers;
}

export function locator(element: Element): Locate {
  return (path) => (path.length ? placeOf(elementAt(element, path)) : keyPlace(element));
}

/** A plain object with a property for each field. `__proto__` becomes an own property too. */
export function mapFields<T>(
  fields: Mapping,
  read: (element: Element, name: string) => T,
): Record<string, T> {
  return Object.fromEntries(Array.from(fields, ([name, element]) => [name, read(element, name)]));
}

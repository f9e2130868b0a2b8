// Turns a file's elements into plain data, and keeps a definition's params until their schemas are known.
import { merge } from '../../params/fields.js';
import { fieldsOf, isList, isMapping, layersOf, mapFields, type Element } from '../parsing/element.js';
import { hasVariables } from '../variables/syntax.js';
import type { OnUnset, Variables } from '../variables/variables.js';

/** What an element of an entry needs to know of its surroundings. */
export interface Context {
  readonly key: string;
  readonly variables: Variables;
  /** Set within a case. */
  readonly onUnset?: OnUnset;
}

function toData(element: Element, expand: (element: Element) => string): unknown {
  if (isList(element)) return element.value.map((item) => toData(item, expand));
  if (isMapping(element)) return mapFields(element.value, (field) => toData(field, expand));
  return hasVariables(element.value) ? expand(element) : element.value;
}

/** Plain data, with each variable as text. */
export function dataOf(element: Element, { key, variables, onUnset }: Context): unknown {
  return toData(element, (text) => variables.expand(text, key, onUnset).text);
}

/** The same, for finding out which case it names. Nothing is reported. */
export function preview(element: Element, variables: Variables): unknown {
  return toData(element, ({ value }) => variables.preview(value as string));
}

/** As in code, mappings merge one level deep, and anything else replaces. */
export function mergeElements(under: Element, over: Element): Element {
  if (!isMapping(under) || !isMapping(over)) return over;
  return { ...over, value: new Map([...fieldsOf(under), ...over.value]) };
}

/**
 * One definition's params. Until they are settled, this object is the `params` option, so that they can be
 * found on the nodes of a linked graph.
 */
export class FileParams {
  element: Element;
  /** Until they are settled, with each variable as text. */
  data: unknown;

  /** What each file gave, earliest first. */
  readonly layers: readonly Element[];
  /** What lies under them all: the params of a plugin's case. */
  readonly base: unknown;

  /** @param onValid for params that are a `value`'s data, takes what the schema makes of them */
  constructor(
    given: Element,
    readonly options: Record<string, unknown>,
    readonly places: Map<string, Element>,
    readonly context: Context,
    readonly onValid?: (output: unknown, isParsed: boolean) => void,
  ) {
    this.layers = layersOf(given);
    this.base = options.params;
    this.element = this.layers.reduce(mergeElements);
    this.data = merge(this.base, preview(this.element, context.variables));
    options.params = this;
    places.set('params', this.element);
  }

  settle(element: Element, data: unknown): void {
    this.places.set('params', (this.element = element));
    this.options.params = this.data = data;
  }
}

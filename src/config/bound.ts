// The data that a file gives: values, and the params that it binds.
import { fieldsOf, isList, isMapping, mapFields, type Part } from './part.js';
import { hasVariables, type OnUnset, type Variables } from './variables.js';

/** What a piece of an entry needs to know of its surroundings. */
export interface Context {
  readonly key: string;
  readonly variables: Variables;
  /** Set within a case. */
  readonly onUnset?: OnUnset;
}

function toData(part: Part, expand: (part: Part) => string): unknown {
  if (isList(part)) return part.value.map((item) => toData(item, expand));
  if (isMapping(part)) return mapFields(part.value, (field) => toData(field, expand));
  return hasVariables(part.value) ? expand(part) : part.value;
}

/** Plain data, with each variable as text. */
export function dataOf(part: Part, { key, variables, onUnset }: Context): unknown {
  return toData(part, (text) => variables.expand(text, key, onUnset).text);
}

/** The same, for finding out which case it names. Nothing is reported. */
export function peek(part: Part, variables: Variables): unknown {
  return toData(part, ({ value }) => variables.peek(value as string));
}

/** As in code, mappings merge one level deep, and anything else replaces. */
export function mergeParts(under: Part, over: Part): Part {
  if (!isMapping(under) || !isMapping(over)) return over;
  return { ...over, value: new Map([...fieldsOf(under), ...over.value]) };
}

/**
 * One definition's params. Until they are settled, this object stands in their place, so that they can be
 * found on the nodes of a linked graph.
 */
export class Bound {
  part: Part;
  /** Until they are settled, with each variable as text. */
  data: unknown;

  /** @param layers what each file gave, earliest first */
  constructor(
    readonly layers: readonly Part[],
    readonly options: Record<string, unknown>,
    readonly places: Map<string, Part>,
    readonly context: Context,
  ) {
    this.part = layers.reduce(mergeParts);
    this.data = peek(this.part, context.variables);
    options.params = this;
    places.set('params', this.part);
  }

  settle(part: Part, data: unknown): void {
    this.places.set('params', (this.part = part));
    this.options.params = this.data = data;
  }
}

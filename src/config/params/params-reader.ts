// Reads bound params beside the schemas that they reach: a variable becomes what its schema asks for, and
// a key that no schema knows is reported.
import { didYouMean } from '../../errors/suggest.js';
import { quote, quoteAll, showField } from '../../errors/wording.js';
import { labelOf, type Node } from '../../graph/node.js';
import {
  ANYTHING,
  coerce,
  fieldNames,
  fieldShapes,
  itemShapes,
  shapesOf,
  type Shape,
} from '../format/shapes.js';
import { isList, isMapping, keyPlace, mapFields, type Mapping, type Element } from '../parsing/element.js';
import { hasVariables } from '../variables/syntax.js';
import { destinationOf, nestedAt, type Destination } from './destination.js';
import { preview, type Context } from './file-params.js';

export type Path = readonly (string | number)[];

/** What is known of one part of the params. */
interface Expected {
  readonly shapes: readonly Shape[];
  /** The entries that take this part, or each item in it, for their params. */
  readonly nested: readonly Node[];
  /** Set where the items are the values of a mapping. */
  readonly keyed?: boolean;
  /** Set at the top of an entry's params. */
  readonly destination?: Destination;
}

export class ParamsReader {
  /** The variables that stand alone and stayed text. */
  readonly texts: { readonly path: Path; readonly text: string }[] = [];

  constructor(
    readonly owner: Node,
    readonly context: Context,
  ) {}

  read(element: Element, destination: Destination): unknown {
    return this.#read(element, { shapes: shapesAt(destination), nested: [], destination }, []);
  }

  #read(element: Element, expected: Expected, path: Path): unknown {
    const { shapes, nested } = expected;
    if (isList(element)) {
      return element.value.map((item, index) =>
        this.#read(item, { shapes: itemShapes(shapes, index), nested }, [...path, index]),
      );
    }
    if (expected.keyed && isMapping(element)) {
      return mapFields(element.value, (item, name) =>
        this.#read(item, { shapes: fieldShapes(shapes, name), nested }, [...path, name]),
      );
    }
    if (nested[0]) {
      const destination = destinationOf(nested[0], preview(element, this.context.variables));
      // The parent's schema sees these params first, so it decides wherever it describes them.
      const described = shapes.length && !shapes.includes(ANYTHING) && !shapes.some(isOpen);
      return this.#read(
        element,
        { shapes: described ? shapes : shapesAt(destination), nested: [], destination },
        path,
      );
    }
    return isMapping(element)
      ? this.#mapping(element.value, expected, path)
      : this.#scalar(element, expected, path);
  }

  #scalar(element: Element, { shapes, destination }: Expected, path: Path): unknown {
    if (!hasVariables(element.value)) return element.value;
    const { key, variables, onUnset } = this.context;
    const { text, alone, failed } = variables.expand(element, key, onUnset);
    if (!alone || failed) return text;
    const shorthand = destination?.fields[0];
    const value = coerce(text, shorthand ? fieldShapes(shapes, shorthand) : shapes);
    if (value === text) this.texts.push({ path, text });
    else variables.alias(text, String(value));
    return value;
  }

  #mapping(fields: Mapping, { shapes: all, destination }: Expected, path: Path): unknown {
    const shapes = this.#narrow(all, fields);
    const strict = shapes.some(({ def }) => def.shape);
    const entries: [string, unknown][] = [];
    for (const [name, field] of fields) {
      const inner = fieldShapes(shapes, name);
      const chooses = destination && (destination.fields.includes(name) || destination.computed);
      if (strict && !inner.length && !chooses) {
        this.#unknown(field, [...path, name], [...(destination?.fields ?? []), ...fieldNames(shapes)]);
      } else {
        const markers = destination ? nestedAt(destination, name) : [];
        const nested = markers.map((marker) => marker.inner);
        const keyed = markers[0]?.settings.keyed === true;
        entries.push([name, this.#read(field, { shapes: inner, nested, keyed }, [...path, name])]);
      }
    }
    return Object.fromEntries(entries);
  }

  /** Of a union's objects, those whose fixed fields agree with what is written. */
  #narrow(shapes: readonly Shape[], fields: Mapping): readonly Shape[] {
    if (shapes.length < 2) return shapes;
    const agrees = (shape: Shape): boolean =>
      fieldNames([shape]).every((name) => {
        const [field, options] = [fields.get(name), fieldShapes([shape], name)];
        if (!field || typeof field.value === 'object' || !options.every(({ values }) => values)) return true;
        const value = preview(field, this.context.variables);
        const read = hasVariables(field.value) ? coerce(value as string, options) : value;
        return options.some(({ values }) => values!.has(read));
      });
    const agreeing = shapes.filter(agrees);
    return agreeing.some(({ def }) => def.shape) ? agreeing : shapes;
  }

  #unknown(field: Element, path: Path, known: readonly string[]): void {
    const { problems } = this.context.variables;
    const names = [...new Set(known)];
    const close = problems.wantsSuggestions ? didYouMean(path.at(-1), names) : '';
    const hint = close || (names.length ? ` It takes ${quoteAll(names)}.` : ' It takes none.');
    const message = `Unknown param ${quote(path.at(-1))}.${hint}`;
    problems.add({
      code: 'INVALID_PARAMS',
      text: `${labelOf(this.owner)} has an unknown param, ${quote(showField(path))}.${hint}`,
      issues: [{ path: showField(path), message }],
      location: keyPlace(field),
      path: [this.context.key],
    });
  }
}

export function shapesAt({ leaves }: Destination): Shape[] {
  return leaves.flatMap(({ node }) => shapesOf(node.validator?.schema));
}

function isOpen({ def }: Shape): boolean {
  return Boolean(def.valueType) || (def.catchall !== undefined && shapesOf(def.catchall).length > 0);
}

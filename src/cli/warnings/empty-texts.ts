// Warns of a variable whose empty text a schema turns into 0 or false, as `z.coerce` does with `${LIMIT:-}`.
import { fieldSchema, itemSchema, shapesOf } from '../../config/format/shapes.js';
import { writtenOption } from '../../config/loading/from-variable.js';
import { destinationOf, nestedIn } from '../../config/params/destination.js';
import { mergeElements, preview } from '../../config/params/file-params.js';
import { fieldsOf, itemsOf, layersOf, placeOf, type Element } from '../../config/parsing/element.js';
import { Problems } from '../../config/parsing/problems.js';
import { hasVariables } from '../../config/variables/syntax.js';
import { Variables } from '../../config/variables/variables.js';
import { quote } from '../../errors/wording.js';
import { keysOf, labelOf, type Node } from '../../graph/node.js';
import { isSchema } from '../../params/validator.js';
import type { App } from '../app.js';
import type { Finding } from '../findings.js';
import { readingOf, writtenAt } from '../sources/reading.js';

/** Something that is written in a file, and a schema that takes it. */
interface Taken {
  readonly element: Element;
  readonly schema: unknown;
  /** The node whose schema that is, or is part of. */
  readonly node: Node;
}

/** `${NAME:-}` is meant to be left unset, even where it is set for this run. */
const NONE_SET = new Variables({}, new Problems());

export async function emptyTexts(app: App): Promise<Finding[]> {
  const mayBeEmpty = (element: Element): boolean =>
    hasVariables(element.value) && (NONE_SET.isBlank(element) || app.variables.preview(element.value) === '');
  const findings = new Map<Element, Finding>();
  const look = async (all: readonly Taken[], remedy: string): Promise<void> => {
    for (const { node, ...whole } of all) {
      for (const [element, schema] of textsIn(whole.element, [whole.schema])) {
        if (findings.has(element) || !mayBeEmpty(element)) continue;
        const result = await surpriseFrom(schema);
        if (result === undefined) continue;
        const text = `where ${quote(element.value)} gives the empty text, the schema of ${labelOf(node)} turns it into ${result}.`;
        const message = `${text}\nGive the variable a default. Or ${remedy} a plain z.${typeof result}(), which takes no empty text.`;
        findings.set(element, {
          code: 'EMPTY_VARIABLE',
          message,
          path: keysOf([node.entry]),
          location: placeOf(element),
        });
      }
    }
  };
  for (const node of app.graph.nodes) {
    await look(ownData(app, node), 'use');
    await look(sourceData(app, node), 'give this value a "schema" with');
  }
  return [...findings.values()];
}

/** A `value` with a schema, or bound params. */
function ownData(app: App, node: Node): Taken[] {
  const schema = app.schemaOfValue(node);
  const element = writtenOption(app, node, schema ? 'value' : 'params');
  if (!element) return [];
  if (schema) return [{ element, schema, node }];
  return paramsAt(app, node, layersOf(element).reduce(mergeElements));
}

/** What a `paramsFrom` takes from values that have no schema of their own. */
function sourceData(app: App, node: Node): Taken[] {
  const source = node.paramsSource;
  if (!source) return [];
  const written = (one: Node): Element | undefined => {
    const reading = readingOf(one);
    return app.schemaOfValue(reading.entry) ? undefined : writtenAt(app, reading);
  };
  const parts = source.kind === 'record' ? source.deps : [source];
  return parts.flatMap((part, at) => {
    const element = written(part);
    if (!element) return [];
    const name = source.kind === 'record' ? String(source.target[at]) : undefined;
    const params = name === undefined ? element : { ...element, value: new Map([[name, element]]) };
    return paramsAt(app, node, params);
  });
}

/** @param known what is known of all the params at `start`, which may choose a case */
function paramsAt(app: App, start: Node, element: Element, known = start.settings.params): Taken[] {
  const destination = destinationOf(start, known);
  return [
    ...destination.leaves.map(({ node }) => ({ element, schema: node.validator?.schema, node })),
    ...nestedIn(destination, element).flatMap(([taker, item]) =>
      paramsAt(app, taker, item, preview(item, app.variables)),
    ),
  ];
}

/** Each text within, with each part of the schemas that may take it. */
function textsIn(element: Element, given: readonly unknown[]): [Element, unknown][] {
  // The members of a recursive union lead to the same schemas again.
  const schemas = [...new Set(given)].filter(Boolean);
  if (!schemas.length || typeof element.value === 'string') return schemas.map((schema) => [element, schema]);
  const shapes = schemas.flatMap((schema) => shapesOf(schema));
  return [
    ...itemsOf(element).flatMap((item, at) =>
      textsIn(
        item,
        shapes.map((shape) => itemSchema(shape, at)),
      ),
    ),
    ...[...fieldsOf(element)].flatMap(([name, field]) =>
      textsIn(
        field,
        shapes.map((shape) => fieldSchema(shape, name)),
      ),
    ),
  ];
}

/** What the empty text becomes, where that is a bare conversion and leaving it out would give something else. */
async function surpriseFrom(schema: unknown): Promise<number | bigint | false | undefined> {
  const empty = await outputOf(schema, '');
  if (empty !== 0 && empty !== 0n && empty !== false && !Number.isNaN(empty)) return undefined;
  const absent = await outputOf(schema, undefined);
  // A flag that is off when empty is usual, unless its default is on.
  const differs = empty === false ? absent === true : !Object.is(absent, empty);
  return differs ? (empty as number | bigint | false) : undefined;
}

async function outputOf(schema: unknown, input: unknown): Promise<unknown> {
  try {
    const result = isSchema(schema) ? await schema['~standard'].validate(input) : undefined;
    return result?.issues ? undefined : result?.value;
  } catch {
    // A transform may throw, which is as good as a refusal.
    return undefined;
  }
}

// JSON Schema as plain data. The dialect is draft-07, which editors and validators support best.
import { isPlain } from '../../params/fields.js';

/**
 * A JSON Schema (draft-07), ready for `JSON.stringify` or a validator.
 *
 * @example
 * const schema: JsonSchema = toJsonSchema(container, 'shape');
 */
export interface JsonSchema {
  $schema?: string;
  $ref?: string;
  type?: string | string[];
  properties?: Record<string, JsonSchema>;
  required?: string[];
  anyOf?: JsonSchema[];
  oneOf?: JsonSchema[];
  allOf?: JsonSchema[];
  definitions?: Record<string, JsonSchema>;
  [keyword: string]: unknown;
}

export const DIALECT = 'http://json-schema.org/draft-07/schema#';

/** The keywords that hold a schema or a list of them, and those that hold schemas by name. */
const SCHEMAS = [
  ...['items', 'additionalItems', 'contains', 'additionalProperties', 'propertyNames'],
  ...['anyOf', 'oneOf', 'allOf', 'not', 'if', 'then', 'else'],
];
const NAMED_SCHEMAS = ['properties', 'patternProperties'];

export function pointerTo(definition: string): JsonSchema {
  return { $ref: `#/definitions/${definition}` };
}

export function anyOf(options: readonly JsonSchema[]): JsonSchema {
  if (options.length === 1) return options[0]!;
  return options.length ? { anyOf: [...options] } : { not: {} };
}

export function objectWith(properties: Record<string, JsonSchema>): JsonSchema {
  return { type: 'object', properties };
}

function mapValues<From, To>(
  record: Readonly<Record<string, From>>,
  change: (value: From, name: string) => To,
): Record<string, To> {
  return Object.fromEntries(Object.entries(record).map(([name, value]) => [name, change(value, name)]));
}

/** A copy with the schemas directly inside it changed. Data, such as a `default`, is left alone. */
export function mapSubschemas(
  schema: JsonSchema,
  change: (subschema: JsonSchema, keyword: string) => JsonSchema,
): JsonSchema {
  return mapValues(schema, (value, keyword) => {
    const visit = (subschema: unknown): unknown =>
      isPlain(subschema) ? change(subschema, keyword) : subschema;
    if (SCHEMAS.includes(keyword)) return Array.isArray(value) ? value.map(visit) : visit(value);
    return NAMED_SCHEMAS.includes(keyword) && isPlain(value) ? mapValues(value, visit) : value;
  });
}

// What a schema for params must become before it can judge the text of a file.
import type { Schema } from '../../params/validator.js';
import { isZod } from '../../params/zod.js';
import { mapParts, pointerTo, type JsonSchema } from './json.js';

const VARIABLE = pointerTo('Variable');

const NOTES = ['title', 'description', 'default', 'examples', 'deprecated'];
const VALUES = ['properties', 'patternProperties', 'additionalProperties', 'items', 'additionalItems'];

/** Lets a variable stand for any scalar, and refuses the keys that zod would strip, as the loader does. */
export function asWritten(json: JsonSchema, source: Schema): JsonSchema {
  const visit = (schema: JsonSchema, closes: boolean): JsonSchema => {
    const { oneOf, ...written } = mapParts(schema, (part, keyword) => {
      if (VALUES.includes(keyword)) return visit(part, true);
      // The members of an intersection know only their own keys.
      return keyword.endsWith('Of') ? visit(part, closes && keyword !== 'allOf') : part;
    });
    // A variable can satisfy several options at once.
    if (oneOf) written.anyOf = oneOf;
    if (closes && isZod(source) && written.properties) written.additionalProperties ??= false;
    return isNarrowScalar(written) ? orVariable(written) : written;
  };
  return visit(json, true);
}

export function orVariable(schema: JsonSchema): JsonSchema {
  const entries = Object.entries(schema);
  const notes = Object.fromEntries(entries.filter(([keyword]) => NOTES.includes(keyword)));
  const rules = Object.fromEntries(entries.filter(([keyword]) => !NOTES.includes(keyword)));
  return { ...notes, anyOf: [rules, VARIABLE] };
}

function isNarrowScalar(schema: JsonSchema): boolean {
  const { type, ...rest } = schema;
  if (type === 'string') return Object.keys(rest).some((keyword) => !NOTES.includes(keyword));
  if (type === undefined) return 'enum' in schema || 'const' in schema;
  return [type].flat().some((name) => name !== 'object' && name !== 'array' && name !== 'null');
}

// Adapts a schema for params so that it can judge a file's text, where a variable may stand for a value.
import type { Schema } from '../../params/validator.js';
import { isZod } from '../../params/zod.js';
import { mapSubschemas, pointerTo, type JsonSchema } from './json.js';

const VARIABLE = pointerTo('Variable');

const NOTES = ['title', 'description', 'default', 'examples', 'deprecated'];
const VALUES = ['properties', 'patternProperties', 'additionalProperties', 'items', 'additionalItems'];

/** Lets a variable stand for any scalar, and refuses the keys that zod would strip, as the loader does. */
export function forFileText(json: JsonSchema, original: Schema): JsonSchema {
  const visit = (schema: JsonSchema, closes: boolean): JsonSchema => {
    const { oneOf, ...relaxed } = mapSubschemas(schema, (subschema, keyword) => {
      if (VALUES.includes(keyword)) return visit(subschema, true);
      // The members of an intersection know only their own keys.
      return keyword.endsWith('Of') ? visit(subschema, closes && keyword !== 'allOf') : subschema;
    });
    // A variable can satisfy several options at once.
    if (oneOf) relaxed.anyOf = oneOf;
    if (closes && isZod(original) && relaxed.properties) relaxed.additionalProperties ??= false;
    return isNarrowScalar(relaxed) ? orVariable(relaxed) : relaxed;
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

// Collects the named definitions of one JSON Schema document, and converts users' schemas into them.
import type { Schema } from '../../params/validator.js';
import { inputOf } from './convert.js';
import { mapSubschemas, pointerTo, type JsonSchema } from './json.js';

/** The definitions of one document. The definitions in users' schemas are moved here, and their pointers rewritten. */
export class Catalog {
  readonly definitions: Record<string, JsonSchema> = {};
  readonly #converted = new Map<Schema, JsonSchema>();
  #count = 0;

  /** @param adapt changes each of a user's schemas and definitions */
  constructor(readonly adapt: (json: JsonSchema, original: Schema) => JsonSchema = (json) => json) {}

  /** A pointer to a new definition. `fill` gets that pointer, so that a definition can hold itself. */
  add(fill: (pointer: JsonSchema) => JsonSchema): JsonSchema {
    const name = `params${++this.#count}`;
    this.definitions[name] = fill(pointerTo(name));
    return pointerTo(name);
  }

  /** What a pointer from `add` leads to. Any other schema stands for itself. */
  follow(schema: JsonSchema): JsonSchema {
    const pointer = schema.$ref ?? (schema.allOf?.length === 1 ? schema.allOf[0]!.$ref : undefined);
    return (pointer !== undefined && this.definitions[pointer.split('/').at(-1)!]) || schema;
  }

  /** What a user's schema takes as input. */
  convert(schema: Schema): JsonSchema {
    let json = this.#converted.get(schema);
    if (!json) this.#converted.set(schema, (json = this.#adopt(inputOf(schema), schema)));
    return json;
  }

  #adopt(document: JsonSchema, original: Schema): JsonSchema {
    const pointers = new Map<string, JsonSchema>();
    const adopt = (json: JsonSchema): JsonSchema => this.adapt(move(json), original);
    const move = ({ $schema, $id, id, $defs, definitions, ...json }: JsonSchema): JsonSchema => {
      const moved = mapSubschemas(json, move);
      const { $ref } = json;
      if (!$ref?.startsWith('#')) return moved;
      if (!pointers.has($ref)) {
        this.add((pointer) => {
          pointers.set($ref, pointer);
          return adopt(subschemaAt(document, $ref));
        });
      }
      return { ...moved, ...pointers.get($ref) };
    };
    return adopt(document);
  }
}

function subschemaAt(document: JsonSchema, pointer: string): JsonSchema {
  const segments = pointer.split('/').slice(1);
  return segments.reduce(
    (subschema, segment) =>
      (subschema[segment.replaceAll('~1', '/').replaceAll('~0', '~')] ?? {}) as JsonSchema,
    document,
  );
}

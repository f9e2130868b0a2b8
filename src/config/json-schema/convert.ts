// Asks a schema's own library for JSON Schema. What that can't express accepts anything.
import { z } from 'zod/v4';
import { isObject, isPlain, type Fields } from '../../params/fields.js';
import type { Schema } from '../../params/validator.js';
import { isZod, type ZodSchema } from '../../params/zod.js';
import type { JsonSchema } from './json.js';

/** The part of Standard JSON Schema that is read here. */
interface Convertible {
  readonly vendor?: string;
  readonly jsonSchema?: { input(options: { target: string; libraryOptions?: object }): JsonSchema };
}

const ZOD_OPTIONS = { target: 'draft-7', io: 'input', unrepresentable: 'any' } as const;

/** Without this, some releases of arktype throw on a `Date` or a predicate. */
const ARKTYPE_OPTIONS = { fallback: ({ base }: { base: JsonSchema }) => base };

/** A generic recursive schema makes new parts for as long as they are read. */
const MAX_PARTS = 20_000;

/** What the schema takes as input. */
export function inputOf(schema: Schema): JsonSchema {
  if (isZod(schema)) return asJson(() => fromZod(schema)) ?? asJson(() => fromAwkwardZod(schema)) ?? {};
  const { vendor, jsonSchema } = schema['~standard'] as Convertible;
  const options = { target: 'draft-07', ...(vendor === 'arktype' && { libraryOptions: ARKTYPE_OPTIONS }) };
  return asJson(() => jsonSchema?.input(options)) ?? {};
}

/** `undefined` if it throws, or gives what JSON can't hold. */
function asJson<Result>(make: () => Result): Result | undefined {
  try {
    return JSON.parse(JSON.stringify(make())) as Result;
  } catch {
    return undefined;
  }
}

function fromZod(schema: ZodSchema, options?: Parameters<typeof z.toJSONSchema>[1]): JsonSchema {
  return z.toJSONSchema(schema as unknown as z.ZodType, { ...options, ...ZOD_OPTIONS }) as JsonSchema;
}

/** zod gives up on a whole schema for one part, such as a bigint default, so this passes over those parts. */
function fromAwkwardZod(schema: ZodSchema): JsonSchema {
  // Two parts may have one id, and the catalog names them anew.
  const metadata = z.registry<z.GlobalMeta>();
  metadata.get = (part) => ({ ...z.globalRegistry.get(part), id: undefined });
  const override = ({ jsonSchema }: { jsonSchema: Record<string, unknown> }): void => {
    for (const keyword of Object.keys(jsonSchema)) {
      const values = [jsonSchema[keyword]].flat();
      const isData = ['default', 'examples'].includes(keyword) || !values.some(isObject);
      if (isData && asJson(() => jsonSchema[keyword]) === undefined) delete jsonSchema[keyword];
    }
  };
  // A part's own `toJSONSchema` is zod's one way round it. Nothing else runs before that is taken off again.
  const awkward = partsOf(schema).filter(hasAwkwardDefault);
  for (const { _zod } of awkward) Object.assign(_zod, { toJSONSchema: () => ({}) });
  try {
    return fromZod(schema, { metadata, override });
  } finally {
    for (const { _zod } of awkward) Reflect.deleteProperty(_zod, 'toJSONSchema');
  }
}

function hasAwkwardDefault({ _zod }: ZodSchema): boolean {
  const { def } = _zod;
  if ('toJSONSchema' in _zod) return false;
  if (def.type === 'catch') return asJson(def.catchValue as () => unknown) === undefined;
  return 'defaultValue' in def && asJson(() => def.defaultValue) === undefined;
}

function partsOf(schema: ZodSchema): ZodSchema[] {
  const parts = new Set<object>([schema]);
  for (const part of parts) {
    if (parts.size > MAX_PARTS) break;
    const internals = (part as Partial<ZodSchema>)._zod;
    const holder = internals?.def ?? (isPlain(part) || Array.isArray(part) ? (part as Fields) : {});
    // Reading a default would run its function.
    const names = Object.keys(holder).filter((name) => !internals || name !== 'defaultValue');
    for (const inner of [internals?.innerType, ...names.map((name) => holder[name])])
      if (isObject(inner)) parts.add(inner);
  }
  return [...parts].filter((part): part is ZodSchema => '_zod' in part);
}

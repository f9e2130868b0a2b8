// What we know of zod 4 beyond Standard Schema. Its public parsers each have a flaw here: `validate` runs
// an async refinement twice, `safeParse` drops its promise, which then rejects unhandled, and
// `safeParseAsync` makes even a synchronous schema wait.
import { isObject, isPlain, isPromise, type Fields } from './fields.js';
import type { Outcome } from './validator.js';

export interface Payload {
  readonly value: unknown;
  readonly issues: readonly unknown[];
}

export interface ZodSchema {
  readonly _zod: {
    readonly def: Fields;
    readonly bag?: Fields;
    /** What a `z.lazy` stands for. */
    readonly innerType?: ZodSchema;
    run(payload: Payload, context: object): Payload | Promise<Payload>;
  };
  safeParse(value: unknown): Outcome;
}

export interface ObjectDefinition {
  readonly shape?: Fields;
  readonly catchall?: ZodSchema;
  readonly checks?: readonly ZodSchema[];
}

export function isZod(schema: object): schema is ZodSchema {
  return '_zod' in schema && 'safeParse' in schema;
}

/** A generic recursive schema makes new parts for as long as they are read. */
const MAX_PARTS = 2000;

/** Whether any part of the schema awaits a function of the user's, or might. */
export function mayWait(schema: ZodSchema): boolean {
  const parts = new Set<unknown>([schema]);
  for (const part of parts) {
    if (parts.size > MAX_PARTS) return true;
    const def = (part as Partial<ZodSchema>)._zod?.def;
    const open = ['custom', 'transform', 'promise', 'lazy'] as readonly unknown[];
    if (def && (open.includes(def.type) || open.includes(def.check) || def.transform)) return true;
    const holder = def ?? (isPlain(part) || Array.isArray(part) ? (part as Fields) : {});
    // Reading a default would run its function.
    for (const name in holder)
      if (!(def && name === 'defaultValue') && isObject(holder[name])) parts.add(holder[name]);
  }
  return false;
}

/** The schemas that are given the same value as this one, such as the members of a union. */
function sameLevel({ _zod: { def, innerType } }: ZodSchema): ZodSchema[] {
  const parts = [def.options, def.left, def.right, def.in, def.innerType ?? innerType];
  return parts.flat().filter(Boolean) as ZodSchema[];
}

/** Whether the schema names a field of its input. Where a function of the user's reads that, it may. */
export function mayDeclare(schema: ZodSchema, field: string): boolean {
  const parts = new Set([schema]);
  for (const part of parts) {
    const { type, shape } = part._zod.def;
    const opaque = type === 'transform' || type === 'custom' || type === 'any' || type === 'unknown';
    if (opaque || parts.size > MAX_PARTS || (shape && Object.hasOwn(shape, field))) return true;
    for (const next of sameLevel(part)) parts.add(next);
  }
  return false;
}

/** If the schema is a strict object, perhaps with a transform after it, the only fields that it takes. */
export function strictFields({ _zod: { def } }: ZodSchema): string[] | undefined {
  if (def.type === 'pipe') return strictFields(def.in as ZodSchema);
  const { shape, catchall } = def as ObjectDefinition;
  return shape && catchall?._zod.def.type === 'never' ? Object.keys(shape) : undefined;
}

/** Runs the schema once, and waits only if it has to. */
export function parseOnce(schema: ZodSchema, value: unknown): Outcome | Promise<Outcome> {
  const result = schema._zod.run({ value, issues: [] }, { async: true });
  return isPromise(result)
    ? (result as Promise<Payload>).then((payload) => outcomeOf(schema, value, payload))
    : outcomeOf(schema, value, result);
}

/** Raw issues have no messages. `safeParse` words them, given the result in place of a second run. */
export function outcomeOf(schema: ZodSchema, value: unknown, result: Payload): Outcome {
  if (!result.issues.length) return { success: true, data: result.value };
  const { _zod: internals } = schema;
  const { run } = internals;
  internals.run = () => result;
  try {
    return schema.safeParse(value);
  } finally {
    internals.run = run;
  }
}

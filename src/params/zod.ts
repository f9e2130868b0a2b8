// All that the core uses of zod 4's private parts. A schema that lacks them is run as any Standard Schema.
//
// Each public parser has a flaw for a schema that may be async: `validate` runs an async refinement twice,
// `safeParse` leaves its promise to reject unhandled, and `safeParseAsync` waits even when nothing is async.
import { isObject, isPlain, isPromise, type Fields } from './fields.js';
import type { Outcome } from './validator.js';

/** zod's raw result, whose issues have no messages yet. */
export interface Payload {
  readonly value: unknown;
  readonly issues: readonly unknown[];
}

export interface ZodInternals {
  readonly def: Fields;
  readonly bag?: Fields;
  /** What a `z.lazy` stands for. */
  readonly innerType?: ZodSchema;
  run(payload: Payload, context: object): Payload | Promise<Payload>;
}

export interface ZodSchema {
  readonly _zod: ZodInternals;
  safeParse(value: unknown): Outcome;
}

interface ObjectDefinition {
  readonly shape?: Fields;
  readonly catchall?: ZodSchema;
  readonly checks?: readonly ZodSchema[];
}

export function isZod(schema: object): schema is ZodSchema {
  const internals = '_zod' in schema && (schema._zod as Partial<ZodInternals> | undefined);
  return (
    !!internals && isObject(internals.def) && typeof internals.run === 'function' && 'safeParse' in schema
  );
}

/** `undefined` for a schema from `z.compile()`, whose own `safeParse` is faster. */
export function internalsOf({ _zod }: ZodSchema): ZodInternals | undefined {
  return _zod.bag?.fallbackRun ? undefined : _zod;
}

/** A generic recursive schema makes new parts endlessly as it is read. */
const MAX_PARTS = 2000;

/** Whether parsing may be async: some part of the schema runs a user's function, or can't be inspected. */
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

/** Whether the schema declares the field. True also where a user's function gets the whole input. */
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

/** The fields of an object schema, unless it has symbols among them. */
export function declaredFields({ _zod: { def } }: ZodSchema): string[] | undefined {
  const { shape } = def as ObjectDefinition;
  return shape && !Object.getOwnPropertySymbols(shape).length ? Object.keys(shape) : undefined;
}

/** Whether an object schema's output may have fields that it doesn't declare. */
export function isOpen({ _zod: { def } }: ZodSchema): boolean | undefined {
  const { catchall, checks } = def as ObjectDefinition;
  return (
    (catchall && catchall._zod.def.type !== 'never') ||
    checks?.some((check) => check._zod.def.check === 'overwrite')
  );
}

/** If the schema is a strict object, perhaps with a transform after it, the only fields that it takes. */
export function strictFields({ _zod: { def } }: ZodSchema): string[] | undefined {
  if (def.type === 'pipe') return strictFields(def.in as ZodSchema);
  const { shape, catchall } = def as ObjectDefinition;
  return shape && catchall?._zod.def.type === 'never' ? Object.keys(shape) : undefined;
}

/** Runs the schema once, and waits only if it has to. */
export function parseOnce(schema: ZodSchema, value: unknown, async: boolean): Outcome | Promise<Outcome> {
  const result = schema._zod.run({ value, issues: [] }, { async });
  return async && isPromise(result)
    ? (result as Promise<Payload>).then((payload) => outcomeOf(schema, value, payload))
    : outcomeOf(schema, value, result as Payload);
}

/** Only `safeParse` adds messages to issues. `run` is stubbed with the result, so the schema doesn't run twice. */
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

interface ZodGlobals {
  readonly __zod_globalConfig?: { localeError?(issue: object): string | { message: string } | undefined };
}

/**
 * Whether a union's issue has zod's default message, and not one that the app wrote. An issue doesn't record
 * who worded it, so this asks the current locale. Older versions of zod don't expose theirs, and are
 * taken to be English.
 */
export function hasDefaultMessage(issue: { readonly message: string }): boolean {
  if (issue.message === 'Invalid input') return true;
  try {
    const worded = (globalThis as ZodGlobals).__zod_globalConfig?.localeError?.(issue);
    return issue.message === (typeof worded === 'object' ? worded.message : worded);
  } catch {
    // An app's own locale may read `input`, which zod has removed from the issue by now.
    return false;
  }
}

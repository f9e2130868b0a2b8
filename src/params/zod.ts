// What we know of zod 4 beyond Standard Schema. Its public parsers each have a flaw here: `validate` runs
// an async refinement twice, `safeParse` drops its promise, which then rejects unhandled, and
// `safeParseAsync` makes even a synchronous schema wait.
import { isObject, isPlain, isPromise, type Fields } from './fields.js';
import type { Outcome } from './validator.js';

interface Payload {
  readonly value: unknown;
  readonly issues: readonly unknown[];
}

export interface ZodSchema {
  readonly _zod: {
    readonly def: Fields;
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

/** Whether any part of the schema awaits a function of the user's, or might. */
export function mayWait(schema: ZodSchema): boolean {
  const parts = new Set<unknown>([schema]);
  for (const part of parts) {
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

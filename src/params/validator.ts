import { fieldOf, isObject, isPromise, without } from './fields.js';
import { isZod, mayWait, parseOnce, type ObjectDefinition, type ZodSchema } from './zod.js';

export interface RawIssue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
  /** The keys that a strict zod object didn't know. */
  readonly keys?: readonly string[];
}

/** The shape of zod's result, so that the common case needs no translation. */
export type Outcome =
  | { readonly success: true; readonly data: unknown }
  | { readonly success: false; readonly error: { readonly issues: readonly RawIssue[] } };

export type Checked = Outcome | Promise<Outcome>;

interface StandardResult {
  readonly value?: unknown;
  readonly issues?: readonly RawIssue[] | undefined;
}

export interface Schema {
  readonly '~standard': { validate(value: unknown): StandardResult | Promise<StandardResult> };
}

export function isSchema(value: unknown): value is Schema {
  return isObject(value) && typeof (value as Partial<Schema>)['~standard']?.validate === 'function';
}

export function segmentsOf(issue: RawIssue): PropertyKey[] {
  return Array.from(issue.path ?? [], (segment) => (typeof segment === 'object' ? segment.key : segment));
}

/** Runs one schema, and remembers what it learns of it. */
export class Validator {
  /** The selectors' fields that this schema has refused. */
  refused: readonly string[] = [];
  /** A zod object's fields, unless it has symbols among them. */
  readonly names: readonly string[] | undefined;
  /** Those, if its output can have no others. */
  readonly fields: readonly string[] | undefined;
  /** The schema, if it is zod's and never waits. */
  readonly prompt: ZodSchema | undefined;
  readonly #zod: ZodSchema | undefined;

  constructor(readonly schema: Schema) {
    const zod = (this.#zod = isZod(schema) ? schema : undefined);
    const { shape, catchall, checks } = (zod?._zod.def ?? {}) as ObjectDefinition;
    this.names = shape && !Object.getOwnPropertySymbols(shape).length ? Object.keys(shape) : undefined;
    const open =
      (catchall && catchall._zod.def.type !== 'never') ||
      checks?.some((check) => check._zod.def.check === 'overwrite');
    this.fields = open ? undefined : this.names;
    this.prompt = zod && !mayWait(zod) ? zod : undefined;
  }

  run(value: unknown): Checked {
    if (this.prompt) return this.prompt.safeParse(value);
    return this.#zod
      ? parseOnce(this.#zod, value)
      : next(this.schema['~standard'].validate(value), translate);
  }

  /**
   * @param fields the fields that chose this case, which the schema may declare or leave out
   * @param early what `run` has already said of these params
   */
  check(params: unknown, fields: readonly string[], early?: Checked): Checked {
    if (params === undefined) return this.#checkOmitted();
    const checked = early ?? this.#runWithout(params, fields);
    return fields.length ? next(checked, (outcome) => this.#retry(outcome, params, fields)) : checked;
  }

  #runWithout(params: unknown, fields: readonly string[]): Checked {
    const dropped = this.refused.filter((field) => fields.includes(field));
    return this.run(dropped.length ? (without(params, dropped) ?? {}) : params);
  }

  /** Checks again without the selectors' fields, if the schema refused them without declaring them. */
  #retry(outcome: Outcome, params: unknown, fields: readonly string[]): Checked {
    if (outcome.success) return outcome;
    const isRecord = this.#zod?._zod.def.type === 'record';
    const undeclared = outcome.error.issues.flatMap((issue) => {
      const name = segmentsOf(issue)[0] as string | undefined;
      if (name === undefined) return issue.keys ?? [];
      return isRecord || this.names?.includes(name) === false ? name : [];
    });
    const refused = fields.filter(
      (field) => undeclared.includes(field) && fieldOf(params, field) !== undefined,
    );
    if (!refused.length) return outcome;
    this.refused = [...new Set([...this.refused, ...refused])];
    return this.#runWithout(params, fields);
  }

  /** Omitted params count as `{}` where the schema takes an object. Only trying can tell, in general. */
  #checkOmitted(): Checked {
    if (this.names) return this.run({});
    return next(this.run(undefined), (bare) => {
      if (bare.success && bare.data !== undefined) return bare;
      return next(this.run({}), (empty) =>
        empty.success || (!bare.success && empty.error.issues.some((issue) => issue.path?.length))
          ? empty
          : bare,
      );
    });
  }
}

function translate({ value, issues }: StandardResult): Outcome {
  return issues ? { success: false, error: { issues } } : { success: true, data: value };
}

function next<T>(value: T | Promise<T>, step: (value: T) => Checked): Checked {
  return isPromise(value) ? (value as Promise<T>).then(step) : step(value as T);
}

import { fieldOf, isObject, isPromise, without, type Fields } from './fields.js';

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

interface StandardResult {
  readonly value?: unknown;
  readonly issues?: readonly RawIssue[] | undefined;
}

export interface Schema {
  readonly '~standard': { validate(value: unknown): StandardResult | Promise<StandardResult> };
  readonly shape?: Fields;
  readonly _zod?: { run(payload: StandardResult, context: object): StandardResult | Promise<StandardResult> };
  safeParse?(value: unknown): Outcome;
  safeParseAsync?(value: unknown): Promise<Outcome>;
}

/** What a call of `safeParse` returned or threw. */
export interface Parsed {
  readonly outcome?: Outcome;
  readonly error?: unknown;
}

type Checked = Outcome | Promise<Outcome>;

export function isSchema(value: unknown): value is Schema {
  return isObject(value) && typeof (value as Partial<Schema>)['~standard']?.validate === 'function';
}

export function segmentsOf(issue: RawIssue): PropertyKey[] {
  return Array.from(issue.path ?? [], (segment) => (typeof segment === 'object' ? segment.key : segment));
}

/** Runs one schema, and remembers what it learns of it. */
export class Validator {
  /** `sync` once zod has answered without waiting, and `async` once it has had to wait. */
  pace: 'unknown' | 'sync' | 'async' = 'unknown';
  /** The selectors' fields that this schema, being strict, has refused. */
  refused: readonly string[] = [];

  #names: readonly string[] | undefined | null = null;

  constructor(readonly schema: Schema) {}

  /** A zod object's fields, unless its output can have symbol keys too. */
  get names(): readonly string[] | undefined {
    if (this.#names !== null) return this.#names;
    const { shape } = this.schema;
    return (this.#names =
      shape && !Object.getOwnPropertySymbols(shape).length ? Object.keys(shape) : undefined);
  }

  /**
   * @param fields the fields that chose this case, which the schema may declare or leave out
   * @param patient whether the caller can wait at no cost
   */
  check(params: unknown, fields: readonly string[], patient: boolean, early?: Parsed): Checked {
    if (params === undefined) return this.#checkOmitted(patient);
    const dropped = this.refused.length ? this.refused.filter((field) => fields.includes(field)) : undefined;
    const checked = early
      ? (early.outcome ?? this.#resume(early.error, params))
      : this.#run(dropped?.length ? (without(params, dropped) ?? {}) : params, patient);
    return fields.length
      ? next(checked, (outcome) => this.#retry(outcome, params, fields, patient))
      : checked;
  }

  /** Checks again without the selectors' fields, if they are what the schema refused. */
  #retry(outcome: Outcome, params: unknown, fields: readonly string[], patient: boolean): Checked {
    if (outcome.success) return outcome;
    const unknown = outcome.error.issues.flatMap((issue) => (issue.path?.length ? [] : (issue.keys ?? [])));
    const refused = fields.filter((field) => unknown.includes(field) && fieldOf(params, field) !== undefined);
    if (!refused.length) return outcome;
    this.refused = [...new Set([...this.refused, ...refused])];
    const dropped = this.refused.filter((field) => fields.includes(field));
    return this.#run(without(params, dropped) ?? {}, patient);
  }

  /** Omitted params count as `{}` where the schema takes an object. Only trying can tell, in general. */
  #checkOmitted(patient: boolean): Checked {
    if (this.schema.shape) return this.#run({}, patient);
    return next(this.#run(undefined, patient), (bare) => {
      if (bare.success && bare.data !== undefined) return bare;
      return next(this.#run({}, patient), (empty) =>
        empty.success || (!bare.success && empty.error.issues.some((issue) => issue.path?.length))
          ? empty
          : bare,
      );
    });
  }

  #run(value: unknown, patient: boolean): Checked {
    const { schema } = this;
    if (!schema.safeParse || !schema.safeParseAsync)
      return next(schema['~standard'].validate(value), translate);
    if (this.pace === 'async' || (patient && this.pace === 'unknown')) return schema.safeParseAsync(value);
    if (this.pace === 'unknown' && schema._zod) {
      // `safeParse` drops the promise of an async refinement, which then rejects unhandled. So the first
      // run goes where the promise can be had. Its issues have no messages yet, hence the second parse.
      const probe = schema._zod.run({ value, issues: [] }, { async: true });
      const waits = isPromise(probe);
      this.pace = waits ? 'async' : 'sync';
      return next(probe, (result) =>
        result.issues?.length ? this.#run(value, patient) : { success: true, data: result.value },
      );
    }
    try {
      return schema.safeParse(value);
    } catch (error) {
      return this.#resume(error, value);
    }
  }

  /** Goes on after `safeParse` threw, if that was for meeting an async step. */
  #resume(error: unknown, value: unknown): Promise<Outcome> {
    if (!(error instanceof Error && error.message.includes('during synchronous parse'))) throw error;
    this.pace = 'async';
    return this.schema.safeParseAsync!(value);
  }
}

function translate({ value, issues }: StandardResult): Outcome {
  return issues ? { success: false, error: { issues } } : { success: true, data: value };
}

function next<T>(value: T | Promise<T>, step: (value: T) => Checked): Checked {
  return isPromise(value) ? (value as Promise<T>).then(step) : step(value as T);
}

// Runs a schema on params, whether it is zod's or any other Standard Schema.
import { fieldOf, isObject, isPlain } from './fields.js';
import { membersOf, segmentsOf, type RawIssue } from './issues.js';
import { copyOf, leavingOut } from './selector-fields.js';
import {
  declaredFields,
  internalsOf,
  isOpen,
  isZod,
  mayDeclare,
  mayWait,
  outcomeOf,
  type Payload,
  parseOnce,
  strictFields,
  type ZodInternals,
  type ZodSchema,
} from './zod.js';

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

/** Runs one schema. */
export class Validator {
  /** A zod object's fields, unless it has symbols among them. */
  readonly names: readonly string[] | undefined;
  /** The same as `names`, if the schema's output can have no other fields. */
  readonly fields: readonly string[] | undefined;
  /** Whether the schema is known to be synchronous. */
  readonly isSync: boolean;
  /** For a synchronous zod schema, the fast way to run it, which leaves issues without messages. */
  readonly internals: ZodInternals | undefined;
  /** For a strict zod object, the only fields that it takes. */
  readonly #strict: readonly string[] | undefined;
  readonly #standard: Schema['~standard'];
  readonly #zod: ZodSchema | undefined;

  constructor(readonly schema: Schema) {
    this.#standard = schema['~standard'];
    const zod = (this.#zod = isZod(schema) ? schema : undefined);
    this.names = zod && declaredFields(zod);
    this.fields = zod && isOpen(zod) ? undefined : this.names;
    this.#strict = zod && strictFields(zod);
    this.isSync = zod !== undefined && !mayWait(zod);
    this.internals = this.isSync ? internalsOf(zod!) : undefined;
  }

  /**
   * @param fields the fields that chose this case, which the schema may declare or leave out
   * @param parsed the result of `internals.run` for these params, if compiled code has already called it
   */
  check(params: unknown, fields: readonly string[], parsed?: Payload): Checked {
    if (params === undefined) return this.#checkOmitted();
    if (this.#strict && !parsed) return this.#runWithout(params, this.omitted(fields));
    const checked = this.#run(params, parsed);
    return (checked as Outcome).success || !fields.length ? checked : this.#retry(checked, params, fields);
  }

  /** The selectors' fields that the schema is known to refuse. */
  omitted(fields: readonly string[]): readonly string[] {
    return this.#strict ? fields.filter((field) => !this.#strict!.includes(field)) : [];
  }

  #run(value: unknown, parsed?: Payload): Checked {
    const zod = this.#zod;
    if (!zod) return next(this.#standard.validate(value), translate);
    if (parsed) return outcomeOf(zod, value, parsed);
    return this.isSync && !this.internals ? zod.safeParse(value) : parseOnce(zod, value, !this.isSync);
  }

  /** Checks again without the selectors' fields, if the schema refused them without declaring them. */
  #retry(checked: Checked, params: unknown, fields: readonly string[]): Checked {
    return next(checked, (outcome) => {
      if (outcome.success) return outcome;
      const present = fields.filter((field) => fieldOf(params, field) !== undefined);
      const attempts = this.#refusals(outcome.error.issues, present);
      if (attempts.length) return this.#firstSuccess(params, attempts);
      return this.#zod ? outcome : this.#probe(outcome, params as object, present);
    });
  }

  /**
   * Standard Schema can't say which fields a schema declares, and its issues have no codes. So this renames a
   * field and runs the schema again. If the issues differ only by that name, the field is undeclared.
   */
  #probe(refused: Outcome, params: object, fields: readonly string[]): Checked {
    const field = fields.find((name) => summary(refused).includes(name));
    if (field === undefined) return refused;
    const others = fields.filter((name) => name !== field);
    const alias = `${field}_undeclared`;
    return next(this.#run(copyOf(params, [field], alias)), (renamed) =>
      summary(renamed).split(alias).join(field) === summary(refused)
        ? this.#runWithout(params, [field], others)
        : this.#probe(refused, params, others),
    );
  }

  /** @param others more fields that the schema may turn out to refuse */
  #runWithout(params: unknown, fields: readonly string[], others?: readonly string[]): Checked {
    const rest = leavingOut(params, fields);
    const checked = others ? this.#retry(this.#run(rest), rest, others) : this.#run(rest);
    return rest === params || isPlain(params) ? checked : keepingIdentity(checked, rest, params);
  }

  /** The selectors' fields that the schema refused without declaring them: a list for each member of a union. */
  #refusals(issues: readonly RawIssue[], fields: readonly string[]): string[][] {
    const refuses = (issue: RawIssue, field: string): boolean | undefined =>
      issue.path?.length
        ? segmentsOf(issue)[0] === field && this.#zod && !mayDeclare(this.#zod, field)
        : issue.keys?.includes(field);
    const own = fields.filter((field) => issues.some((issue) => refuses(issue, field)));
    const members = issues.flatMap((issue) => (issue.path?.length ? [] : membersOf(issue)));
    const lists = [own, ...members.flatMap((member) => this.#refusals(member, fields))];
    return [...new Map(lists.map((list) => [list.join(), list])).values()].filter((list) => list.length);
  }

  /** Leaves out each list of fields in turn, until the schema takes the rest. */
  #firstSuccess(params: unknown, [first, ...others]: readonly string[][]): Checked {
    return next(this.#runWithout(params, first!), (outcome) =>
      outcome.success || !others.length ? outcome : this.#firstSuccess(params, others),
    );
  }

  /** Omitted params count as `{}` for a zod object. Any other schema is tried with `undefined`, then `{}`. */
  #checkOmitted(): Checked {
    if (this.names) return this.#run({});
    return next(this.#run(undefined), (bare) => {
      if (bare.success && bare.data !== undefined) return bare;
      return next(this.#run({}), (empty) =>
        empty.success || (!bare.success && empty.error.issues.some((issue) => issue.path?.length))
          ? empty
          : bare,
      );
    });
  }
}

/** The outcome's issues as text, to compare with another's. */
function summary(outcome: Outcome): string {
  const issues = outcome.success ? [] : outcome.error.issues;
  return Array.from(issues, (issue) => [...segmentsOf(issue).map(String), issue.message]).join('\n');
}

function translate({ value, issues }: StandardResult): Outcome {
  return issues ? { success: false, error: { issues } } : { success: true, data: value };
}

function next<T>(value: T | Promise<T>, proceed: (value: T) => Checked): Checked {
  return (value as Partial<Promise<T>>).then ? Promise.resolve(value).then(proceed) : proceed(value as T);
}

/** Some schemas return their input. An instance must keep its identity, which a flyweight is keyed by. */
function keepingIdentity(checked: Checked, rest: unknown, params: unknown): Checked {
  return next(checked, (outcome) =>
    outcome.success && outcome.data === rest ? { success: true, data: params } : outcome,
  );
}

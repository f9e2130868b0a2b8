// What `strict: true` refuses and a type can show. Decorators leave no trace in a type, so a class that
// states no deps is left to the check at creation.
import type { IsUntyped } from './basics.js';
import type { AnySelector, Definition } from './forms.js';
import type { BranchesOf, Detail } from './lookup.js';

/** Only the literal `true` counts, and not `boolean` or `any`. */
export type IsStrict<Strict> = [Strict, IsUntyped<Strict>] extends [true, false] ? true : false;

/** The member is optional, so that strict and non-strict containers are assignable to each other. */
export type Strictness<Strict> = IsStrict<Strict> extends true ? { readonly '~strict'?: true } : unknown;

/** `factory` records `[]` where no deps are stated. A stated list is `readonly`. */
interface StatesNothing {
  readonly target: unknown;
  readonly deps: [];
  readonly params: 'caller' | 'nobody';
}

type Unwired = 'has parameters but no deps. If they are its params, write deps: []';

/** A static method that `via` names records `[]` too, but its class may be decorated. */
type FactoryProblem<Details> = Details extends StatesNothing
  ? unknown extends Details[keyof Details & 'named']
    ? Details['target'] extends () => unknown
      ? never
      : Unwired
    : never
  : never;

type EachDep<Deps> = Deps extends readonly unknown[] ? Deps[number] : Deps[keyof Deps];

/** The cases of a selector that states params are exempt. */
type CasesProblem<Select extends AnySelector> = [
  Detail<Select, 'bound', undefined> | Detail<Select, 'from', undefined>,
] extends [undefined]
  ? `has a case that ${StrictProblem<BranchesOf<Select>>}`
  : never;

/** What a strict container refuses in an entry, as the rest of a sentence. */
export type StrictProblem<Entry> = (
  IsUntyped<Entry> extends true
    ? never
    : Entry extends AnySelector
      ? CasesProblem<Entry>
      : Entry extends Definition
        ? FactoryProblem<Entry['~details']> | InlineProblem<EachDep<Detail<Entry, 'deps'>>>
        : never
) extends infer Problem extends string
  ? Problem
  : never;

type InlineProblem<Dep> = Dep extends Definition
  ? `has an inline definition that ${StrictProblem<Dep>}`
  : never;

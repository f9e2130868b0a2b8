// What is wrong with an entry as a whole. Problems are sentences, and `never` means none.
import type {
  ArgumentAt,
  ArgumentsOf,
  Get,
  IsClass,
  IsUntyped,
  MethodName,
  OverloadsOf,
  Present,
  Primitive,
  Untyped,
} from './basics.js';
import type { Gives } from './calls.js';
import type { DepsProblem } from './dep-problems.js';
import type { AnySelector, Definition } from './forms.js';
import type { BranchesOf, DefinitionOf, Detail, Lookup } from './lookup.js';
import type { Positions, Provided, ReadsFields, Wiring } from './provided.js';
import type { Ordinal, Quoted, Unless, Unregistered } from './sentences.js';
import type { IsPlainlyWired } from './shortcut.js';
import type { SourceProblem } from './source-problems.js';

type TooFew<Index> = `has too few deps: nothing gives argument ${Ordinal<Index>}`;
type IfRequired<Args, Index extends string, Problem> = Args extends Record<Index, unknown> ? Problem : never;
type WrongOutput = "can't take its schema's output";

type RefTargets<Entry> =
  IsUntyped<Entry> extends true
    ? never
    : Entry extends AnySelector
      ? RefTargets<BranchesOf<Entry>>
      : Detail<Entry, 'ref'>;

/** Whether a parameter looks like a dep and not like params: it has methods, and some other entry fits it. */
type IsService<Services, Self, Parameter> = Parameter extends Primitive | readonly unknown[]
  ? false
  : [MethodName<Parameter>] extends [never]
    ? false
    : {
        [Key in keyof Services]: Key extends Self
          ? never
          : Gives<Services, DefinitionOf<Services[Key]>> extends infer Instance
            ? IsUntyped<Instance> extends true
              ? never
              : Instance extends Parameter
                ? true
                : never
            : never;
      }[keyof Services];

/** One required parameter is left after the deps. Is it a forgotten dep, or the params? */
type IsForgottenDep<Services, Self, Origin, Parameter> = Origin extends 'bound' | 'bound only'
  ? false
  : [Origin, Exclude<Self, RefTargets<Services[keyof Services]>>] extends ['nobody', infer Unbindable]
    ? [Unbindable] extends [never]
      ? IsService<Services, Self, Parameter>
      : true
    : IsService<Services, Self, Parameter>;

/** Checks the parameters that follow the deps: `Next` is the index of the first, `Beyond` of the second. */
type RestProblem<
  Services,
  Self,
  Origin,
  Args extends readonly unknown[],
  Next extends string,
  Beyond extends string,
> =
  Args extends Record<Beyond, unknown>
    ? TooFew<Next>
    : Origin extends readonly [infer Output]
      ? Unless<Output, ArgumentAt<Args, Next, unknown>, WrongOutput>
      : Args extends Record<Next, unknown>
        ? true extends IsForgottenDep<Services, Self, Origin, Args[Next]>
          ? TooFew<Next>
          : never
        : never;

type Count<List extends readonly unknown[]> = `${List['length']}`;

/** Decorators may fill any number of parameters, so the output may go to any one of them. */
type UnstatedDepsProblem<Args extends readonly unknown[], Origin> = Origin extends readonly [infer Output]
  ? Args extends readonly []
    ? never
    : Unless<Output, Args[number], WrongOutput>
  : never;

type SignatureProblem<Services, Self, Deps, Origin, Args extends readonly unknown[]> = Deps extends undefined
  ? UnstatedDepsProblem<Args, Origin>
  : number extends Positions<Deps>['length']
    ? never
    : | DepsProblem<Services, Deps, Args, Origin extends readonly [infer Output] ? Output : Untyped>
      | (ReadsFields<Deps> extends true
          ? IfRequired<Args, Count<Positions<Deps>>, TooFew<Count<Positions<Deps>>>>
          : RestProblem<
              Services,
              Self,
              Origin,
              Args,
              Count<Positions<Deps>>,
              Count<[...Positions<Deps>, unknown]>
            >);

type SomeOverloadFits<Services, Self, Wired extends Wiring, Args> = Args extends readonly unknown[]
  ? [SignatureProblem<Services, Self, Wired['deps'], Wired['params'], Args>] extends [never]
    ? true
    : never
  : never;

/** The other overloads are costly to find, so they are tried only when the last one fails. */
export type WiringProblem<Services, Self, Wired extends Wiring> = Wired['target'] extends undefined
  ? 'names a static method that the class lacks'
  : SignatureProblem<
        Services,
        Self,
        Wired['deps'],
        Wired['params'],
        ArgumentsOf<Wired['target']>
      > extends infer Problem
    ? Problem extends string
      ? [SomeOverloadFits<Services, Self, Wired, OverloadsOf<Wired['target']>>] extends [never]
        ? Problem
        : never
      : never
    : never;

type MembersProblem<Services, Members, Noun extends string> = unknown extends Members
  ? never
  : {
      [
        Name in keyof Members
      ]: `has a ${Noun} ${Quoted<Name>} that ${EntryProblem<Services, Present<Members, Name>>}`;
    }[keyof Members] &
      string;

type SelectorProblem<Services, Select extends AnySelector> =
  | MembersProblem<Services, Select['~cases'], 'case'>
  | `has a fallback that ${EntryProblem<Services, Exclude<Detail<Select, 'fallback'>, undefined>>}`;

type DetailsProblem<Services, Self, Details> = Details extends Wiring
  ? | (IsPlainlyWired<Services, Details> extends true ? never : WiringProblem<Services, Self, Details>)
    | MembersProblem<Services, Get<Details, 'named', unknown>, 'constructor'>
  : Details extends { readonly ref: infer Key }
    ? [Lookup<Services, Key>] extends [never]
      ? Unregistered<Key>
      : never
    : `takes no option ${Quoted<Get<Details, 'stray', never>>}`;

/** What is wrong with an entry, as the rest of a sentence. `Self` is its key, if it has one of its own. */
export type EntryProblem<Services, Entry, Self = never> = (
  IsUntyped<Entry> extends true
    ? never
    : Entry extends AnySelector
      ? SelectorProblem<Services, Entry> | SourceProblem<Services, Entry>
      : Entry extends Definition
        ? DetailsProblem<Services, Self, Entry['~details']> | SourceProblem<Services, Entry>
        : IsClass<Entry> extends true
          ? DetailsProblem<Services, Self, Get<Provided<Entry>, '~details'>>
          : 'is not a class or a definition: use value() or factory()'
) extends infer Problem extends string
  ? Problem
  : never;

// Wiring mistakes, as sentences. Each type here gives `never` when all is well.
import type {
  AnyFunction,
  ArgumentAt,
  ArgumentsOf,
  Empty,
  Get,
  IsClass,
  IsUntyped,
  MethodName,
  OverloadsOf,
  Primitive,
  Untyped,
} from './basics.js';
import type { Accepts, Gives, GivesForTag, NeedsParams } from './calls.js';
import type { AnySelector, Definition, Marker } from './forms.js';
import type { BranchesOf, DefinitionOf, Detail, Lookup } from './lookup.js';
import type { Positions, Provided, ReadsFields, Wiring } from './provided.js';

export type Quoted<Key> = Key extends string | number
  ? `'${Key}'`
  : Key extends symbol
    ? 'a symbol key'
    : Key extends Definition
      ? 'an inline definition'
      : 'a class key';

/** Messages count arguments from 1. */
type Ordinal<Index, Counted extends unknown[] = []> = Index extends `${Counted['length']}`
  ? [...Counted, unknown]['length'] & number
  : Ordinal<Index, [...Counted, unknown]>;

/** `value('fast')` is typed `string`, so such a value is let in where some strings are expected. */
type Widened<Expected, Given> = Expected extends Primitive
  ? Expected extends Given
    ? Given
    : Expected
  : Expected extends AnyFunction
    ? Expected
    : Expected extends readonly unknown[]
      ? readonly Widened<Expected[number], Given extends readonly unknown[] ? Given[number] : never>[]
      : { [Name in keyof Expected]: Widened<Expected[Name], Get<Given, Name, never>> };

export type Fits<Given, Expected, Entry> = [Given] extends [Expected]
  ? true
  : [Detail<Entry, 'value', false>, Given] extends [true, Widened<Expected, Given>]
    ? true
    : false;

/** A key that is only known to be a `string` or a `symbol` is left to the check at creation. */
type Unregistered<Key> = Key extends string | symbol
  ? Empty extends Record<Key, unknown>
    ? never
    : `needs ${Quoted<Key>}, which is not registered`
  : never;

type InstanceProblem<Services, Dep, Entry, Expected> = [Entry] extends [never]
  ? Unregistered<Dep>
  : NeedsParams<Services, Entry> extends true
    ? `needs ${Quoted<Dep>}, which lacks params or has too few deps`
    : Fits<Gives<Services, Entry>, Expected, Entry> extends true
      ? never
      : `gets the wrong type from ${Quoted<Dep>}`;

type Unless<Given, Expected, Message> = [Given] extends [Expected] ? never : Message;

/** The params that the owner says it will pass to a `lazy` function. */
type PassedTo<Expected> = Expected extends (...args: infer Args) => unknown ? Args[0] : undefined;

type LazyProblem<Services, Key, Entry, Expected, Async, Passed = PassedTo<NonNullable<Expected>>> = [
  Entry,
] extends [never]
  ? Unregistered<Key>
  : unknown extends Expected
    ? never
    : | Unless<Passed, Accepts<Services, Entry, Passed>, `would pass the wrong params to ${Quoted<Key>}`>
      | Unless<
          (
            params?: Untyped,
          ) => Async extends true ? Promise<Gives<Services, Entry, Passed>> : Gives<Services, Entry, Passed>,
          Expected,
          `gets the wrong type from lazy ${Quoted<Key>}`
        >;

/** What `nested` injects for a field of type `Field`. */
type Nested<Field, Instance> = Field extends undefined
  ? undefined
  : Field extends readonly unknown[]
    ? Instance[]
    : Instance;

/** A field of unknown type may hold one description or a list. */
type NestedProblem<Key, Instance, Field, Expected> = unknown extends Field
  ? [Instance] extends [Expected]
    ? never
    : Unless<Instance[], Expected, `gets the wrong type from nested ${Quoted<Key>}`>
  : Unless<Nested<Field, Instance>, Expected, `gets the wrong type from nested ${Quoted<Key>}`>;

type OutputField<Output, Field> = Output extends unknown ? Get<Output, Field> : never;

type MarkerProblem<Services, Kind, Target, Field, Expected, Output> = Kind extends 'optional'
  ? | Unless<undefined, Expected, `must accept undefined for optional ${Quoted<Target>}`>
    | Unless<
        Gives<Services, Lookup<Services, Target>>,
        Expected,
        `gets the wrong type from ${Quoted<Target>}`
      >
  : Kind extends 'all'
    ? Unless<
        GivesForTag<Services, Target, never>[],
        Expected,
        `gets the wrong type from the tag ${Quoted<Target>}`
      >
    : Kind extends 'lazy' | 'lazy async'
      ? LazyProblem<Services, Target, Lookup<Services, Target>, Expected, Kind extends 'lazy' ? false : true>
      : Kind extends 'scopes'
        ? Unless<(inputs?: Untyped) => Untyped, Expected, 'gets a function from scopes()'>
        : Kind extends 'param'
          ? Unless<
              OutputField<Output, Field>,
              Expected,
              `can't take the field ${Quoted<Field>} as its schema gives it`
            >
          : Kind extends 'nested'
            ? [Lookup<Services, Target>] extends [never]
              ? Unregistered<Target>
              : NestedProblem<
                  Target,
                  Gives<Services, Lookup<Services, Target>, unknown>,
                  OutputField<Output, Field>,
                  Expected
                >
            : never;

type DepProblem<Services, Dep, Expected, Output> =
  IsUntyped<Dep> extends true
    ? never
    : Dep extends Marker
      ? MarkerProblem<Services, Dep['~marker'], Dep['~target'], Dep['~field'], Expected, Output>
      : Dep extends Definition
        ? | InstanceProblem<Services, Dep, Dep, Expected>
          | `has an inline definition that ${EntryProblem<Services, Dep>}`
        : InstanceProblem<Services, Dep, Lookup<Services, Dep>, Expected>;

type AtArgument<Problem, Index> = Problem extends string ? `${Problem} (argument ${Ordinal<Index>})` : never;
type AtDep<Problem, Name> = Problem extends string ? `${Problem} (dep ${Quoted<Name>})` : never;

type RequiredKeys<T> = { [Name in keyof T]-?: Empty extends Pick<T, Name> ? never : Name }[keyof T];

type DepsProblem<Services, Deps, Args extends readonly unknown[], Output> = Deps extends readonly unknown[]
  ? {
      [Index in keyof Deps]: AtArgument<
        DepProblem<Services, Deps[Index], ArgumentAt<Args, Index, unknown>, Output>,
        Index
      >;
    }[number]
  : RecordProblem<Services, Deps, NonNullable<ArgumentAt<Args, '0', unknown>>, Output>;

type RecordProblem<Services, Deps, Argument, Output> =
  | {
      [Name in keyof Deps]: AtDep<
        DepProblem<Services, Deps[Name], Get<Argument, Name, unknown>, Output>,
        Name
      >;
    }[keyof Deps]
  | (IsUntyped<Argument> extends true
      ? never
      : `has too few deps: nothing gives ${Quoted<Exclude<RequiredKeys<Argument>, keyof Deps>>}`);

type TooFew<Index> = `has too few deps: nothing gives argument ${Ordinal<Index>}`;
type IfRequired<Args, Index extends string, Problem> = Args extends Record<Index, unknown> ? Problem : never;
type WrongOutput = "can't take its schema's output";

type RefTargets<Entry> =
  IsUntyped<Entry> extends true
    ? never
    : Entry extends AnySelector
      ? RefTargets<BranchesOf<Entry>>
      : Detail<Entry, 'ref'>;

/** Whether a parameter has methods and some other entry would fit it, which params seldom do. */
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
type IsForgottenDep<Services, Self, Source, Parameter> = Source extends 'bound'
  ? false
  : [Source, Exclude<Self, RefTargets<Services[keyof Services]>>] extends ['nobody', infer Unbindable]
    ? [Unbindable] extends [never]
      ? IsService<Services, Self, Parameter>
      : true
    : IsService<Services, Self, Parameter>;

/** Checks the parameters that follow the deps: `Next` is the index of the first, `Beyond` of the second. */
type RestProblem<
  Services,
  Self,
  Source,
  Args extends readonly unknown[],
  Next extends string,
  Beyond extends string,
> =
  Args extends Record<Beyond, unknown>
    ? TooFew<Next>
    : Source extends readonly [infer Output]
      ? Unless<Output, ArgumentAt<Args, Next, unknown>, WrongOutput>
      : Args extends Record<Next, unknown>
        ? true extends IsForgottenDep<Services, Self, Source, Args[Next]>
          ? TooFew<Next>
          : never
        : never;

type Count<List extends readonly unknown[]> = `${List['length']}`;

/** Decorators may fill any number of parameters, so the output may go to any one of them. */
type UnstatedDepsProblem<Args extends readonly unknown[], Source> = Source extends readonly [infer Output]
  ? Args extends readonly []
    ? never
    : Unless<Output, Args[number], WrongOutput>
  : never;

type SignatureProblem<Services, Self, Deps, Source, Args extends readonly unknown[]> = Deps extends undefined
  ? UnstatedDepsProblem<Args, Source>
  : number extends Positions<Deps>['length']
    ? never
    : | DepsProblem<Services, Deps, Args, Source extends readonly [infer Output] ? Output : Untyped>
      | (ReadsFields<Deps> extends true
          ? IfRequired<Args, Count<Positions<Deps>>, TooFew<Count<Positions<Deps>>>>
          : RestProblem<
              Services,
              Self,
              Source,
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

type PartsProblem<Services, Parts, Noun extends string> = unknown extends Parts
  ? never
  : {
      [Name in keyof Parts]: `has a ${Noun} ${Quoted<Name>} that ${EntryProblem<Services, Parts[Name]>}`;
    }[keyof Parts];

type SelectorProblem<Services, Select extends AnySelector> =
  | PartsProblem<Services, Select['~cases'], 'case'>
  | `has a fallback that ${EntryProblem<Services, Exclude<Detail<Select, 'fallback'>, undefined>>}`;

type DetailsProblem<Services, Self, Details> = Details extends Wiring
  ? | WiringProblem<Services, Self, Details>
    | PartsProblem<Services, Get<Details, 'named', unknown>, 'constructor'>
  : Details extends { readonly ref: infer Key }
    ? [Lookup<Services, Key>] extends [never]
      ? Unregistered<Key>
      : never
    : never;

/** What is wrong with an entry, as the rest of a sentence. `Self` is its key, if it has one of its own. */
export type EntryProblem<Services, Entry, Self = never> = (
  IsUntyped<Entry> extends true
    ? never
    : Entry extends AnySelector
      ? SelectorProblem<Services, Entry>
      : Entry extends Definition
        ? DetailsProblem<Services, Self, Entry['~details']>
        : IsClass<Entry> extends true
          ? DetailsProblem<Services, Self, Get<Provided<Entry>, '~details'>>
          : 'is not a class or a definition: use value() or factory()'
) extends infer Problem extends string
  ? Problem
  : never;

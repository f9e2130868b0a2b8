// Whether each dep suits the parameter it goes to. Problems are sentences, and `never` means none.
import type {
  AnyClass,
  AnyFunction,
  ArgumentAt,
  Flatten,
  Get,
  IsUntyped,
  Primitive,
  RequiredKeys,
  Untyped,
} from './basics.js';
import type { Accepts, Gives, NeedsParams } from './calls.js';
import type { AnySelector, Definition, Marker } from './forms.js';
import type { FieldAt, Injected, InstanceAt, WrongName } from './injected.js';
import type { Detail, Lookup } from './lookup.js';
import type { FixedValues } from './options.js';
import type { EntryProblem } from './problems.js';
import type { Ordinal, Quoted, Unless, Unregistered } from './sentences.js';

/** Mapping a type drops its private members and its call and construct signatures. Plain data has none. */
type IsPlainData<T> = Flatten<T> extends T ? true : false;

/** `value('fast')` is typed `string`, so a `value` is accepted where a literal of its type is expected. */
type Widened<Expected, Given> = Expected extends Primitive
  ? Expected extends Given
    ? Given
    : Expected
  : Expected extends readonly unknown[]
    ? readonly Widened<Expected[number], Given extends readonly unknown[] ? Given[number] : never>[]
    : IsPlainData<Expected> extends true
      ? { [Name in keyof Expected]: Widened<Expected[Name], Get<Given, Name, never>> }
      : Expected;

export type IsAssignable<Given, Expected, Entry> = [Given] extends [Expected]
  ? true
  : [Detail<Entry, 'value', false>, Given] extends [true, Widened<Expected, Given>]
    ? true
    : false;

type InstanceProblem<Services, Dep, Entry, Expected> = [Entry] extends [never]
  ? Unregistered<Dep>
  : NeedsParams<Services, Entry> extends true
    ? `needs ${Quoted<Dep>}, which lacks params or has too few deps`
    : IsAssignable<Gives<Services, Entry>, Expected, Entry> extends true
      ? never
      : `gets the wrong type from ${Quoted<Dep>}`;

/** The params in the type that a class or factory declares for its `lazy` function. */
type PassedTo<Expected> = Expected extends (...args: infer Args) => unknown ? Args[0] : undefined;

type LazyProblem<Services, Key, Entry, Expected, Async, Passed = PassedTo<NonNullable<Expected>>> = [
  Entry,
] extends [never]
  ? Unregistered<Key>
  : AnyClass extends Expected
    ? never
    : | Unless<Passed, Accepts<Services, Entry, Passed>, `would pass the wrong params to ${Quoted<Key>}`>
      | Unless<
          (
            params?: Untyped,
          ) => Async extends true ? Promise<Gives<Services, Entry, Passed>> : Gives<Services, Entry, Passed>,
          Expected,
          `gets the wrong type from lazy ${Quoted<Key>}`
        >;

type Returning<Value, Async> = () => Async extends true ? Promise<Value> : Value;

type LazyMarkerProblem<Services, Inner extends Marker, Expected, Async> =
  | DepProblem<Services, Inner, unknown, never>
  | Unless<
      Returning<Injected<Services, Inner>, Async>,
      Expected,
      `gets the wrong type from lazy ${Inner['~marker'] extends 'optional' ? `optional ${Quoted<Inner['~target']>}` : `all of ${TagName<Inner['~target']>}`}`
    >;

type AnyLazyProblem<Services, Target, Expected, Async> = [IsUntyped<Target>, Target] extends [false, Marker]
  ? LazyMarkerProblem<Services, Target & Marker, Expected, Async>
  : LazyProblem<Services, Target, Lookup<Services, Target>, Expected, Async>;

type TagName<Tag> = Tag extends symbol ? 'a symbol tag' : `the tag ${Quoted<Tag>}`;

/** Widening a value's field must not accept the `undefined` of an absent one. */
type FieldSuits<Given, Expected, Entry> = [Extract<Given, undefined>] extends [Expected]
  ? IsAssignable<Given, Expected, Entry>
  : false;

type PathProblem<Key, Entry, Instance, Path, Expected> = [WrongName<Instance, Path>] extends [never]
  ? FieldSuits<FieldAt<Instance, Path>, Expected, Entry> extends true
    ? never
    : `gets the wrong type from a field of ${Quoted<Key>}`
  : `reads ${Quoted<WrongName<Instance, Path>>}, which is not a field on its path through ${Quoted<Key>}`;

/** What keyed `nested` injects for a field of type `Field`. One of unknown type is taken for a record. */
type NestedRecord<Field, Instance, Selects> = unknown extends Field
  ? Record<string, Instance>
  : Field extends object
    ? { [Name in keyof Field]: Instance | (Selects extends true ? Extract<Field[Name], null> : never) }
    : Extract<Field, undefined | (Selects extends true ? null : never)>;

/** What `nested` injects for a field of type `Field`. Only a selector leaves `null` as it is. */
type Nested<Field, Instance, Selects> = Field extends undefined | (Selects extends true ? null : never)
  ? Field
  : Field extends readonly unknown[]
    ? Instance[]
    : Instance;

/** Whether an entry is a selector, or leads to one by refs. */
type IsSelector<Services, Entry, Seen = never> = Entry extends AnySelector
  ? true
  : Entry extends Definition<unknown, unknown, { readonly ref: infer Key }>
    ? [Key] extends [Seen]
      ? false
      : IsSelector<Detail<Entry, 'home', Services>, Lookup<Detail<Entry, 'home', Services>, Key>, Seen | Key>
    : false;

/** A field of unknown type may hold the params of one instance, or a list of them. */
type NestedProblem<Key, Instance, Field, Expected, Selects> = unknown extends Field
  ? [Instance] extends [Expected]
    ? never
    : Unless<Instance[], Expected, `gets the wrong type from nested ${Quoted<Key>}`>
  : Unless<Nested<Field, Instance, Selects>, Expected, `gets the wrong type from nested ${Quoted<Key>}`>;

type OutputField<Output, Field> = Output extends unknown ? Get<Output, Field> : never;

type OptionalProblem<Services, Key, Expected, Entry = Lookup<Services, Key>> =
  | Unless<undefined, Expected, `must accept undefined for optional ${Quoted<Key>}`>
  | ([Entry] extends [never] ? never : InstanceProblem<Services, Key, Entry, Expected>);

/** By kind of marker. The compiler works out only the member that is asked for. */
interface MarkerProblems<Services, Target, Field, Expected, Output> {
  optional: OptionalProblem<Services, Target, Expected>;
  all: Unless<
    Injected<Services, Marker<'all', Target>>,
    Expected,
    `gets the wrong type from ${TagName<Target>}`
  >;
  'all keyed': Unless<
    Injected<Services, Marker<'all keyed', Target>>,
    Expected,
    `can't take the Map of ${TagName<Target>}`
  >;
  lazy: AnyLazyProblem<Services, Target, Expected, false>;
  'lazy async': AnyLazyProblem<Services, Target, Expected, true>;
  field:
    | InstanceProblem<Services, Target, Lookup<Services, Target>, unknown>
    | PathProblem<Target, Lookup<Services, Target>, InstanceAt<Services, Target>, Field, Expected>;
  consumer: Unless<
    FixedValues['consumer'],
    Expected,
    "can't take { key, Class } or undefined from consumer()"
  >;
  current:
    | InstanceProblem<Services, Target, Lookup<Services, Target>, unknown>
    | Unless<
        () => InstanceAt<Services, Target>,
        Expected,
        `gets the wrong type from current ${Quoted<Target>}`
      >;
  scopes: Unless<(inputs?: Untyped) => Untyped, Expected, 'gets a function from scopes()'>;
  param: Unless<
    OutputField<Output, Field>,
    Expected,
    `can't take the field ${Quoted<Field>} as its schema gives it`
  >;
  nested: [Lookup<Services, Target>] extends [never]
    ? Unregistered<Target>
    : NestedProblem<
        Target,
        Gives<Services, Lookup<Services, Target>, unknown>,
        OutputField<Output, Field>,
        Expected,
        IsSelector<Services, Lookup<Services, Target>>
      >;
  'nested keyed': [Lookup<Services, Target>] extends [never]
    ? Unregistered<Target>
    : Unless<
        NestedRecord<
          OutputField<Output, Field>,
          Gives<Services, Lookup<Services, Target>, unknown>,
          IsSelector<Services, Lookup<Services, Target>>
        >,
        Expected,
        `can't take the record of nested ${Quoted<Target>}`
      >;
}

export type DepProblem<Services, Dep, Expected, Output> =
  IsUntyped<Dep> extends true
    ? never
    : Dep extends Marker
      ? Get<MarkerProblems<Services, Dep['~target'], Dep['~field'], Expected, Output>, Dep['~marker'], never>
      : Dep extends Definition
        ? | InstanceProblem<Services, Dep, Dep, Expected>
          | `has an inline definition that ${EntryProblem<Services, Dep>}`
        : InstanceProblem<Services, Dep, Lookup<Services, Dep>, Expected>;

type AtArgument<Problem, Index> = Problem extends string ? `${Problem} (argument ${Ordinal<Index>})` : never;
type AtDep<Problem, Name> = Problem extends string ? `${Problem} (dep ${Quoted<Name>})` : never;

export type DepsProblem<
  Services,
  Deps,
  Args extends readonly unknown[],
  Output,
> = Deps extends readonly unknown[]
  ? {
      [Index in keyof Deps]: AtArgument<
        DepProblem<Services, Deps[Index], ArgumentAt<Args, Index, unknown>, Output>,
        Index
      >;
    }[number]
  : RecordProblem<Services, Deps, NonNullable<ArgumentAt<Args, '0', unknown>>, Output>;

type RecordProblem<Services, Deps, Argument, Output> = [IsUntyped<Argument>, Argument] extends [
  false,
  Primitive | readonly unknown[] | AnyFunction,
]
  ? 'has a record of deps, but its first argument is not a record'
  : FieldsProblem<Services, Deps, Argument, Output>;

type FieldsProblem<Services, Deps, Argument, Output> =
  | {
      [Name in keyof Deps]: AtDep<
        DepProblem<Services, Deps[Name], Get<Argument, Name, unknown>, Output>,
        Name
      >;
    }[keyof Deps]
  | (IsUntyped<Argument> extends true
      ? never
      : `has too few deps: nothing gives ${Quoted<Exclude<RequiredKeys<Argument>, keyof Deps>>}`);

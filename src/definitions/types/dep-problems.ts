// Whether each dep suits the parameter it goes to. Problems are sentences, and `never` means none.
import type { AnyFunction, ArgumentAt, Empty, Get, IsUntyped, Primitive, Untyped } from './basics.js';
import type { Accepts, Gives, GivesForTag, NeedsParams } from './calls.js';
import type { Definition, Marker } from './forms.js';
import type { Detail, Lookup } from './lookup.js';
import type { EntryProblem } from './problems.js';

export type Quoted<Key> = Key extends string | number
  ? `'${Key}'`
  : Key extends symbol
    ? 'a symbol key'
    : Key extends Definition
      ? 'an inline definition'
      : 'a class key';

/** Messages count arguments from 1. */
export type Ordinal<Index, Counted extends unknown[] = []> = Index extends `${Counted['length']}`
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
export type Unregistered<Key> = Key extends string | symbol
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

export type Unless<Given, Expected, Message> = [Given] extends [Expected] ? never : Message;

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

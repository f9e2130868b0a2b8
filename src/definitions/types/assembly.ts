// Joins registries and plugins into one `Services` type, and turns their problems into compile errors.
import type {
  AnyFunction,
  ArgumentsOf,
  Get,
  Intersect,
  IsUntyped,
  KeysOf,
  Primitive,
  ResultOf,
  Untyped,
} from './basics.js';
import type { Gives } from './calls.js';
import type { Fits, Quoted } from './dep-problems.js';
import type { AnySelector, Definition, Plugin, Selector } from './forms.js';
import type { DefinitionOf, Lookup } from './lookup.js';
import type { EntryProblem, WiringProblem } from './problems.js';
import type { Wiring } from './provided.js';

/** One part of every plugin, joined. A plugin typed only as `Plugin` adds nothing. */
type FromPlugins<Each, Part> = Intersect<
  Each extends Plugin ? (unknown extends Get<Each, Part> ? never : Get<Each, Part>) : never
>;

type WithCases<Entry, Added> = unknown extends Added
  ? Entry
  : Entry extends AnySelector
    ? Selector<Merged<Entry['~cases'] & Added, unknown>, Entry['~by'], Entry['~details']>
    : Entry;

type Merged<Entries, Cases> = Entries extends unknown
  ? { -readonly [Key in keyof Entries]: WithCases<Entries[Key], Get<Cases, Key, unknown>> }
  : never;

/** The `Services` of a container. A replacement or a wrap keeps the type of the entry it stands for. */
export type Assembled<Registries, Plugins> =
  IsUntyped<Registries> extends true
    ? Untyped
    : Merged<
        (Registries extends readonly unknown[] ? Intersect<Registries[number]> : Registries) &
          FromPlugins<Plugins, '~provides'>,
        FromPlugins<Plugins, '~newCases'>
      >;

type About<Key, Problem> = Problem extends string ? `${Quoted<Key>} ${Problem}` : never;

type RegistryProblems<Services, Entries> = {
  [Key in keyof Entries]: About<Key, EntryProblem<Services, Entries[Key], Key>>;
};

type AnyOf<Problems> = Problems[keyof Problems];

/**
 * The type to hold `Entries` to: themselves, or else an object with a sentence in place of each faulty
 * entry, so that the compiler points at that entry and prints the sentence.
 */
type Verdict<Entries, Problems> = [AnyOf<Problems>] extends [never]
  ? Entries
  : { [Key in keyof Problems as [Problems[Key]] extends [never] ? never : Key]: Problems[Key] } & {
      [key: string | symbol]: Untyped;
    };

export type CheckedRegistries<Services, Registries> =
  IsUntyped<Registries> extends true
    ? Registries
    : Registries extends readonly unknown[]
      ? { [Index in keyof Registries]: CheckedRegistries<Services, Registries[Index]> }
      : Verdict<Registries, RegistryProblems<Services, Registries>>;

/** Mapping an object type drops its private members, which no fake could have. */
type PublicMembers<T> = T extends AnyFunction | Primitive ? T : { [Name in keyof T]: T[Name] };

/** A fake for a selector needs only what all its cases have, which is all that its dependents can use. */
type Shared<T> = [Extract<T, AnyFunction | Primitive>] extends [never] ? Pick<T, keyof T> : PublicMembers<T>;

type Losing<Names> = [Names] extends [never]
  ? 'would lose some of its public members'
  : `would lose some of its public members, such as '${Names & string}'`;

type Original<Services, Key> = Gives<Services, Lookup<Services, Key>, unknown>;

type StandInProblem<Services, Key, Entry, Instance> = [Lookup<Services, Key>] extends [never]
  ? 'is not registered'
  : unknown extends Original<Services, Key>
    ? never
    : Fits<Instance, Shared<Original<Services, Key>>, Entry> extends true
      ? never
      : Losing<Exclude<keyof Shared<Original<Services, Key>>, keyof Instance | symbol | number>>;

type ReplacementProblems<Services, Entries> = {
  [Key in keyof Entries]: About<
    Key,
    | EntryProblem<Services, Entries[Key]>
    | StandInProblem<Services, Key, Entries[Key], Gives<Services, DefinitionOf<Entries[Key]>, unknown>>
  >;
};

export type CheckedReplacements<Services, Entries> = true extends IsUntyped<Services> | IsUntyped<Entries>
  ? Entries
  : Verdict<Entries, ReplacementProblems<Services, Entries>>;

type InnerProblem<Services, Key, Fn> =
  ArgumentsOf<Fn> extends readonly [infer Inner, ...unknown[]]
    ? [Original<Services, Key>] extends [Inner]
      ? never
      : 'has a wrap that expects another type'
    : never;

/** A wrapping factory's deps follow the inner instance. */
type WrapDepsProblem<Services, Wired extends Wiring> =
  ArgumentsOf<Wired['target']> extends readonly [unknown, ...infer Rest]
    ? WiringProblem<
        Services,
        never,
        { target: (...args: Rest) => unknown; deps: Wired['deps']; params: Wired['params'] }
      >
    : never;

type WrapProblem<Services, Key, Wrap> =
  Wrap extends Definition<infer Result, unknown, infer Wired extends Wiring>
    ? | WrapProblem<Services, Key, (...args: ArgumentsOf<Wired['target']>) => Result>
      | `has a wrap that ${WrapDepsProblem<Services, Wired> & string}`
    : Wrap extends AnyFunction
      ? InnerProblem<Services, Key, Wrap> | StandInProblem<Services, Key, Wrap, ResultOf<Wrap>>
      : never;

type CasesProblem<Services, Key, Cases> =
  Key extends KeysOf<Services>
    ? Services[Key] extends AnySelector
      ? EntryProblem<Services, Selector<Cases>>
      : 'is not a select, so it takes no cases'
    : 'is not registered';

type PluginProblem<Services, Each> =
  Each extends Plugin<infer Provides, infer Replaces, infer Cases, infer Wrap>
    ? | AnyOf<RegistryProblems<Services, Provides>>
      | AnyOf<ReplacementProblems<Services, Replaces>>
      | AnyOf<{ [Key in keyof Cases]: About<Key, CasesProblem<Services, Key, Cases[Key]>> }>
      | AnyOf<{ [Key in keyof Wrap]: About<Key, WrapProblem<Services, Key, Wrap[Key]>> }>
    : never;

/** Each plugin, or in its place the sentences that say what is wrong with it. */
export type CheckedPlugins<Services, Plugins> =
  string extends KeysOf<Services>
    ? Plugins
    : {
        [Index in keyof Plugins]: IsUntyped<Plugins[Index]> extends true
          ? Plugins[Index]
          : [PluginProblem<Services, Plugins[Index]>] extends [never]
            ? Plugins[Index]
            : PluginProblem<Services, Plugins[Index]>;
      };

// Joins registries and plugins into one `Services` type, and turns their problems into compile errors.
import type {
  AnyClass,
  AnyFunction,
  ArgumentsOf,
  Get,
  Intersect,
  IsOpen,
  IsUntyped,
  KeysOf,
  Present,
  Primitive,
  ResultOf,
  Untyped,
} from './basics.js';
import type { Gives } from './calls.js';
import type { IsAssignable } from './dep-problems.js';
import type { AnySelector, Definition, Plugin, Selector } from './forms.js';
import type { DefinitionOf, Keyless, Lookup } from './lookup.js';
import type { EntryProblem, WiringProblem } from './problems.js';
import type { Wiring } from './provided.js';
import type { Quoted } from './sentences.js';
import type { IsStrict, StrictProblem } from './strict.js';

/** One section of every plugin, as a union. A plugin typed only as `Plugin` adds nothing. */
type FromPlugins<Each, Section> = Each extends Plugin
  ? unknown extends Get<Each, Section>
    ? never
    : Get<Each, Section>
  : never;

type WithCases<Entry, Added> = unknown extends Added
  ? Entry
  : Entry extends AnySelector
    ? Selector<Merged<Entry['~cases'] & Added, unknown>, Entry['~by'], Entry['~details']>
    : Entry;

/** An optional entry is treated as present. If it is absent, creating the container reports that. */
type Merged<Entries, Cases> = Entries extends unknown
  ? {
      -readonly [Key in keyof Entries]-?: WithCases<
        Exclude<Entries[Key], undefined>,
        Get<Cases, Key, unknown>
      >;
    }
  : never;

export type KeysOnly<Each> = Each extends unknown ? { [Key in keyof Each]: unknown } : never;

export type NamedOnly<Each> = Each extends unknown
  ? string extends keyof Each
    ? { [Key in keyof Each as IsOpen<Key> extends true ? never : Key]: Each[Key] }
    : Each
  : never;

/** Unlike `Get`, this doesn't recompute `keyof` for each key, which would be quadratic. */
type EntryIn<Each, Key> = Each extends unknown ? (Key extends KeysOf<Each> ? Each[Key] : never) : never;

/**
 * Joins a union of registries. A duplicate key fails at creation, so two types with the same key are taken as
 * alternatives. An entry that one registry names wins over another's index signature.
 */
type Joined<Each, Keys = Intersect<KeysOnly<Each>>, Named = NamedOnly<Each>> = {
  [Key in keyof Keys]: EntryIn<Key extends KeysOf<Named> ? Named : Each, Key>;
};

type ClassOrDefinition = AnyClass | Definition;

/** The items of a list are registries, and entries without a key. */
type Listed<Items> =
  IsUntyped<Items> extends true
    ? Joined<Items>
    : [Extract<Items, ClassOrDefinition>] extends [never]
      ? Joined<Items>
      : Joined<Exclude<Items, ClassOrDefinition>> & Record<Keyless, Extract<Items, ClassOrDefinition>>;

/** The `Services` of a container. A replacement or a wrap keeps the type of the original entry. */
export type Assembled<Registries, Plugins> =
  IsUntyped<Registries> extends true
    ? Untyped
    : Merged<
        (Registries extends readonly unknown[] ? Listed<Registries[number]> : Registries) &
          Joined<FromPlugins<Plugins, '~provides'>>,
        Intersect<FromPlugins<Plugins, '~newCases'>>
      >;

type About<Key, Problem> = Problem extends string ? `${Quoted<Key>} ${Problem}` : never;

type RegistryProblems<Services, Entries> = {
  [Key in keyof Entries]: About<Key, EntryProblem<Services, Present<Entries, Key>, Key>>;
};

/** What `strict` refuses, and keys that shadow `Inputs`, which are the keys of the parent's inputs. */
type RuleProblems<Entries, Strict, Inputs> = {
  [Key in keyof Entries]: About<
    Key,
    | IfStrict<Strict, Present<Entries, Key>>
    | (Key extends Inputs ? "is an input of the parent, which a child can't shadow" : never)
  >;
};

type IfStrict<Strict, Entry> = IsStrict<Strict> extends true ? StrictProblem<Entry> : never;

type AnyOf<Problems> = Exclude<Problems[keyof Problems], undefined>;

/** Any one member of a union: inference from overloads takes the last. */
type OneOf<Union> =
  Intersect<Union extends unknown ? () => Union : never> extends () => infer One ? One : never;

/** For a registry written in the call: each faulty entry must equal its message, so the compiler points at it. */
type AtEachEntry<Problems> = {
  [Key in keyof Problems as [Problems[Key]] extends [undefined] ? never : Key]: Problems[Key];
};

/**
 * For a registry written elsewhere: the compiler names a missing property first, so one message becomes the
 * name of a required property. With two missing, the compiler would print both types before the names.
 */
type AsMissingProperty<Problems> = { [Sentence in OneOf<AnyOf<Problems>> & string]: never };

/** The compiler repeats its message for a part of an intersection, so this flattens the parts. */
type Refusal<Members> = { [Key in keyof Members]: Members[Key] } & {};

/** The type that `Entries` must satisfy: themselves, or else one that makes the compiler print what is wrong. */
type Verdict<Entries, Problems> = [AnyOf<Problems>] extends [never]
  ? Entries
  : Refusal<AsMissingProperty<Problems> & AtEachEntry<Problems> & { [key: string | symbol]: Untyped }>;

type NoRegistry = 'a registry is an object from keys to classes or definitions';

/** The type that an entry without a key must satisfy: its own, or else the messages for its problems. */
type LoneVerdict<Entry, Subject extends string, Problem> = [Problem] extends [never]
  ? Entry
  : `${Subject} ${Problem & string}`;

type CheckedKeyless<Services, Entry, Strict> = LoneVerdict<
  Entry,
  'this entry',
  EntryProblem<Services, Entry> | IfStrict<Strict, Entry>
>;

/** `RuleProblems` are reported first, and aren't computed for a container that is neither strict nor a child. */
type ProblemsUnderRules<Services, Entries, Strict, Inputs> = [IsStrict<Strict>, Inputs] extends [false, never]
  ? RegistryProblems<Services, Entries>
  : [AnyOf<RuleProblems<Entries, Strict, Inputs>>] extends [never]
    ? RegistryProblems<Services, Entries>
    : RuleProblems<Entries, Strict, Inputs>;

type CheckedItem<Services, Item, Strict, Inputs> =
  IsUntyped<Item> extends true
    ? Item
    : Item extends ClassOrDefinition
      ? CheckedKeyless<Services, Item, Strict>
      : CheckedRegistries<Services, Item, Strict, Inputs>;

export type CheckedRegistries<Services, Registries, Strict, Inputs = never> =
  IsUntyped<Registries> extends true
    ? Registries
    : Registries extends readonly unknown[]
      ? { [Index in keyof Registries]: CheckedItem<Services, Registries[Index], Strict, Inputs> }
      : Registries extends ClassOrDefinition | Plugin
        ? NoRegistry
        : Verdict<Registries, ProblemsUnderRules<Services, Registries, Strict, Inputs>>;

/** What `build` takes. `Problem` is one that the call adds, such as a lack of params. */
export type CheckedBuild<Services, Entry, Problem = never> =
  IsUntyped<Services> extends true
    ? Entry
    : [EntryProblem<Services, Entry>] extends [never]
      ? LoneVerdict<Entry, 'what is built', Problem>
      : LoneVerdict<Entry, 'what is built', EntryProblem<Services, Entry>>;

/** Mapping an object type drops its private members, which no fake could have. */
type PublicMembers<T> = T extends AnyFunction | Primitive ? T : { [Name in keyof T]: T[Name] };

/** A fake for a selector needs only what all its cases have, which is all that its dependents can use. */
type Shared<T> = [Extract<T, AnyFunction | Primitive | null | undefined>] extends [never]
  ? Pick<T, keyof T>
  : PublicMembers<T>;

type Losing<Names> = [Names] extends [never]
  ? 'would lose some of its public members'
  : `would lose some of its public members, such as '${Names & string}'`;

type Original<Services, Key> = Gives<Services, Lookup<Services, Key>, unknown>;

type StandInProblem<Services, Key, Entry, Instance> = [Lookup<Services, Key>] extends [never]
  ? 'is not registered'
  : unknown extends Original<Services, Key>
    ? never
    : IsAssignable<Instance, Shared<Original<Services, Key>>, Entry> extends true
      ? never
      : Losing<Exclude<keyof Shared<Original<Services, Key>>, keyof Instance | symbol | number>>;

type ReplacementProblem<Services, Key, Entry> = Entry extends unknown
  ? | EntryProblem<Services, Entry>
    | StandInProblem<Services, Key, Entry, Gives<Services, DefinitionOf<Entry>, unknown>>
  : never;

/** The keys of a `Registry` are left to the check at creation. */
type ReplacementProblems<Services, Entries> = {
  [Key in keyof Entries]: IsOpen<Key> extends true
    ? never
    : About<Key, ReplacementProblem<Services, Key, Present<Entries, Key>>>;
};

export type CheckedReplacements<Services, Entries> = true extends IsUntyped<Services> | IsUntyped<Entries>
  ? Entries
  : Entries extends readonly unknown[]
    ? { [Index in keyof Entries]: CheckedReplacement<Services, Entries[Index]> }
    : Verdict<Entries, ReplacementProblems<Services, Entries>>;

/** An entry's `as` isn't in its type, so an entry without a key can't be compared with the one it replaces. */
type CheckedReplacement<Services, Item> = Item extends ClassOrDefinition
  ? CheckedKeyless<Services, Item, false>
  : CheckedReplacements<Services, Item>;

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

/** The type that each plugin must satisfy: its own, or else the messages for its problems. */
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

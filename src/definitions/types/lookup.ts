// From a key or a tag to the entries of `Services`, which is a registry's type or a plain interface.
import type { AnyClass, Get, InstanceOf, IsClass, IsUntyped, KeysOf, Sealed, Untyped } from './basics.js';
import type { AnySelector, Definition, Selector } from './forms.js';
import type { Provided, Unbound } from './provided.js';

/** In a plain interface, an entry that is neither a definition nor a class is the instance's own type. */
export type DefinitionOf<Entry> =
  IsUntyped<Entry> extends true
    ? Definition<Untyped>
    : [Entry] extends [Definition]
      ? Entry
      : [IsClass<Entry>] extends [true]
        ? Provided<Entry>
        : [Extract<Entry, Definition>] extends [never]
          ? Definition<Entry>
          : EitherForm<Entry>;

/** As in `isTest ? FakeMailer : provide(Mailer)`. The entries of a `Registry` could be anything. */
type EitherForm<Entry> = AnyClass extends Entry
  ? Definition<Untyped>
  : Entry extends Definition
    ? Entry
    : Provided<Entry>;

/** Where `Services` keeps its entries without a key, as a union. No real key is a number, so this can't clash. */
export type Keyless = -1;

export type Detail<Entry, Name, Missing = never> = Entry extends Definition
  ? Get<Entry['~details'], Name, Missing>
  : Missing;

/** A selector's cases and its fallback, as a union. */
export type BranchesOf<Select extends AnySelector> = Exclude<
  Select['~cases'][keyof Select['~cases']] | Detail<Select, 'fallback'>,
  undefined
>;

type Alias<Key> = Definition<unknown, unknown, { readonly ref: Key; readonly bound: undefined }>;

/** A branch that is an alias has its target's constructors. `Seen` stops a loop of them. */
type BranchNames<Services, Branch, Seen> =
  Branch extends Alias<infer Key>
    ? Key extends Seen
      ? never
      : ConstructorNames<Services, Get<Services, Key, unknown>, Seen | Key>
    : ConstructorNames<Services, Branch, Seen>;

/** Puts each branch's names in a parameter, so that inferring one parameter intersects them. */
type SharedNames<Services, Branch, Seen> = (
  Branch extends unknown ? (names: BranchNames<Services, Branch, Seen>) => void : never
) extends (names: infer Shared) => void
  ? Shared & string
  : never;

type ConstructorNames<Services, Entry, Seen = never> =
  IsUntyped<Entry> extends true
    ? never
    : Entry extends AnySelector
      ? SharedNames<Services, BranchesOf<Entry>, Seen>
      : keyof Detail<DefinitionOf<Entry>, 'named', unknown>;

type NamedEntry<Entry, Name> =
  IsUntyped<Entry> extends true
    ? Entry
    : Entry extends AnySelector
      ? Selector<
          { [Case in keyof Entry['~cases']]: NamedEntry<Entry['~cases'][Case], Name> },
          Entry['~by'],
          {
            default: Detail<Entry, 'default', undefined>;
            bound: Detail<Entry, 'bound', undefined>;
            fallback: NamedEntry<Detail<Entry, 'fallback'>, Name>;
          }
        >
      : Entry extends Alias<infer Key extends string>
        ? Alias<`${Key}.${Name & string}`>
        : Get<Detail<DefinitionOf<Entry>, 'named', unknown>, Name>;

type DottedPairs<Key, Entry, Name> = Name extends string
  ? [key: `${Key & string}.${Name}`, entry: NamedEntry<Entry, Name>]
  : never;

type AllDottedPairs<Services> = {
  [Key in keyof Services]-?: DottedPairs<Key, Services[Key], ConstructorNames<Services, Services[Key]>>;
}[keyof Services];

/** The keys that named constructors add, such as `'color.fromHex'`. */
type Dotted<Services> = {
  [Pair in AllDottedPairs<Services> as Get<Pair, '0'> & string]: Get<Pair, '1'>;
};

/** Every key but the classes. */
export type NameIn<Services> =
  IsUntyped<Services> extends true
    ? string | symbol
    : Extract<KeysOf<Services> | KeysOf<Dotted<Services>>, string | symbol>;

/** The definition under a key, or `never`. */
export type Lookup<Services, Key> = Sealed<Find<Services, Key>>;

/** The params that the refs among `Entry` bind on a key. */
type ParamsBoundOn<Key, Entry> =
  IsUntyped<Entry> extends true
    ? never
    : Entry extends Definition<unknown, unknown, { readonly ref: Key; readonly bound: infer BoundParams }>
      ? BoundParams
      : never;

/** A singleton or scoped entry with no schema needs no params once a ref has bound those that it lacks. */
type Completed<Services, Key, Entry> =
  Entry extends Definition<unknown, unknown, { readonly params: 'nobody' | 'bound only' }>
    ? undefined extends Entry['~params']
      ? Entry
      : undefined extends Unbound<Entry['~params'], ParamsBoundOn<Key, Services[keyof Services]>>
        ? Definition<Entry['~result'], undefined, Entry['~details']>
        : Entry
    : Entry;

type Find<Services, Key> =
  IsUntyped<Key> extends true
    ? Definition<Untyped>
    : Key extends string | symbol
      ? Key extends KeysOf<Services>
        ? Completed<Services, Key, DefinitionOf<Services[Key]>>
        : Key extends KeysOf<Dotted<Services>>
          ? Get<Dotted<Services>, Key>
          : never
      : Key extends AnyClass
        ? Definition<InstanceOf<Key>>
        : never;

/** A selector's branches may have tags of their own. */
export type WithBranches<Entry> =
  IsUntyped<Entry> extends true
    ? Entry
    : Entry extends AnySelector
      ? Entry | WithBranches<BranchesOf<Entry>>
      : Entry;

type Taggable<Services> = Sealed<WithBranches<Services[keyof Services]>>;

export type TagIn<Services> = Extract<Detail<Taggable<Services>, 'tags'>, string>;

/** The entries that have a tag, as a union. */
export type Tagged<Services, Tag, Entry = Taggable<Services>> = Entry extends Definition
  ? [Tag & Detail<Entry, 'tags'>] extends [never]
    ? never
    : Entry
  : never;

type DeclaredInputs<Services> = {
  -readonly [
    Key in keyof Services as [Detail<Services[Key], 'input'>] extends [never] ? never : Key
  ]?: Detail<Services[Key], 'input'>;
};

/** What `createScope` takes. Each is optional, since a nested scope inherits them. `Raw` ones take anything. */
export type Inputs<Services, Raw> = string extends keyof Services
  ? object
  : [keyof DeclaredInputs<Services>] extends [never]
    ? { [key: string]: never }
    : { [Key in keyof DeclaredInputs<Services>]: Key extends Raw ? unknown : DeclaredInputs<Services>[Key] };

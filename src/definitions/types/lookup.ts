// From a key or a tag to the entries of `Services`, which is a registry's type or a plain interface.
import type { AnyClass, Get, InstanceOf, IsClass, IsUntyped, KeysOf, Sealed, Untyped } from './basics.js';
import type { AnySelector, Definition, Selector } from './forms.js';
import type { Provided } from './provided.js';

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
          : Definition<Untyped>;

export type Detail<Entry, Name, Missing = never> = Entry extends Definition
  ? Get<Entry['~details'], Name, Missing>
  : Missing;

/** A selector's cases and its fallback, as a union. */
export type BranchesOf<Select extends AnySelector> =
  Select['~cases'][keyof Select['~cases']] | Exclude<Detail<Select, 'fallback'>, undefined>;

/** Puts each branch's names in a parameter, so that inferring one parameter intersects them. */
type SharedNames<Branch> = (
  Branch extends unknown ? (names: ConstructorNames<Branch>) => void : never
) extends (names: infer Shared) => void
  ? Shared & string
  : never;

type ConstructorNames<Entry> =
  IsUntyped<Entry> extends true
    ? never
    : Entry extends AnySelector
      ? SharedNames<BranchesOf<Entry>>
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
            fallback: NamedEntry<Detail<Entry, 'fallback'>, Name>;
          }
        >
      : Get<Detail<DefinitionOf<Entry>, 'named', unknown>, Name>;

type DottedPairs<Key, Entry, Name = ConstructorNames<Entry>> = Name extends string
  ? [key: `${Key & string}.${Name}`, entry: NamedEntry<Entry, Name>]
  : never;

type AllDottedPairs<Services> = {
  [Key in keyof Services]-?: DottedPairs<Key, Services[Key]>;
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

/** The definition that a key stands for, or `never`. */
export type Lookup<Services, Key> = Sealed<Find<Services, Key>>;

type Find<Services, Key> =
  IsUntyped<Key> extends true
    ? Definition<Untyped>
    : Key extends string | symbol
      ? Key extends KeysOf<Services>
        ? DefinitionOf<Services[Key]>
        : Key extends KeysOf<Dotted<Services>>
          ? Get<Dotted<Services>, Key>
          : never
      : Key extends AnyClass
        ? Definition<InstanceOf<Key>>
        : never;

export type TagIn<Services> = Extract<Detail<Services[keyof Services], 'tags'>, string>;

/** The entries that have a tag, as a union. */
export type Tagged<Services, Tag, Entry = Services[keyof Services]> = Entry extends Definition
  ? [Tag & Detail<Entry, 'tags'>] extends [never]
    ? never
    : Entry
  : never;

type DeclaredInputs<Services> = {
  -readonly [
    Key in keyof Services as [Detail<Services[Key], 'input'>] extends [never] ? never : Key
  ]?: Detail<Services[Key], 'input'>;
};

/** What `createScope` takes. Each is optional, since a nested scope inherits them. */
export type Inputs<Services> = string extends keyof Services
  ? object
  : [keyof DeclaredInputs<Services>] extends [never]
    ? { [key: string]: never }
    : { [Key in keyof DeclaredInputs<Services>]: DeclaredInputs<Services>[Key] };

// The `Services` of a child container: its own entries, over those of its parent.
import type { KeysOnly, NamedOnly } from './assembly.js';
import type { Get, IsUntyped, KeysOf, Untyped } from './basics.js';
import type { AnySelector, Definition, Selector } from './forms.js';
import type { Detail, Keyless } from './lookup.js';

/**
 * An entry is wired by the container that registers it. So an entry whose type depends on other keys records
 * that container as its `home`, and its type stays the same when a child shadows those keys.
 */
type WiredBy<Parent, Entry> =
  IsUntyped<Entry> extends true
    ? Entry
    : Entry extends Definition<unknown, unknown, { readonly home: unknown }>
      ? Entry
      : Entry extends AnySelector
        ? Selector<Entry['~cases'], Entry['~by'], Entry['~details'] & { home: Parent }>
        : Entry extends Definition<unknown, unknown, { readonly ref: unknown } | { readonly from: unknown }>
          ? Definition<Entry['~result'], Entry['~params'], Entry['~details'] & { home: Parent }>
          : Entry;

type Shadowed<Parent, Own> = Exclude<KeysOf<NamedOnly<Parent>> & KeysOf<NamedOnly<Own>>, Keyless>;

/** Where nothing is shadowed the entries stay as they are, which keeps the child's type short. */
type Inherited<Parent, Own, Key> = [Shadowed<Parent, Own>] extends [never]
  ? Get<Parent, Key, never>
  : WiredBy<Parent, Get<Parent, Key, never>>;

/** An entry that one container names wins over the other's index signature. */
type EntryOfChild<Parent, Own, Key> = Key extends Keyless
  ? Get<NamedOnly<Own>, Key, never> | Inherited<NamedOnly<Parent>, Own, Key>
  : Key extends KeysOf<NamedOnly<Own>>
    ? Own[Key & keyof Own]
    : Key extends KeysOf<Parent>
      ? Inherited<Parent, Own, Key>
      : Get<Own, Key, never>;

type Layered<Parent, Own, Keys = KeysOnly<Parent> & KeysOnly<Own>> = Keys extends unknown
  ? { [Key in keyof Keys]: EntryOfChild<Parent, Own, Key> }
  : never;

export type Extended<Parent, Own> = true extends IsUntyped<Parent> | IsUntyped<Own>
  ? Untyped
  : Layered<Parent, Own>;

/** The keys of the inputs, which a child can't shadow. */
export type InputKeys<Services> =
  IsUntyped<Services> extends true
    ? never
    : {
        [Key in keyof Services]-?: IsUntyped<Services[Key]> extends true
          ? never
          : [Detail<Services[Key], 'input'>] extends [never]
            ? never
            : Key;
      }[keyof Services];

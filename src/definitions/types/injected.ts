// What a marker or a source of params gives, once the whole registry is known.
import type { AnyClass, IsOpen, Key, KeysOf, Sealed, Untyped } from './basics.js';
import type { Gives, GivesForTag } from './calls.js';
import type { Definition, Marker } from './forms.js';
import type { Keyless, Lookup, Tagged, WithBranches } from './lookup.js';

/** A key that is unknown or in a loop is reported elsewhere, so here it gives `any`. */
export type InstanceAt<Services, Target, Seen = never> = [Target] extends [Seen]
  ? Untyped
  : [Lookup<Services, Target>] extends [never]
    ? Untyped
    : Gives<Services, Lookup<Services, Target>, undefined, Seen | Target>;

/** Each member of a union that lacks the field gives `undefined`. */
type FieldIn<Owner, Name> = Owner extends unknown
  ? Name extends keyof Owner
    ? Owner[Name]
    : undefined
  : never;

/** The type of one field on a path. It is unknown if the owner's type is, or if the name isn't one of its keys. */
export type OneField<Owner, Name> = unknown extends Owner
  ? Owner
  : Name extends KeysOf<Owner>
    ? FieldIn<Owner, Name>
    : Untyped;

export type FieldAt<Owner, Path> = Path extends readonly []
  ? Owner
  : Path extends readonly [infer Name, ...infer Rest]
    ? FieldAt<OneField<Owner, Name>, Rest>
    : Untyped;

/** The first name on a path that its owner can't have, or `never`. */
export type WrongName<Owner, Path> = unknown extends Owner
  ? never
  : Path extends readonly [infer Name, ...infer Rest]
    ? IsOpen<Name> extends true
      ? never
      : [Name] extends [KeysOf<Owner>]
        ? WrongName<OneField<Owner, Name>, Rest>
        : Name
    : never;

/** An entry's `as` isn't in its type, so its key could be any class. */
type SomeClass = AnyClass & (new (...args: Untyped[]) => Untyped);

type MapKey<Name> = Name extends Keyless ? SomeClass : Name extends number ? `${Name}` : Name;

type TaggedKeys<Services, Tag> = {
  [Name in keyof Services]-?: [Tagged<Services, Tag, WithBranches<Services[Name]>>] extends [never]
    ? never
    : MapKey<Name>;
}[keyof Services];

/** By kind of marker. The compiler works out only the member that is asked for. */
interface MarkerValues<Services, Target, Path, Seen> {
  optional:
    ([Lookup<Services, Target>] extends [never] ? never : InstanceAt<Services, Target, Seen>) | undefined;
  all: GivesForTag<Services, Target, never>[];
  'all keyed': Map<TaggedKeys<Services, Target>, GivesForTag<Services, Target, never>>;
  field: FieldAt<InstanceAt<Services, Target, Seen>, Path>;
}

/** What a dep gives, for the deps whose type doesn't depend on their owner. `Seen` stops a loop of sources. */
export type Injected<Services, Dep, Seen = never> = Dep extends Marker
  ? Dep['~marker'] extends infer Kind extends keyof MarkerValues<never, never, never, never>
    ? MarkerValues<Services, Dep['~target'], Dep['~field'], Seen>[Kind]
    : Untyped
  : Dep extends Definition
    ? Gives<Services, Dep, undefined, Seen>
    : InstanceAt<Services, Dep, Seen>;

/** A `paramsFrom` that is not a record of sources. */
export type OneSource = Key | Definition | Marker;

/** The params that a `paramsFrom` gives. */
export type SourceParams<Services, From, Seen = never> = Sealed<
  From extends undefined
    ? undefined
    : From extends OneSource
      ? Injected<Services, From, Seen>
      : { -readonly [Name in keyof From]: Injected<Services, From[Name], Seen> }
>;

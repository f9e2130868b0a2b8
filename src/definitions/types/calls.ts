// What happens when a definition is resolved with some params: refs are followed and cases chosen.
import type {
  Empty,
  Flatten,
  Get,
  IsOpen,
  IsUntyped,
  Present,
  Primitive,
  RequiredKeys,
  Sealed,
  Untyped,
  Without,
} from './basics.js';
import type { AnySelector, Definition } from './forms.js';
import type { SourceParams } from './injected.js';
import type { BranchesOf, DefinitionOf, Detail, Lookup, Tagged } from './lookup.js';
import type { OptionalIfEmpty, Unbound, Wiring } from './provided.js';

/** One way that a resolve can go. `Validated` is whether the params are validated at run time. */
export interface Call<Result = unknown, Params = unknown, Validated = boolean> {
  readonly result: Result;
  readonly params: Params;
  readonly checked: Validated;
}

/** The calls that params of type `Given` may lead to, as a union. `Seen` stops a loop of refs. */
export type Calls<Services, Entry, Given, Seen = never> =
  IsUntyped<Entry> extends true
    ? Call<Untyped, unknown, true>
    : Entry extends Definition
      ? Entry['~details'] extends { readonly home: infer Home }
        ? CallsAtHome<Home, Entry, Given, never>
        : CallsAtHome<Services, Entry, Given, Seen>
      : never;

/** Here `Services` belongs to the container that registers the entry, which may be an ancestor. */
type CallsAtHome<Services, Entry extends Definition, Given, Seen> = Entry['~details'] extends {
  readonly from: infer From;
}
  ? SourcedCalls<Services, Entry, SourceParams<Services, From, Seen>, Given, Seen>
  : OwnCalls<Services, Entry, Given, Seen>;

/** The caller's params override those from `paramsFrom`, as they do bound params. */
type SourcedCalls<Services, Entry, Sourced, Given, Seen, By = FieldName<Services, Entry>> = Rebind<
  OwnCalls<Services, Entry, Overlay<Longhand<Sourced, By>, Longhand<Given, By>>, Seen>,
  Sourced,
  By
>;

/** The calls of an entry, leaving its `paramsFrom` aside. */
export type OwnCalls<Services, Entry, Given, Seen> = Entry extends AnySelector
  ? Rebind<
      SelectorCalls<Services, Entry, Given, Seen>,
      Detail<Entry, 'bound', undefined>,
      FieldName<Services, Entry>
    >
  : Entry extends Definition
    ? Entry['~details'] extends { readonly ref: infer Key; readonly bound: infer BoundParams }
      ? [Entry['~params']] extends [undefined]
        ? CachedRefCall<RefCalls<Services, Key, BoundParams, Given, Seen>, Given>
        : RefCalls<Services, Key, BoundParams, Given, Seen>
      : Call<Entry['~result'], Entry['~params'], IsValidated<Entry>>
    : never;

type IsValidated<Entry extends Definition> = [Entry['~params']] extends [undefined]
  ? true
  : Entry['~details'] extends { readonly params: Extract<Wiring['params'], string> }
    ? false
    : true;

/** A ref that leads nowhere is reported once, at the ref, and not again at each use. */
type RefCalls<Services, Key, BoundParams, Given, Seen, By = FieldName<Services, Lookup<Services, Key>>> = [
  Key,
] extends [Seen]
  ? Call<Untyped>
  : [Lookup<Services, Key>] extends [never]
    ? Call<Untyped, unknown, true>
    : Rebind<
        Calls<
          Services,
          Lookup<Services, Key>,
          Overlay<Longhand<BoundParams, By>, Longhand<Given, By>>,
          Seen | Key
        >,
        BoundParams,
        By
      >;

/**
 * A singleton or scoped ref takes no params. But if its target has no schema and still lacks required params,
 * the call keeps them, so that the mistake shows. `Given` holds those that an outer ref or selector binds.
 */
type CachedRefCall<Each, Given> = Each extends Call
  ? true extends Each['checked'] | (undefined extends Unbound<Each['params'], Given> ? true : false)
    ? Call<Each['result'], undefined, true>
    : Each
  : never;

/** The field that names the case, where an entry is a selector or leads to one by refs. Else `undefined`. */
export type FieldName<Services, Entry, Seen = never> = Entry extends AnySelector
  ? Entry['~by'] extends infer By extends string
    ? string extends By
      ? undefined
      : By
    : undefined
  : Entry extends Definition<unknown, unknown, { readonly ref: infer Key }>
    ? [Key] extends [Seen]
      ? undefined
      : FieldName<Detail<Entry, 'home', Services>, Lookup<Detail<Entry, 'home', Services>, Key>, Seen | Key>
    : undefined;

type Rebind<Each, BoundParams, By> = Each extends Call
  ? Call<
      Each['result'],
      WithShorthand<Unbound<Each['params'], Longhand<BoundParams, By>>, By>,
      Each['checked']
    >
  : never;

/** Allows the bare name of a case as the params, if no other field is required. */
type WithShorthand<Params, By> = Params extends object
  ? By extends keyof Params
    ? Params | (Empty extends Without<Params, By> ? AsPrimitive<Params[By]> : never)
    : Params
  : Params;

type AsPrimitive<Field> = unknown extends Field ? Primitive : Extract<Field, Primitive>;

/** An optional field of `Given` may be absent, and so may have the bound value. */
type OrBoundValue<Given, BoundParams> = {
  [Name in keyof Given]: Name extends RequiredKeys<Given>
    ? Given[Name]
    : Given[Name] | Get<BoundParams, Name, never>;
};

/** `BoundParams` merged with `Given`, whose fields win. */
type Overlay<BoundParams, Given> = unknown extends Given
  ? unknown
  : Given extends undefined
    ? BoundParams
    : Given extends object
      ? unknown extends BoundParams
        ? Given & Record<string, unknown>
        : BoundParams extends object
          ? Without<BoundParams, keyof Given> & OrBoundValue<Given, BoundParams>
          : Given
      : Given;

/** `'fly'` is short for `{ type: 'fly' }`. */
export type Longhand<Given, By> = unknown extends Given
  ? unknown
  : Given extends Primitive
    ? By extends string
      ? { [Name in By]: Given }
      : Given
    : Given;

type FieldOf<Given, By> = unknown extends Given ? unknown : Get<Given, By>;

type SelectorCalls<Services, Select extends AnySelector, Given, Seen> =
  FieldName<Services, Select> extends infer By extends string
    ? ChosenCalls<
        Services,
        Select,
        By,
        Overlay<Longhand<Detail<Select, 'bound', undefined>, By>, Longhand<Given, By>>,
        Seen
      >
    : Opened<Calls<Services, EachDefinition<BranchesOf<Select>>, unknown, Seen>>;

/** Distributes over `Params`, so that one case's params aren't accepted with another case's name. */
type ChosenCalls<
  Services,
  Select extends AnySelector,
  By extends string,
  Params,
  Seen,
> = Params extends unknown
  ? CaseCalls<Services, By, Params, Choose<Select, FieldOf<Params, By>>, Seen>
  : never;

type EachDefinition<Entry> = Entry extends unknown ? DefinitionOf<Entry> : never;

/** A `by` function may read params that no case declares. */
type Opened<Each> = Each extends Call
  ? Call<
      Each['result'],
      [Each['params']] extends [undefined] ? unknown : WithAnyFields<Each['params']>,
      Each['checked']
    >
  : never;

type WithAnyFields<Params> = Params extends object ? Params & Record<string, Untyped> : Params;

/** A branch, with the values of the field that lead to it. */
type Choice<Entry = unknown, Field = unknown> = readonly [entry: Entry, field: Field];

type Text<Name> = Name extends Primitive | null ? `${Name}` : never;
type Spellings<Name> =
  Text<Name> extends `${infer Value extends number | boolean}` ? Value | Text<Name> : Text<Name>;

type CasesNamed<Cases, Field, Name extends keyof Cases = keyof Cases> = Name extends unknown
  ? [Text<Field> & Text<Name>] extends [never]
    ? never
    : Present<Cases, Name>
  : never;

type Fallback<Select> = Exclude<Detail<Select, 'fallback'>, undefined>;

/** Each case under its own name: what to offer when the field is missing or wrong. */
type EveryCase<Select extends AnySelector, Name = keyof Select['~cases']> =
  | (Name extends keyof Select['~cases'] ? Choice<Present<Select['~cases'], Name>, Spellings<Name>> : never)
  | ([Fallback<Select>] extends [never] ? never : Choice<Fallback<Select>, Primitive>);

type FallbackOrNone<Select> = [Fallback<Select>] extends [never] ? 'none' : [Fallback<Select>];

/** The branches for each value of the field, and `'none'` for a value that has no branch. */
type BranchesFor<Select extends AnySelector, Field> = Field extends undefined
  ? [Detail<Select, 'default', undefined>] extends [undefined]
    ? FallbackOrNone<Select>
    : [CasesNamed<Select['~cases'], Detail<Select, 'default'>>]
  : Field extends Primitive | null
    ? IsOpen<Text<Field>> extends true
      ? [BranchesOf<Select>]
      : [CasesNamed<Select['~cases'], Field>] extends [never]
        ? FallbackOrNone<Select>
        : [CasesNamed<Select['~cases'], Field>]
    : 'none';

type Choose<Select extends AnySelector, Field> = unknown extends Field
  ? EveryCase<Select> | Choice<BranchesOf<Select>, unknown>
  : [BranchesFor<Select, Field>] extends [[infer Entry]]
    ? Choice<Entry, Field>
    : EveryCase<Select>;

type CaseCalls<Services, By extends string, Given, Chosen, Seen> = Chosen extends Choice
  ? Selected<Calls<Services, EachDefinition<Chosen[0]>, Given, Seen>, By, Chosen[1]>
  : never;

/** A case's own params, less the field, which its schema may or may not declare. */
type OtherFields<Params, By> = unknown extends Params
  ? Record<string, Untyped>
  : Params extends object
    ? Without<Params, By>
    : Params extends undefined
      ? Empty
      : never;

type WithField<Others, By extends string, Field, Optional> = Others extends unknown
  ? Optional extends true
    ? OptionalIfEmpty<Flatten<{ [Name in By]?: Field } & Others>>
    : Flatten<{ [Name in By]: Field } & Others>
  : never;

type Selected<Each, By extends string, Field> = Each extends Call
  ? Call<
      Each['result'],
      WithField<OtherFields<Each['params'], By>, By, Field, undefined extends Field ? true : false>,
      Each['checked']
    >
  : never;

type CallField<Each, Name extends keyof Call> = [Each] extends [infer Known extends Call]
  ? Known[Name]
  : never;

/** What a definition gives for params of type `Given`. */
export type Gives<Services, Entry, Given = undefined, Seen = never> = CallField<
  Calls<Services, Entry, Given, Seen>,
  'result'
>;

/** The params that a definition takes, narrowed to the cases that `Given` chooses. */
export type Takes<Services, Entry, Given> = CallField<Calls<Services, Entry, Given>, 'params'>;

export type NeedsParams<Services, Entry> = undefined extends Takes<Services, Entry, undefined> ? false : true;

/** Admits `unknown`, yet leaves the union's other members to type callbacks and offer completions. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export type Anything = {} | null | undefined;

/** `unknown`, or a record of it, such as a parsed query string. */
export type IsRawData<Given> = unknown extends Given
  ? true
  : string extends keyof Given
    ? unknown extends Given[keyof Given]
      ? true
      : false
    : false;

/** The type that `Given` must satisfy. Raw data is accepted if a schema will validate it. */
export type Accepts<Services, Entry, Given> = [
  IsRawData<Given>,
  CallField<Calls<Services, Entry, Given>, 'checked'>,
] extends [true, true]
  ? Takes<Services, Entry, Given> | Anything
  : Takes<Services, Entry, Given>;

/** The inputs for which `Given` has raw data, and which a schema will check. */
export type RawInputs<Services, Given, Key = keyof Services & keyof Given> = Key extends keyof Services &
  keyof Given
  ? [IsRawData<Given[Key]>, Detail<Services[Key], 'checked', true>] extends [true, true]
    ? Key
    : never
  : never;

/** Infers `Given` from an argument but checks the argument against `Expected`, excess fields included. */
export type Inferring<Given, Expected> = [Given] extends [never] ? Given : Sealed<Expected>;

/** Decorators can add tags that no type shows, so a tag that no entry's type has gives `Otherwise`. */
export type GivesForTag<Services, Tag, Otherwise> =
  IsUntyped<Services> extends true
    ? Untyped
    : [Tagged<Services, Tag>] extends [never]
      ? Otherwise
      : Gives<Services, Tagged<Services, Tag>>;

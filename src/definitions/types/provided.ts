// From a class or function and its options to a `Definition`: its result, its params, and the wiring
// that `problems.ts` checks once the whole registry is known.
import type {
  AnyFunction,
  ArgumentAt,
  ArgumentsOf,
  Empty,
  Flatten,
  Get,
  InstanceOf,
  Intersect,
  KeysOf,
  Or,
  ResultOf,
  Schema,
  SchemaInput,
  SchemaOutput,
  Untyped,
  Without,
} from './basics.js';
import type { Definition, Marker } from './forms.js';

/** The details of a definition that calls something. */
export interface Wiring {
  /** `undefined` where a named constructor has no static method. */
  readonly target: unknown;
  /** `undefined` for a class that states none, and so may have them from decorators. */
  readonly deps: unknown;
  /** Where the params come from: a schema, in which case this holds its output, or else who gives them. */
  readonly params: readonly [output: unknown] | 'bound' | 'bound only' | 'caller' | 'nobody';
}

export type Cached = 'singleton' | 'scoped';
type FieldMarker = Marker<'param' | 'nested' | 'nested keyed'>;

/** A record of deps is one argument. */
export type Positions<Deps> = Deps extends readonly unknown[] ? Deps : [Deps];

export type ReadsFields<Deps> = [
  Extract<Deps extends readonly unknown[] ? Deps[number] : Deps[keyof Deps], FieldMarker>,
] extends [never]
  ? false
  : true;

type FieldRead<Dep, Expected> =
  Dep extends Marker<'param', unknown, infer Field extends string>
    ? undefined extends Expected
      ? { [Name in Field]?: Expected }
      : { [Name in Field]: Expected }
    : Dep extends Marker<'nested' | 'nested keyed', unknown, infer Field extends string>
      ? { [Name in Field]?: unknown }
      : never;

type FieldsRead<Deps, Args extends readonly unknown[]> = Flatten<
  Intersect<
    Deps extends readonly unknown[]
      ? { [Index in keyof Deps]: FieldRead<Deps[Index], ArgumentAt<Args, Index, unknown>> }[number]
      : { [Name in keyof Deps]: FieldRead<Deps[Name], Get<NonNullable<Args[0]>, Name, unknown>> }[keyof Deps]
  >
>;

export type OptionalIfEmpty<Params> = Empty extends Params ? Params | undefined : Params;

/** With no deps stated, any parameter may be one that a decorator fills. */
type GuessedParams<Args extends readonly unknown[]> = Args extends readonly []
  ? undefined
  : Args extends readonly [unknown?]
    ? Args[0] | undefined
    : unknown;

/** A rest parameter may be left empty. */
type ParamsAt<Args extends readonly unknown[], Index> = Index extends keyof Args
  ? Args[Index]
  : ArgumentAt<Args, Index, never> | undefined;

/** The params as the target itself takes them. */
type TakenParams<Args extends readonly unknown[], Deps> = Deps extends undefined
  ? GuessedParams<Args>
  : number extends Positions<Deps>['length']
    ? unknown
    : ReadsFields<Deps> extends true
      ? OptionalIfEmpty<FieldsRead<Deps, Args>>
      : Args['length'] extends Positions<Deps>['length']
        ? undefined
        : ParamsAt<Args, `${Positions<Deps>['length']}`>;

/** The params that an entry takes before any are bound. */
export type RawParams<Target, Deps, S> = [S] extends [Schema]
  ? OptionalIfEmpty<SchemaInput<S>>
  : TakenParams<ArgumentsOf<Target>, Deps>;

/** The params as `key` and `when` get them. */
export type ValidParams<Target, Deps, S> = [S] extends [Schema]
  ? SchemaOutput<S>
  : TakenParams<ArgumentsOf<Target>, Deps> extends infer Params
    ? unknown extends Params
      ? Untyped
      : [Params] extends [undefined]
        ? Untyped
        : NonNullable<Params>
    : never;

type WithOptional<Params, Names> = Params extends AnyFunction | readonly unknown[]
  ? Params | undefined
  : Params extends object
    ? OptionalIfEmpty<Flatten<Without<Params, Names> & Partial<Params>>>
    : Params | undefined;

/** What is left to give once `BoundParams` is bound. */
export type Unbound<Params, BoundParams> = unknown extends BoundParams
  ? WithOptional<Params, PropertyKey>
  : [BoundParams] extends [undefined]
    ? Params
    : WithOptional<Params, KeysOf<BoundParams>>;

/**
 * A singleton or scoped entry takes no params from a caller, so a `ref` must bind any that it still lacks. With a
 * schema, creation checks that. With none, they stay in the type until `Lookup` finds the ref.
 */
type ForLifetime<Params, Lifetime, S> = [Lifetime] extends [Cached]
  ? [S] extends [Schema]
    ? undefined
    : undefined extends Params
      ? undefined
      : Params
  : Params;

type ParamsOrigin<S, BoundParams, Lifetime> = [S] extends [Schema]
  ? [SchemaOutput<S>]
  : [BoundParams] extends [undefined]
    ? [Lifetime] extends [Cached]
      ? 'nobody'
      : 'caller'
    : [Lifetime] extends [Cached]
      ? 'bound only'
      : 'bound';

/**
 * The conditional keeps this alias's name out of the result, where users' declaration files would
 * need to import it.
 */
export type Built<Result, Target, Deps, S, BoundParams, Lifetime, Tags = never, Named = unknown> = [
  Target,
] extends [unknown]
  ? Definition<
      Result,
      ForLifetime<Unbound<RawParams<Target, Deps, S>, BoundParams>, Lifetime, S>,
      { target: Target; deps: Deps; params: ParamsOrigin<S, BoundParams, Lifetime>; tags: Tags; named: Named }
    >
  : never;

export type ClassDeps<Class, Deps> = [Deps] extends [undefined] ? Get<Class, 'deps'> : Deps;

export type ClassSchema<Class, S> = [S] extends [undefined]
  ? Class extends { readonly schema: infer Static extends Schema }
    ? Static
    : undefined
  : S;

/** An inherited static method declares the parent, but `new this()` makes the registered class. */
type AsInstance<Result, Instance> = Result extends unknown
  ? [Instance] extends [Result]
    ? Instance
    : Result
  : never;

type StaticResult<Class, Name> = AsInstance<ResultOf<Get<Class, Name>>, InstanceOf<Class>>;

// While a `flyweight` call among the options is being typed, an option that was left out is `never`.
// `[Via] extends [undefined]` holds for that too.

/** What the bare key gives. */
export type MainResult<Class, Via> = [Via] extends [undefined] ? InstanceOf<Class> : StaticResult<Class, Via>;
export type MainTarget<Class, Via> = [Via] extends [undefined] ? Class : Get<Class, Via>;

export type MainDeps<Class, Deps, Constructors, Via> = [Via] extends [undefined]
  ? ClassDeps<Class, Deps>
  : Or<Get<Get<Constructors, Via>, 'deps'>, Or<ClassDeps<Class, Deps>, []>>;

export type MainSchema<Class, S, Constructors, Via> = [Via] extends [undefined]
  ? ClassSchema<Class, S>
  : Or<Get<Get<Constructors, Via>, 'schema'>, ClassSchema<Class, S>>;

type MainLifetime<Lifetime, Constructors, Via> = [Via] extends [undefined]
  ? Lifetime
  : Or<Get<Get<Constructors, Via>, 'lifetime'>, Lifetime>;

type Main<Class, Deps, S, BoundParams, Lifetime, Constructors, Via, Tags = never, Named = unknown> = Built<
  MainResult<Class, Via>,
  MainTarget<Class, Via>,
  MainDeps<Class, Deps, Constructors, Via>,
  MainSchema<Class, S, Constructors, Via>,
  BoundParams,
  MainLifetime<Lifetime, Constructors, Via>,
  Tags,
  Named
>;

interface Converting<Convert = unknown> {
  readonly convert: Convert;
}

type StrayOptions<Options> = Exclude<
  keyof Options,
  Options extends Converting ? 'schema' | 'convert' : 'schema' | 'deps' | 'lifetime'
>;

/** The compiler doesn't check inferred options for excess ones, so this records those for `problems.ts`. */
type UnlessStray<Options, Entry> = [StrayOptions<Options>] extends [never]
  ? Entry
  : Definition<Untyped, unknown, { stray: StrayOptions<Options> }>;

type NamedConstructor<Class, Name, Options, Lifetime, Via> =
  Options extends Converting<infer Convert>
    ? Definition<MainResult<Class, Via>, RawParams<Convert, [], Get<Options, 'schema'>>>
    : Built<
        StaticResult<Class, Name>,
        Get<Class, Name>,
        Or<Get<Options, 'deps'>, []>,
        Get<Options, 'schema'>,
        undefined,
        Or<Get<Options, 'lifetime'>, Lifetime>
      >;

/** `@namedConstructor` leaves no trace in a type, so any static method that makes an instance may be one. */
type PossibleConstructors<Class> = [keyof Class] extends ['prototype']
  ? unknown
  : {
      [
        Name in keyof Class as Name extends 'prototype'
          ? never
          : Class[Name] extends (...args: never) => unknown
            ? [Extract<StaticResult<Class, Name>, InstanceOf<Class>>] extends [never]
              ? never
              : Name
            : never
      ]: Definition<StaticResult<Class, Name>>;
    };

type NamedConstructors<Class, Deps, S, BoundParams, Lifetime, Constructors, Via> = [
  keyof Constructors | Via,
] extends [undefined]
  ? [ClassDeps<Class, Deps> | ClassSchema<Class, S>] extends [undefined]
    ? PossibleConstructors<Class>
    : unknown
  : {
      [Name in keyof Constructors | Extract<Via, string>]: UnlessStray<
        Get<Constructors, Name, unknown>,
        Name extends Via
          ? Main<Class, Deps, S, BoundParams, Lifetime, Constructors, Via>
          : NamedConstructor<Class, Name, Get<Constructors, Name>, Lifetime, Via>
      >;
    };

/** What `provide` returns. With the defaults, it is the definition of a bare class. */
export type Provided<
  Class,
  Deps = undefined,
  S = undefined,
  BoundParams = undefined,
  Lifetime = undefined,
  Constructors = unknown,
  Via = undefined,
  Tags = never,
> = Main<
  Class,
  Deps,
  S,
  BoundParams,
  Lifetime,
  Constructors,
  Via,
  Tags,
  NamedConstructors<Class, Deps, S, BoundParams, Lifetime, Constructors, Via>
>;

/**
 * An entry with a `paramsFrom`. A source's type is known only in a registry, so this records the source, and the
 * params that it must fit. Those are the params of `Uncached`, which is the same entry with no lifetime.
 */
export type Sourced<Entry, Uncached, Lifetime, From> =
  Entry extends Definition<infer Result, infer Params, infer Details>
    ? Definition<
        Result,
        [Lifetime] extends [Cached] ? undefined : Params,
        Details & {
          from: From;
          takes: Get<Uncached, '~params'>;
          kept: [Lifetime] extends [Cached] ? true : false;
        }
      >
    : never;

/** The details that a `paramsFrom` adds to a ref or a selector. */
export type SourceDetails<From> = [From] extends [undefined] ? unknown : { from: From };

// The options of the builders. Each option that the result depends on has its own type parameter, because
// the compiler infers nothing from a whole object that holds a callback with no annotations.
import type {
  AnyClass,
  AnyFunction,
  Get,
  InstanceOf,
  Key,
  KeysOf,
  Or,
  Primitive,
  RequiredKeys,
  Schema,
  SchemaOutput,
  Sealed,
  Untyped,
} from './basics.js';
import type { Anything, Inferring, IsRawData } from './calls.js';
import type { Definition, Flyweight, Marker } from './forms.js';
import type { DefinitionOf } from './lookup.js';
import type { MainDeps, MainResult, MainSchema, MainTarget, RawParams, ValidParams } from './provided.js';

export type Dep = Key | Definition | Marker;
export type Deps = readonly Dep[] | { readonly [name: string]: Dep };
type Source = Key | Definition | Marker<'field' | 'optional'>;
export type ParamsFrom = Source | { readonly [name: string]: Source };
export type LifetimeName = 'transient' | 'singleton' | 'scoped';
export type Lifetime<Params = Untyped> = LifetimeName | Flyweight<Params>;

/** An optional method is accepted. An instance that lacks it is refused at run time. */
type HookName<T> = {
  [Name in keyof T]-?: [Extract<T[Name], AnyFunction>] extends [never] ? never : Name;
}[keyof T];

type Hook<Instance> = HookName<Instance> | ((instance: Instance) => unknown);

/** `Partial` alone would let `undefined` into a required field, with no schema there to refuse it. */
type SomeFields<Params, Names> = Params extends object
  ? Partial<Params> & Pick<Params, Names & keyof Params>
  : Params;

type Bindable<Params, BoundParams, S> = unknown extends Params
  ? unknown
  : [S] extends [Schema]
    ? Partial<Params> | (IsRawData<BoundParams> extends true ? Anything : never)
    : SomeFields<Params, RequiredKeys<BoundParams>>;

/** The options that every kind of entry has. */
export interface ValueOptions<Tag> {
  /** Names for `all(tag)` and `resolveAll(tag)`. */
  readonly tags?: readonly Tag[];
  /** The class, often abstract, that this entry answers for as a key. */
  readonly as?: AnyClass;
}

/** Repeats `ValueOptions`, because the compiler pays for each base type again at every call. */
interface BuildOptions<Instance, D, S, Tag, From> {
  /** Names for `all(tag)` and `resolveAll(tag)`. */
  readonly tags?: readonly Tag[];
  /** The class, often abstract, that this entry answers for as a key. */
  readonly as?: AnyClass;
  /** A list for positional arguments, or a record for one object argument. */
  readonly deps?: D;
  /** Any Standard Schema. The constructor gets its output, after the deps. */
  readonly schema?: S;
  /**
   * Takes params from another entry, or each field from one. They override `params`, and the caller's override them.
   *
   * @example
   * provide(Pool, { paramsFrom: { id: 'tenant' }, lifetime: flyweight() });
   */
  readonly paramsFrom?: From;

  /** Runs once for each instance, before anyone receives it. It may be async. */
  readonly init?: Sealed<Hook<Instance>>;
  /** Closes an instance. The default is `Symbol.asyncDispose`, else `Symbol.dispose`. */
  readonly dispose?: Sealed<Hook<Instance>> | false;
  /**
   * On a singleton: what `container.start()` runs once everything is built, dependencies first.
   *
   * @example
   * provide(Server, { lifetime: 'singleton', start: 'listen' });
   */
  readonly start?: Sealed<Hook<Instance>>;
  /**
   * On a singleton: what `dispose()` runs first, while the container still resolves.
   *
   * @example
   * provide(Server, { lifetime: 'singleton', stop: 'drain' });
   */
  readonly stop?: Sealed<Hook<Instance>>;
  /**
   * With `false`, `container.start()` builds this singleton only if something needs it. It can't go with `start`.
   *
   * @example
   * provide(Reports, { lifetime: 'singleton', eager: false });
   */
  readonly eager?: boolean;
}

export interface FactoryOptions<Instance, Fn, D, S, BoundParams, Life, Tag, From> extends BuildOptions<
  Instance,
  D,
  S,
  Tag,
  From
> {
  /** How long an instance is kept. The default is `'transient'`. */
  readonly lifetime?: Life | NoInfer<Flyweight<ValidParams<Fn, Or<D, []>, Or<S, undefined>>>>;
  /** Params bound here. Those given to `resolve` override them. */
  readonly params?: Inferring<BoundParams, Bindable<RawParams<Fn, Or<D, []>, S>, BoundParams, S>>;
}

type OutputOr<S, Otherwise> = S extends Schema ? SchemaOutput<S> : Otherwise;

interface ConstructorOptions<S, MainParams> {
  readonly schema?: S;
  readonly deps?: Deps;
  /** The default is the entry's lifetime. */
  readonly lifetime?: NoInfer<Lifetime<OutputOr<S, Untyped>>>;
  /** Turns these params into the main constructor's, to share its validation and its flyweights. */
  readonly convert?: NoInfer<(params: OutputOr<S, Untyped>) => MainParams>;
}

interface Trait<Class, Valid> {
  readonly when: (params: Valid) => boolean;
  readonly mixin: (Base: Class) => AnyClass;
}

type MainRaw<Class, D, S, Named, Via> = RawParams<
  MainTarget<Class, Via>,
  MainDeps<Class, D, Named, Via>,
  MainSchema<Class, S, Named, Via>
>;

type MainValid<Class, D, S, Named, Via> = ValidParams<
  MainTarget<Class, Via>,
  MainDeps<Class, D, Named, Via>,
  MainSchema<Class, S, Named, Via>
>;

/** Each constructor's schema as `Named` would hold it, for callbacks that are typed before `Named` is known. */
type SchemasOnly<Schemas> = {
  [Name in keyof Schemas]: Schemas[Name] extends Schema ? { schema: Schemas[Name] } : unknown;
};

export interface ProvideOptions<
  Class,
  D,
  S,
  BoundParams,
  Life,
  Named,
  Schemas,
  Via,
  Tag,
  From,
> extends BuildOptions<MainResult<Class, Via>, D, S, Tag, From> {
  /** How long an instance is kept. The default is `'transient'`. */
  readonly lifetime?: Life | NoInfer<Flyweight<MainValid<Class, D, S, SchemasOnly<Schemas>, Via>>>;
  /** Params bound here. Those given to `resolve` override them. */
  readonly params?: Inferring<
    BoundParams,
    Bindable<MainRaw<Class, D, S, Named, Via>, BoundParams, MainSchema<Class, S, Named, Via>>
  >;
  /** Static methods that build the class. Each adds a key such as `'color.fromHex'`. */
  readonly constructors?: Named & {
    readonly [Name in keyof Schemas]: ConstructorOptions<
      Schemas[Name],
      Partial<MainRaw<Class, D, S, SchemasOnly<Schemas>, Via>>
    >;
  };
  /** The static method that the bare key calls in place of `new`. */
  readonly via?: Via;
  /** Mixins, applied in order where their `when` holds for the validated params. */
  readonly traits?: NoInfer<readonly Trait<Class, MainValid<Class, D, S, SchemasOnly<Schemas>, Via>>[]>;
}

/** No alias is used here, since users' declaration files would need to import its name. */
export interface FixedValues {
  consumer:
    | {
        /** The key of the entry, or its class if it has no key. */
        readonly key: string | symbol | AnyClass;
        /** The class that is being built. A factory has none. */
        readonly Class?: AnyClass;
      }
    | undefined;
}

/** A factory is typed before its registry exists, so a dep that names a string or symbol key has no known type. */
type KnownInstance<Each> = Each extends Definition
  ? unknown extends Each['~result']
    ? Untyped
    : Each['~result']
  : Each extends AnyClass
    ? InstanceOf<Each>
    : Each extends Marker<'consumer'>
      ? FixedValues['consumer']
      : Untyped;

type KnownDeps<D> = { -readonly [Name in keyof D]: KnownInstance<D[Name]> };

/** The types that a factory's parameters get where they have no annotation. */
export type FactoryHint<D, S> = (
  ...args: [
    ...(D extends readonly unknown[] ? KnownDeps<D> : D extends undefined ? [] : [KnownDeps<D>]),
    OutputOr<S, Untyped>,
  ]
) => unknown;

export interface FlyweightOptions<Params> {
  /** Defines equality. The default compares the validated params by structure. */
  readonly key?: (params: Params) => unknown;
  /** Past this many instances, the least recently used is evicted. */
  readonly max?: number;
  /** Keeps an instance only while someone holds it, and never disposes it. */
  readonly weak?: boolean;
  /** Gives each scope its own cache. */
  readonly scoped?: boolean;
}

export interface RefOptions<BoundParams, Tag, Life, From> extends ValueOptions<Tag> {
  /**
   * Takes params from another entry, or each field from one. They override `params`, and the caller's override them.
   *
   * @example
   * ref('database', { paramsFrom: field('config', 'replica') });
   */
  readonly paramsFrom?: From;
  /** Params bound here. Those given to `resolve` override them. */
  readonly params?: BoundParams;
  /** Caches what the target gives. Without it the ref is an alias. */
  readonly lifetime?: Life | Flyweight<Untyped>;
}

export type Entries = { readonly [name: string | symbol]: AnyClass | Definition };

type ObjectParams<Entry> = Entry extends unknown
  ? Extract<Get<DefinitionOf<Entry>, '~params'>, object>
  : never;
type FieldOfAny<Params, Name> = Params extends unknown ? Get<Params, Name> : never;

/** What a `by` function sees: the fields of all the cases, and any others. */
export type CaseFields<Cases, Params = ObjectParams<Cases[keyof Cases]>> = {
  readonly [Name in KeysOf<Params>]: FieldOfAny<Params, Name>;
} & { readonly [field: string]: Untyped };

export interface SelectOptions<
  Cases,
  By,
  Seen,
  Default,
  Fallback,
  BoundParams,
  Tag,
  From,
> extends ValueOptions<Tag> {
  /** The field that names the case, or a function that does. The default is `'type'`. */
  readonly by?: By & (string | ((params: Seen) => Primitive | null | undefined));
  readonly cases: Cases;
  /** The case to use when the field is absent. */
  readonly default?: Default;
  /** What to build for a value that no case has. */
  readonly fallback?: Fallback;
  /** The class that each case's class must extend. */
  readonly base?: AnyClass;
  /** Params bound here. Those given to `resolve` override them. */
  readonly params?: BoundParams;
  /**
   * Takes params from another entry, or each field from one. They may choose the case.
   *
   * @example
   * select({ paramsFrom: field('config', 'payments'), cases: { stripe: Stripe, paypal: PayPal } });
   */
  readonly paramsFrom?: From;
}

export interface KeyedOptions<Keyed> {
  /** Gives each instance under its key, in place of a list. */
  readonly keyed?: Keyed;
}

type Wrap<Inner> = ((inner: Inner) => unknown) | Definition;
export type Wraps = { readonly [key: string | symbol]: Wrap<Untyped> };

/** A plugin knows the types of its own entries. Any other `inner` takes an annotation. */
export type WrapsHint<Provides> = {
  readonly [Key in keyof Provides]?: Wrap<KnownInstance<DefinitionOf<Provides[Key]>>>;
} & Wraps;

export interface PluginOptions<Provides, Replaces, Cases, Wrap> {
  readonly name: string;
  /** The names of plugins that must apply first. */
  readonly requires?: readonly string[];
  /** New entries. */
  readonly provides?: Provides;
  /** Entries that replace existing ones. */
  readonly replaces?: Replaces;
  /** More cases, under the key of each `select`. */
  readonly cases?: Cases;
  /** Decorates each instance once: a function of it, or a `factory` whose first argument it is. */
  readonly wrap?: Wrap;
}

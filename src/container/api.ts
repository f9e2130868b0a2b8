// The public types of a container and a scope, with their documentation.
import type {
  Assembled,
  CheckedBuild,
  CheckedPlugins,
  CheckedRegistries,
  CheckedReplacements,
} from '../definitions/types/assembly.js';
import type { AnyClass, Empty, Untyped } from '../definitions/types/basics.js';
import type {
  Accepts,
  Gives,
  GivesForTag,
  Inferring,
  NeedsParams,
  RawInputs,
  Takes,
} from '../definitions/types/calls.js';
import type { Extended, InputKeys } from '../definitions/types/children.js';
import type { Definition, Plugin } from '../definitions/types/forms.js';
import type { DefinitionOf, Inputs, Lookup, NameIn, TagIn } from '../definitions/types/lookup.js';
import type { Quoted } from '../definitions/types/sentences.js';
import type { Strictness } from '../definitions/types/strict.js';
import type { Issue } from '../errors/container-error.js';
import type { Description } from '../graph/describe.js';

type Instance<Services, Key, Given = undefined> = Gives<Services, Lookup<Services, Key>, Given>;
type Params<Services, Key, Given> = Inferring<Given, Accepts<Services, Lookup<Services, Key>, Given>>;

/** The key, if it can be resolved with no params. */
type Alone<Services, Key> =
  NeedsParams<Services, Lookup<Services, Key>> extends true
    ? NoInfer<`${Quoted<Key>} needs params, or has too few deps`>
    : Key;

type BuildResult<Services, Entry, Given = undefined> = Gives<Services, DefinitionOf<Entry>, Given>;
type BuildParams<Services, Entry, Given> = Inferring<Given, Accepts<Services, DefinitionOf<Entry>, Given>>;
type Buildable<Services, Entry> = Inferring<Entry, CheckedBuild<Services, Entry>>;

/** The entry, if it can be built with no params. */
type BuildableAlone<Services, Entry> = Inferring<
  Entry,
  CheckedBuild<
    Services,
    Entry,
    NeedsParams<Services, DefinitionOf<Entry>> extends true ? 'needs params, or has too few deps' : never
  >
>;

type ChildServices<Services, Registries, Plugins extends readonly Plugin[]> = Extended<
  Services,
  Assembled<Registries, Plugins[number]>
>;

/** Offers the known tags as completions, and takes any other. */
type AnyTag<Services> = TagIn<Services> | (string & Empty) | symbol;

/** Inputs with an unannotated callback are checked once before inference, and must pass that check too. */
type Unread = Record<string | symbol, unknown>;

/** Where the user's `lib` has no `Symbol.asyncDispose`, the member is left out. */
type AsyncDisposal = Record<
  SymbolConstructor extends { readonly asyncDispose: infer Key extends symbol } ? Key : never,
  () => Promise<void>
>;

/** The part of an `AbortSignal` that is used, so that users need neither the DOM's types nor Node's. */
interface Signal {
  readonly aborted: boolean;
  readonly reason?: unknown;
  addEventListener(type: 'abort', listener: () => void): void;
  removeEventListener(type: 'abort', listener: () => void): void;
}

/** What `start` and `dispose` take. Each also has an overload without it, to fit any event listener. */
interface Deadline {
  /** Once this fires, the call stops waiting and rejects with `ABORTED`. */
  readonly signal?: Signal | undefined;
}

// The `in out` below spare the compiler from comparing two resolvers, scopes or containers member by
// member, which runs into its instantiation limit.

/**
 * Resolves one key, with the lookup already done.
 *
 * @example
 * const makeShape = container.resolver('shape');
 * const shapes = rows.map((row) => makeShape(row));
 */
export interface Resolver<in out Services, in out Key> {
  <const Given = undefined>(
    ...args: NeedsParams<Services, Lookup<Services, Key>> extends true
      ? [params: Params<Services, Key, Given>]
      : [params?: Params<Services, Key, Given>]
  ): Instance<Services, Key, Given>;
}

/**
 * The instances that a flyweight entry keeps.
 *
 * @example
 * const { size, hits, misses } = container.cache('color');
 */
export interface FlyweightCache<Params = unknown> {
  readonly size: number;
  readonly hits: number;
  readonly misses: number;
  /** Evicts the instance for these params, and tells whether there was one. */
  delete(...args: undefined extends Params ? [params?: Params] : [params: Params]): boolean;
  /** Evicts every instance. */
  clear(): void;
}

/**
 * The second argument of `createContainer`.
 *
 * @example
 * createContainer(registry, { plugins: [pentagons], compile: false });
 */
export interface ContainerOptions<Plugins = readonly Plugin[], Strict = boolean> {
  readonly plugins?: Plugins;
  /**
   * Refuses what is left implicit, such as a constructor with parameters and no `deps`. Children and
   * overrides inherit it.
   *
   * @example
   * createContainer(registry, { strict: true });
   */
  readonly strict?: Strict | undefined;
  /** `true` compiles a key on first use and `false` never does. By default a key is compiled once it is hot. */
  readonly compile?: boolean | undefined;
  /** Is called after each construction. */
  readonly onBuild?:
    ((event: { readonly key: string | symbol; readonly durationMs: number }) => void) | undefined;
}

/**
 * Holds the inputs and the scoped instances of one request or job.
 *
 * @example
 * await using scope = container.createScope({ user });
 * scope.resolve('orders');
 */
export interface Scope<in out Services = Untyped> extends AsyncDisposal {
  /**
   * Builds or fetches an instance. Throws `ASYNC_REQUIRED` where it would have to wait.
   *
   * @example
   * container.resolve('logger');
   */
  resolve<Key extends NameIn<Services> | AnyClass>(key: Alone<Services, Key>): Instance<Services, Key>;
  /**
   * Builds or fetches the instance for some params. Throws `ASYNC_REQUIRED` where it would have to wait.
   *
   * @example
   * container.resolve('shape', { sides: 4, length: 2 });
   */
  resolve<Key extends NameIn<Services> | AnyClass, const Given>(
    key: Key,
    params: Params<Services, Key, Given>,
  ): Instance<Services, Key, Given>;
  /** Like `resolve`, but awaits async factories, constructors, schemas and `init`. */
  resolveAsync<Key extends NameIn<Services> | AnyClass>(
    key: Alone<Services, Key>,
  ): Promise<Awaited<Instance<Services, Key>>>;
  /** Like `resolve`, but awaits async factories, constructors, schemas and `init`. */
  resolveAsync<Key extends NameIn<Services> | AnyClass, const Given>(
    key: Key,
    params: Params<Services, Key, Given>,
  ): Promise<Awaited<Instance<Services, Key, Given>>>;
  /** The instances of the entries that have a tag, in registration order. */
  resolveAll<Tag extends AnyTag<Services>>(tag: Tag): GivesForTag<Services, Tag, unknown>[];
  /** Like `resolveAll`, but awaits what is asynchronous. */
  resolveAllAsync<Tag extends AnyTag<Services>>(tag: Tag): Promise<GivesForTag<Services, Tag, unknown>[]>;
  /** A function that resolves one key, for hot loops. */
  resolver<Key extends NameIn<Services> | AnyClass>(key: Key): Resolver<Services, Key>;
  /**
   * Checks a class or a transient definition against the graph, and builds it without registering it.
   *
   * @example
   * scope.build(provide(OrdersController, { deps: ['orders'] }));
   */
  build<Entry extends AnyClass | Definition>(
    entry: BuildableAlone<Services, Entry>,
  ): BuildResult<Services, Entry>;
  /**
   * Builds a class or a transient definition for some params, without registering it.
   *
   * @example
   * container.build(ExportCommand, { format: 'csv' });
   */
  build<Entry extends AnyClass | Definition, const Given>(
    entry: Buildable<Services, Entry>,
    params: BuildParams<Services, Entry, Given>,
  ): BuildResult<Services, Entry, Given>;
  /**
   * Like `build`, but awaits what is asynchronous.
   *
   * @example
   * const controller = await scope.buildAsync(OrdersController);
   */
  buildAsync<Entry extends AnyClass | Definition>(
    entry: BuildableAlone<Services, Entry>,
  ): Promise<Awaited<BuildResult<Services, Entry>>>;
  /**
   * Like `build`, but awaits what is asynchronous.
   *
   * @example
   * const command = await container.buildAsync(ExportCommand, { format: 'csv' });
   */
  buildAsync<Entry extends AnyClass | Definition, const Given>(
    entry: Buildable<Services, Entry>,
    params: BuildParams<Services, Entry, Given>,
  ): Promise<Awaited<BuildResult<Services, Entry, Given>>>;
  /** Opens a scope. A nested one inherits inputs, may add or shadow them, and has its own instances. */
  createScope<Given = Unread>(
    inputs?: Inferring<Given, Inputs<Services, RawInputs<Services, Given>>>,
  ): Scope<Services>;
  /**
   * Like `dispose()`, but once the signal fires it awaits nothing more, and rejects with `ABORTED`.
   *
   * @example
   * await container.dispose({ signal: AbortSignal.timeout(10_000) });
   */
  dispose(options: Deadline | undefined): Promise<void>;
  /**
   * Closes open scopes, then each instance that it owns, dependents first. A container runs its `stop` hooks
   * before that. A second call is harmless.
   *
   * @example
   * await container.dispose();
   */
  dispose(): Promise<void>;
}

/**
 * Builds objects from a checked registry. `Services` is the registry's type or a plain interface;
 * without it, any key is accepted.
 *
 * @example
 * const container = await loadContainer<{ logger: Logger }>('app.yaml');
 */
export interface Container<in out Services = Untyped> extends Scope<Services> {
  /** Whether a class stands for an entry. */
  has(key: AnyClass): boolean;
  /**
   * Whether a key is registered.
   *
   * @example
   * if (container.has(name)) container.resolve(name);
   */
  has(key: unknown): key is string extends NameIn<Services> ? Registered : NameIn<Services>;
  /** Every registered key. */
  keys(): NameIn<Services>[];
  /** What is wrong with some params, or an empty list. Builds nothing. */
  validate(key: NameIn<Services> | AnyClass, params?: unknown): Issue[];
  /** The cache of a flyweight entry. */
  cache<Key extends NameIn<Services> | AnyClass>(
    key: Key,
  ): FlyweightCache<Takes<Services, Lookup<Services, Key>, unknown>>;
  /**
   * Like `start()`, but once the signal fires it stops waiting, and rejects with `ABORTED`.
   *
   * @example
   * await container.start({ signal: AbortSignal.timeout(15_000) });
   */
  start(options: Deadline | undefined): Promise<void>;
  /**
   * Builds the eager singletons, then runs their `start` hooks. On failure it stops what it started, disposes
   * what it built, and rejects.
   *
   * @example
   * await container.start();
   */
  start(): Promise<void>;
  /**
   * A new, separate container with some entries replaced. A replacement needs only the public members.
   * In a list, an entry without a key replaces the entry that its `as` names.
   *
   * @example
   * const tested = container.override({ mailer: FakeMailer, clock: value({ now: () => 0 }) });
   */
  override<const Replacements extends object>(
    registry: CheckedReplacements<Services, Replacements>,
  ): Container<Services>;
  /**
   * A child container. Its entries see this container's and may shadow them, but never the reverse.
   *
   * @example
   * const child = app.extend({ tenant: value('acme'), billing: provide(Billing, { deps: ['db', 'tenant'] }) });
   */
  extend<const Registries extends object, const Plugins extends readonly Plugin[] = [], Strict = false>(
    // Strictness is read from `this`, since a second type parameter would make container types incompatible.
    this: { readonly '~strict'?: Strict; readonly extend: unknown },
    registries: Inferring<
      Registries,
      CheckedRegistries<ChildServices<Services, Registries, Plugins>, Registries, Strict, InputKeys<Services>>
    >,
    options?: {
      /** Plugins for the child's own entries. */
      readonly plugins?: Inferring<
        Plugins,
        CheckedPlugins<ChildServices<Services, Registries, Plugins>, Plugins>
      >;
    },
  ): Container<ChildServices<Services, Registries, Plugins>> & Strictness<Strict>;
  /** The graph as JSON. */
  describe(): Description;
}

/** Narrower than any key, so that when an untyped container's `has` is false, the key's type isn't narrowed. */
type Registered = (string | symbol) & { readonly '~registered'?: true };

/**
 * The type of a container's scopes.
 *
 * @example
 * function handle(scope: ScopeOf<typeof container>) {}
 */
export type ScopeOf<Parent extends { createScope(): unknown }> = ReturnType<Parent['createScope']>;

/**
 * The inputs that a container's `createScope` takes.
 *
 * @example
 * const inputs = (request: Request): InputsOf<typeof container> => ({ user: request.user });
 */
export type InputsOf<Parent extends { createScope(): unknown }> = Parent extends {
  createScope(inputs?: infer Given): unknown;
}
  ? NonNullable<Given>
  : never;

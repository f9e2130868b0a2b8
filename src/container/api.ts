// The public types of a container and a scope, with their documentation.
import type { CheckedReplacements } from '../definitions/types/assembly.js';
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
import type { Plugin } from '../definitions/types/forms.js';
import type { Inputs, Lookup, NameIn, TagIn } from '../definitions/types/lookup.js';
import type { Quoted } from '../definitions/types/sentences.js';
import type { Issue } from '../errors/container-error.js';
import type { Description } from '../graph/describe.js';

type Instance<Services, Key, Given = undefined> = Gives<Services, Lookup<Services, Key>, Given>;
type Params<Services, Key, Given> = Inferring<Given, Accepts<Services, Lookup<Services, Key>, Given>>;

/** The key, if it can be resolved with no params. */
type Alone<Services, Key> =
  NeedsParams<Services, Lookup<Services, Key>> extends true
    ? NoInfer<`${Quoted<Key>} needs params, or has too few deps`>
    : Key;

/** Offers the known tags as completions, and takes any other. */
type AnyTag<Services> = TagIn<Services> | (string & Empty) | symbol;

/** Inputs with an unannotated callback are checked once before they are inferred, and must pass that too. */
type Unread = Record<string | symbol, unknown>;

/** Where the user's `lib` has no `Symbol.asyncDispose`, the member is left out. */
type AsyncDisposal = Record<
  SymbolConstructor extends { readonly asyncDispose: infer Key extends symbol } ? Key : never,
  () => Promise<void>
>;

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
export interface ContainerOptions<Plugins = readonly Plugin[]> {
  readonly plugins?: Plugins;
  /** `true` compiles a key on first use and `false` never does. By default a key is compiled once it is hot. */
  readonly compile?: boolean | undefined;
  /** Is told of each construction. */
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
  /** Like `resolveAll`, but awaits async steps. */
  resolveAllAsync<Tag extends AnyTag<Services>>(tag: Tag): Promise<GivesForTag<Services, Tag, unknown>[]>;
  /** A function that resolves one key, for hot loops. */
  resolver<Key extends NameIn<Services> | AnyClass>(key: Key): Resolver<Services, Key>;
  /** Opens a scope. A nested one inherits inputs, may add or shadow them, and has its own instances. */
  createScope<Given = Unread>(
    inputs?: Inferring<Given, Inputs<Services, RawInputs<Services, Given>>>,
  ): Scope<Services>;
  /** Closes open scopes, then each instance that it owns, dependents first. A second call is harmless. */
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
  /** Builds every singleton. On failure it disposes what it built, and rejects. */
  start(): Promise<void>;
  /**
   * A new, separate container with some entries replaced. A replacement needs only the public members.
   *
   * @example
   * const tested = container.override({ mailer: FakeMailer, clock: value({ now: () => 0 }) });
   */
  override<Replacements extends object>(
    registry: CheckedReplacements<Services, Replacements>,
  ): Container<Services>;
  /** The graph as JSON. */
  describe(): Description;
}

/** Narrower than any key, so that an untyped container's `has` leaves a key's type alone when it says no. */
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

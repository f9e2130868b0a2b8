// The types of the decorators and their options. A decorator can't change or read its class's type, so the
// wiring is checked at creation instead.
import type { AnyClass, AnyFunction, Schema, SchemaOutput, Untyped } from '../definitions/types/basics.js';
import type { Deps, Lifetime, ParamsFrom } from '../definitions/types/options.js';

type Valid<S> = S extends Schema ? SchemaOutput<S> : Untyped;
type Hook = string | symbol | ((instance: Untyped) => unknown);

/**
 * What `@namedConstructor` takes.
 *
 * @example
 * const options: NamedConstructorOptions = { schema: z.string(), lifetime: 'transient' };
 */
export interface NamedConstructorOptions<S = Schema> {
  /** Used instead of `@inject` and the parameters' types. */
  readonly deps?: Deps;
  /** Any Standard Schema. The last parameter gets its output. */
  readonly schema?: S;
  /** How long an instance is kept. */
  readonly lifetime?: NoInfer<Lifetime<Valid<S>>>;
}

/**
 * What `@injectable` takes: the options of `provide`.
 *
 * @example
 * const shared: InjectableOptions = { lifetime: 'singleton', dispose: 'close' };
 */
export interface InjectableOptions<S = Schema> extends NamedConstructorOptions<S> {
  /** Params bound here. Those given to `resolve` override them. */
  readonly params?: unknown;
  /**
   * Takes params from another entry, or each field from one. They override `params`, and the caller's override them.
   *
   * @example
   * const options: InjectableOptions = { paramsFrom: field('config', 'mail') };
   */
  readonly paramsFrom?: ParamsFrom;
  /** Static methods that build the class, beside those marked `@namedConstructor`. */
  readonly constructors?: {
    readonly [name: string]: NamedConstructorOptions & { readonly convert?: AnyFunction };
  };
  /** The static method that the bare key calls in place of `new`. */
  readonly via?: string;
  /** Runs once for each instance, after its fields are injected. It may be async. */
  readonly init?: Hook;
  /** Closes an instance. The default is `Symbol.asyncDispose`, else `Symbol.dispose`. */
  readonly dispose?: Hook | false;
  /**
   * On a singleton: what `container.start()` runs once everything is built, dependencies first.
   *
   * @example
   * const options: InjectableOptions = { lifetime: 'singleton', start: 'listen' };
   */
  readonly start?: Hook;
  /**
   * On a singleton: what `dispose()` runs first, while the container still resolves.
   *
   * @example
   * const options: InjectableOptions = { lifetime: 'singleton', stop: 'drain' };
   */
  readonly stop?: Hook;
  /**
   * With `false`, `container.start()` builds this singleton only if something needs it. It can't go with `start`.
   *
   * @example
   * const options: InjectableOptions = { lifetime: 'singleton', eager: false };
   */
  readonly eager?: boolean;
  /** Names for `all(tag)` and `resolveAll(tag)`. */
  readonly tags?: readonly (string | symbol)[];
  /** The class, often abstract, that this one answers for as a key. */
  readonly as?: AnyClass;
  /** Mixins, applied in order where their `when` holds for the validated params. */
  readonly traits?: readonly {
    readonly when: NoInfer<(params: Valid<S>) => boolean>;
    readonly mixin: (Base: Untyped) => AnyClass;
  }[];
}

// Each decorator has two signatures: the standard one, then that of `experimentalDecorators`.

export interface OnClass {
  (target: AnyClass, context: { readonly kind: 'class' }): void;
  (target: AnyClass): void;
}

export interface OnParameterOrField {
  (
    target: unknown,
    context: { readonly kind: 'field' | 'accessor' | 'setter'; readonly static: false },
  ): void;
  (target: object, name: string | symbol | undefined, at?: number | PropertyDescriptor): void;
}

export interface OnStaticMethod {
  (
    method: AnyFunction,
    context: { readonly kind: 'method'; readonly static: true; readonly private: false },
  ): void;
  (target: AnyClass, name: string, descriptor: PropertyDescriptor): void;
}

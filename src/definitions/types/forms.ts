// What the builders return. The `~` members exist for the compiler alone. They are strings, not unique
// symbols, so that the CommonJS and ESM declarations accept each other's definitions.
import type { AnyClass } from './basics.js';

/**
 * An entry that gives `Result` for `Params`. Params that may be left out include `undefined`.
 *
 * @example
 * interface Services {
 *   color: Definition<Color, Rgb>;
 *   'color.fromHex': Definition<Color, string>;
 *   audit: Definition<Audit, undefined, { tags: 'listener' }>;
 *   user: Definition<User, undefined, { input: User }>;
 * }
 */
export interface Definition<out Result = unknown, out Params = unknown, out Details = unknown> {
  readonly '~result': Result;
  readonly '~params': Params;
  readonly '~details': Details;
}

/**
 * An entry that gives the case named by the field `By` of its params.
 *
 * @example
 * interface Services {
 *   shape: Selector<{ 3: Definition<Triangle, { base: number }>; 4: Square }, 'sides', { default: 4 }>;
 * }
 */
export interface Selector<out Cases = unknown, out By = 'type', out Details = unknown> extends Definition<
  unknown,
  unknown,
  Details
> {
  readonly '~cases': Cases;
  readonly '~by': By;
}

/**
 * A dep that is more than a key: what `optional`, `all`, `lazy`, `field` and the other markers return.
 *
 * @example
 * const listeners: Marker<'all', 'listener'> = all('listener');
 */
export interface Marker<out Kind = unknown, out Target = unknown, out Field = unknown> {
  readonly '~marker': Kind;
  readonly '~target': Target;
  readonly '~field': Field;
}

/**
 * The lifetime that `flyweight` returns.
 *
 * @example
 * const perTenant: Flyweight<{ tenant: string }> = flyweight({ key: (params) => params.tenant });
 */
export interface Flyweight<in Params = unknown> {
  readonly '~flyweight': (params: Params) => void;
  // The compiler defers a generic call whose result is callable until it has inferred the other options.
  // That lets it infer the params of `key` from the entry's `schema`.
  (notCallable: never): never;
}

/**
 * What `definePlugin` returns.
 *
 * @example
 * const plugins: Plugin[] = await discoverPlugins();
 */
export interface Plugin<
  out Provides = unknown,
  out Replaces = unknown,
  out Cases = unknown,
  out Wrap = unknown,
> {
  readonly '~provides': Provides;
  readonly '~replaces': Replaces;
  readonly '~newCases': Cases;
  readonly '~wrap': Wrap;
}

/**
 * Any registry. Use it with `satisfies`: as an annotation it erases the keys.
 *
 * @example
 * export const logging = { logger: provide(Logger, { lifetime: 'singleton' }) } satisfies Registry;
 */
export interface Registry {
  readonly [key: string | symbol]: AnyClass | Definition;
}

export type AnySelector = Selector<unknown, unknown>;

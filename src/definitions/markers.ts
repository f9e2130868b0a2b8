// The markers, such as `optional` and `lazy`: deps that inject something other than one entry's instance.
import { typedForm } from './builders.js';
import type { IsClass, Key } from './types/basics.js';
import type { Marker } from './types/forms.js';
import type { KeyedOptions } from './types/options.js';

/**
 * Injects the instance, or `undefined` if the key isn't registered.
 *
 * @example
 * provide(Mailer, { deps: [optional('metrics')] });
 */
export function optional<Target extends Key>(key: Target): Marker<'optional', Target> {
  return typedForm('optional', key);
}

/**
 * With `keyed`, injects a `Map` from the key of each entry that has a tag to its instance.
 *
 * @example
 * provide(Router, { deps: [all('command', { keyed: true })] });
 */
export function all<Tag extends string | symbol, Keyed extends boolean = false>(
  tag: Tag,
  options: KeyedOptions<Keyed> | undefined,
): Marker<Keyed extends true ? 'all keyed' : 'all', Tag>;
/**
 * Injects the instances of the entries that have a tag, in registration order.
 *
 * @example
 * provide(EventBus, { deps: [all('listener')] });
 */
export function all<Tag extends string | symbol>(tag: Tag): Marker<'all', Tag>;
export function all(tag: unknown, options?: unknown, list?: unknown): Marker {
  // `tags.map(all)` passes an index and the list, which are not options.
  return typedForm('all', tag, Array.isArray(list) ? undefined : options);
}

type Unwrapped<Target> =
  IsClass<Target> extends true ? Target : Target extends () => infer Class ? Class : Target;

/**
 * Injects `(params?) => instance`, to build on demand or to break a cycle. With `async` the function
 * returns a promise. Give `() => Class` for a class that isn't defined yet. Around `all` or
 * `optional`, the function gives what that marker would.
 *
 * @example
 * provide(Canvas, { deps: [lazy('shape'), lazy(() => Printer, { async: true })] });
 */
export function lazy<
  Target extends Key | Marker<'all' | 'all keyed' | 'optional'>,
  Async extends boolean = false,
>(
  key: Target,
  options?: { readonly async?: Async },
): Marker<Async extends true ? 'lazy async' : 'lazy', Unwrapped<Target>> {
  return typedForm('lazy', key, options);
}

/**
 * Injects `createScope`, so that a singleton can open a scope for each job.
 *
 * @example
 * provide(Worker, { deps: [scopes()], lifetime: 'singleton' });
 */
export function scopes(): Marker<'scopes'> {
  return typedForm('scopes');
}

/**
 * Injects one field of the validated params, for positional constructors.
 *
 * @example
 * provide(URL, { deps: [param('path'), param('base')] });
 */
export function param<Field extends string>(name: Field): Marker<'param', unknown, Field> {
  return typedForm('param', name);
}

/**
 * Injects what `key` builds from one field of the params. A list gives a list, and absent gives `undefined`.
 * With `keyed`, a record gives a record.
 *
 * @example
 * provide(Group, { deps: [nested('children', 'shape')] });
 */
export function nested<Field extends string, Target extends Key, Keyed extends boolean = false>(
  name: Field,
  key: Target,
  options: KeyedOptions<Keyed> = {},
): Marker<Keyed extends true ? 'nested keyed' : 'nested', Target, Field> {
  // Spreading would hide a mistake such as `true`, so a non-object is passed on for the graph to report.
  const isObject = Object.prototype.toString.call(options) === '[object Object]';
  return typedForm('nested', key, isObject ? { ...options, field: name } : options);
}

/**
 * Injects a field of an entry's instance, or `undefined` if a field on the path is absent.
 *
 * @example
 * provide(Server, { deps: [field('config', 'http', 'port')] });
 */
export function field<Target extends Key, const Path extends readonly PropertyKey[]>(
  key: Target,
  ...names: Path
): Marker<'field', Target, Path> {
  return typedForm('field', key, { path: names });
}

/**
 * Injects the `key` and `Class` of what a transient is being built for, or `undefined` if it was resolved
 * directly.
 *
 * @example
 * factory((who) => logger.child({ name: who?.Class?.name }), { deps: [consumer()] });
 */
export function consumer(): Marker<'consumer'> {
  return typedForm('consumer');
}

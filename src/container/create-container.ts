// The typed way to make a container.
import type { Assembled, CheckedPlugins, CheckedRegistries } from '../definitions/types/assembly.js';
import type { Inferring } from '../definitions/types/calls.js';
import type { Plugin } from '../definitions/types/forms.js';
import type { Strictness } from '../definitions/types/strict.js';
import type { Container, ContainerOptions } from './api.js';
import { createUntyped } from './container.js';

/**
 * Checks a registry, or a list of them, and returns its container. A list may hold entries without a key.
 * Every wiring mistake is reported at once, as one `INVALID_REGISTRY`, before any constructor runs.
 *
 * @example
 * const container = createContainer({
 *   logger: provide(Logger, { lifetime: 'singleton' }),
 *   orders: provide(Orders, { deps: ['logger'] }),
 * });
 * container.resolve('orders');
 */
export function createContainer<
  const Registries extends object,
  const Plugins extends readonly Plugin[] = [],
  Strict extends boolean = boolean,
>(
  registries: Inferring<
    Registries,
    CheckedRegistries<Assembled<Registries, Plugins[number]>, Registries, Strict>
  >,
  options?: ContainerOptions<
    Inferring<Plugins, CheckedPlugins<Assembled<Registries, Plugins[number]>, Plugins>>,
    Strict
  >,
): Container<Assembled<Registries, Plugins[number]>> & Strictness<Strict> {
  return createUntyped(registries, options) as never;
}

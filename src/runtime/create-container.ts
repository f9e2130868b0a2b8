import type { Container, ContainerOptions } from './api.js';
import { createUntyped } from './container.js';

export function createContainer(registries: object, options?: ContainerOptions): Container {
  return createUntyped(registries, options) as Container;
}

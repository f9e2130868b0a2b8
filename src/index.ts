// The public API of `classwright`.
export { factory, flyweight, input, provide, ref, select, value } from './definitions/builders.js';
export { factoryOnly } from './definitions/factory-only.js';
export { all, consumer, field, lazy, nested, optional, param, scopes } from './definitions/markers.js';
export { definePlugin } from './definitions/plugin.js';
export type { Definition, Flyweight, Marker, Plugin, Registry, Selector } from './definitions/types/forms.js';
export { ContainerError, type ErrorCode, type Issue, type Location } from './errors/container-error.js';
export type { Description } from './graph/describe.js';
export type {
  Container,
  ContainerOptions,
  FlyweightCache,
  InputsOf,
  Resolver,
  Scope,
  ScopeOf,
} from './container/api.js';
export { createContainer } from './container/create-container.js';

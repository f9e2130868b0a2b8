export { discoverPlugins } from './discover-plugins.js';
export { toJsonSchema, type JsonSchema } from './json-schema/index.js';
export { loadContainer, type LoadOptions } from './load-container.js';

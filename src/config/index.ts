// The entry point `classwright/config`.

export { discoverPlugins } from './modules/discover-plugins.js';
export { toJsonSchema, type JsonSchema } from './json-schema/index.js';
export { loadContainer, type LoadOptions } from './loading/load-container.js';

// The entry point `classwright/emitted`, which the modules that `classwright emit` writes import.
// It reaches no parser, no zod and nothing from Node.

export { containerFrom } from './container-from.js';
export { imported, overlaid, variable } from './marks.js';

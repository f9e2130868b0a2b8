// The modules of the core that index.ts, config/ and cli/ import values from. It is built as dist/core.js, which
// they share, and which package.json doesn't export. The build names any module that is missing here.
// Keep the order of layers.js: related code then lies together, and compresses better.
export * from './errors/container-error.js';
export * from './errors/suggest.js';
export * from './errors/wording.js';
export * from './definitions/builders.js';
export * from './definitions/factory-only.js';
export * from './definitions/markers.js';
export * from './definitions/model.js';
export * from './definitions/plugin.js';
export * from './params/fields.js';
export * from './params/issues.js';
export * from './params/validator.js';
export * from './params/zod.js';
export * from './graph/classes.js';
export * from './graph/describe.js';
export * from './graph/edges.js';
export * from './graph/node.js';
export * from './graph/scanner.js';
export * from './graph/walk.js';
export * from './outcomes/failure.js';
export * from './outcomes/pending.js';
export * from './binding/bindings.js';
export * from './binding/boot.js';
export * from './binding/bound-params.js';
export * from './binding/call.js';
export * from './binding/refusal.js';
export * from './binding/route.js';
export * from './checks/problems.js';
export * from './checks/strict.js';
export * from './assembly/build.js';
export * from './assembly/listing.js';
export * from './assembly/options.js';
export * from './interpreter/construct.js';
export * from './container/container.js';
export * from './container/create-container.js';
export * from './container/shared-graph.js';

// Stands in for `classwright` in the behaviour suite, so that the same tests run on each engine.
import { createContainer as create } from '../../src/index.js';

export * from '../../src/index.js';

const compile = process.env.CLASSWRIGHT_ENGINE !== 'interpreted';

export const createContainer = ((registry: never, options?: object) =>
  create(registry, { compile, ...options })) as typeof create;

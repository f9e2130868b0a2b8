// The entry point `classwright/decorators`.

// Both polyfills must load before a user's class is defined: compilers skip metadata when they are missing.
import 'reflect-metadata';

(Symbol as { metadata?: symbol }).metadata ??= Symbol.for('Symbol.metadata');

export { inject, injectable, namedConstructor } from './decorators.js';
export type { InjectableOptions, NamedConstructorOptions } from './types.js';

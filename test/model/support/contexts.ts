import { AsyncLocalStorage } from 'node:async_hooks';

/**
 * Each call of a script runs in an async context of its own. Every storage slows all promises, so runs share one, and
 * `search` turns it off at the end.
 */
export const contexts = new AsyncLocalStorage<any>();

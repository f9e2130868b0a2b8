// Keeps a request's scope current, where `requestScope` is given `run`.
import type { EventEmitter } from 'node:events';
import type { Scope } from '../container/api.js';

/** `runInScope`, from `classwright/ambient`. */
export type Run = <Result>(scope: Scope, work: () => Result) => Result;

/**
 * Runs `work` with the scope current. So do the listeners of the request's and the response's events, such as a
 * body parser's: they would otherwise run in the context of the socket.
 */
export function runRequest<Result>(
  run: Run | undefined,
  scope: Scope,
  emitters: readonly EventEmitter[],
  work: () => Result,
): Result {
  if (!run) return work();
  for (const emitter of emitters) {
    const { emit } = emitter;
    emitter.emit = (...args) => run(scope, () => emit.apply(emitter, args));
  }
  return run(scope, work);
}

// The entry point `classwright/hono`: middleware that gives each request a scope.
import type { Context, MiddlewareHandler } from 'hono';
import type { ScopeOf } from '../container/api.js';
import { runRequest } from './current-scope.js';
import { afterNodeResponse, type NodeResponse } from './node-response.js';
import { opener, type InputsFrom, type RequestScopeOptions, type ScopeSource } from './opener.js';
import { afterWebResponse } from './web-response.js';

/**
 * Hono middleware that sets `c.var.scope`, and disposes it once the handler has finished and the response
 * has ended, failed or been aborted. `inputs` and `onError` receive the context.
 *
 * @example
 * const app = new Hono()
 *   .use(requestScope(container, (c) => ({ user: c.req.header('x-user') })))
 *   .get('/orders', (c) => c.json(c.var.scope.resolve('orders').list()));
 */
export function requestScope<Source extends ScopeSource>(
  container: Source,
  inputs?: InputsFrom<Context, Source>,
  options?: RequestScopeOptions<Context>,
): MiddlewareHandler<{ Variables: { scope: ScopeOf<Source> } }> {
  const open = opener(container, inputs, options);
  return async (c: Context, next) => {
    const hold = await open(c);
    const release = hold.retain();
    try {
      c.set('scope', hold.scope);
      keepWorkerAlive(c, hold.disposed);
      // Under @hono/node-server, watch Node's response. Wrapping the body would lose its length and Hono's fast path.
      const outgoing: NodeResponse | undefined = c.env?.outgoing;
      const onNode = typeof outgoing?.once === 'function';
      if (onNode) afterNodeResponse(outgoing, hold.retain());
      await runRequest(options?.run, hold.scope, onNode ? [outgoing.req, outgoing] : [], next);
      // Reading `c.res` when there is none would make one up, and hide Hono's error about that.
      if (onNode || !c.finalized) return;
      const watched = afterWebResponse(c.req.raw, c.res, hold.retain());
      if (!watched) return;
      // Unless it is cleared first, Hono merges both responses. Up to 4.5 that edits headers which may be immutable.
      c.res = undefined;
      c.res = watched;
    } finally {
      release();
    }
  };
}

/** An edge worker may be stopped once it has answered, unless it is told of work that remains. */
function keepWorkerAlive(c: Context, work: Promise<void>): void {
  try {
    c.executionCtx.waitUntil(work);
  } catch {
    // The getter throws on every other runtime.
  }
}

// The entry point `classwright/express`: middleware that gives each request a scope.
import type { Request, RequestHandler } from 'express';
import { runRequest } from './current-scope.js';
import { afterNodeResponse } from './node-response.js';
import {
  opener,
  type HasScope,
  type InputsFrom,
  type RequestScopeOptions,
  type ScopeSource,
} from './opener.js';

declare global {
  // eslint-disable-next-line @typescript-eslint/no-namespace -- Express is extended through this namespace.
  namespace Express {
    // eslint-disable-next-line @typescript-eslint/no-empty-object-type
    interface Request extends HasScope {}
  }
}

/**
 * Express middleware that sets `request.scope`, and disposes it after the response ends, fails or is aborted.
 *
 * @example
 * app.use(requestScope(container, (request) => ({ user: request.get('x-user') })));
 * app.get('/orders', (request, response) => response.json(request.scope.resolve('orders').list()));
 */
export function requestScope<Source extends ScopeSource>(
  container: Source,
  inputs?: InputsFrom<Request, Source>,
  options?: RequestScopeOptions<Request>,
): RequestHandler {
  const open = opener(container, inputs, options);
  return (request, response, next) => {
    // Express 4 ignores a returned promise, so errors go to `next`.
    open(request)
      .then((hold) => {
        afterNodeResponse(response, hold.retain());
        request.scope = hold.scope;
        // With the client already gone, a handler would only meet a disposed scope.
        if (!hold.ended) runRequest(options?.run, hold.scope, [request, response], next);
      })
      .catch(next);
  };
}

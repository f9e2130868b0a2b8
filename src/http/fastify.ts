import type { FastifyPluginAsync, FastifyRequest } from 'fastify';
import { holdDuringHandler } from './fastify-handler.js';
import { afterNodeResponse } from './node-response.js';
import {
  opener,
  type HasScope,
  type InputsFrom,
  type RequestScopeOptions,
  type ScopeSource,
} from './opener.js';

declare module 'fastify' {
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type
  interface FastifyRequest extends HasScope {}
}

/**
 * A Fastify plugin that sets `request.scope`, and disposes it once the handler has finished and the
 * response has ended, failed or been aborted.
 *
 * @example
 * app.register(requestScope(container, (request) => ({ user: request.headers['x-user'] })));
 * app.get('/orders', (request) => request.scope.resolve('orders').list());
 */
export function requestScope<Source extends ScopeSource>(
  container: Source,
  inputs?: InputsFrom<FastifyRequest, Source>,
  options?: RequestScopeOptions<FastifyRequest>,
): FastifyPluginAsync {
  const open = opener(container, inputs, options, (err, request) =>
    request.log.error({ err }, "disposing the request's scope failed"),
  );

  const plugin: FastifyPluginAsync = async (app) => {
    app.decorateRequest('scope');
    app.addHook('onRequest', async (request, reply) => {
      const lease = await open(request);
      afterNodeResponse(reply.raw, lease.hold());
      request.scope = lease.scope;
      // With the client already gone, later hooks would only meet a disposed scope.
      if (lease.ended) reply.hijack();
      else holdDuringHandler(request, lease);
    });
  };

  // What fastify-plugin would set: the hook applies where the plugin is registered, not in a child context.
  return Object.assign(plugin, {
    [Symbol.for('skip-override')]: true,
    [Symbol.for('fastify.display-name')]: 'classwright',
    [Symbol.for('plugin-meta')]: { name: 'classwright' },
  });
}

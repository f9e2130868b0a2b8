// The entry point `classwright/fastify`: a plugin that gives each request a scope.
import type { FastifyInstance, FastifyPluginAsync, FastifyRequest } from 'fastify';
import { ContainerError } from '../errors/container-error.js';
import { runRequest } from './current-scope.js';
import { retainDuringHandlers } from './fastify-handler.js';
import type { ScopeHold } from './scope-hold.js';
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

/** Marks a context that registers the plugin. Its children inherit the mark, as they do any decorator. */
const REGISTERED_IN = Symbol.for('classwright.registeredIn');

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
    declareScope(app);
    // Only a hook with a callback decides which async context the rest of the request runs in.
    app.addHook('onRequest', (request, reply, done) => {
      const attach = (hold: ScopeHold): void => {
        afterNodeResponse(reply.raw, hold.retain());
        // A parent's hook may run after its child's, and must not replace the child's scope.
        if (!request.scope || nearestRegistration(request.server) === app) request.scope = hold.scope;
        // With the client already gone, later hooks would only meet a disposed scope.
        if (hold.ended) reply.hijack();
        else retainDuringHandlers(request, hold);
      };
      open(request)
        .then(attach)
        .then(() => runRequest(options?.run, request.scope, [request.raw, reply.raw], done), done);
    });
  };

  // What fastify-plugin would set: the hook applies where the plugin is registered, not in a child context.
  return Object.assign(plugin, {
    [Symbol.for('skip-override')]: true,
    [Symbol.for('fastify.display-name')]: 'classwright',
    [Symbol.for('plugin-meta')]: { name: 'classwright' },
  });
}

function nearestRegistration(app: FastifyInstance): FastifyInstance | undefined {
  return Reflect.get(app, REGISTERED_IN);
}

/** Declares `request.scope` for a context, unless the plugin has already done so in a parent. */
function declareScope(app: FastifyInstance): void {
  const nearest = nearestRegistration(app);
  if (nearest === app) {
    throw new ContainerError(
      'INVALID_DEFINITION',
      'requestScope() is registered twice in one Fastify context. Remove one, or move it into a child context with its routes.',
    );
  }
  if (!app.hasRequestDecorator('scope')) {
    app.decorateRequest('scope');
  } else if (!nearest) {
    throw new ContainerError(
      'INVALID_DEFINITION',
      'requestScope() sets request.scope, which something else has already declared. Rename that decorator, or remove it.',
    );
  }
  Reflect.set(app, REGISTERED_IN, app);
}

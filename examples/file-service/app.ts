import type { ServerResponse } from 'node:http';
import { ContainerError, type Container, type Scope } from 'classwright';
import { requestScope } from 'classwright/fastify';
import Fastify, { type FastifyError, type FastifyInstance } from 'fastify';
import { Refusal } from './refusal.js';
import type { Services } from './services.js';

declare module 'fastify' {
  interface FastifyRequest {
    scope: Scope<Services>;
  }
}

export type AppDeps = Pick<Container<Services> & Services, 'createScope' | 'accounts'>;

export function buildApp({ createScope, accounts }: AppDeps): FastifyInstance {
  const limits = { bodyLimit: 10 * 1024 * 1024, requestTimeout: 60_000, pluginTimeout: 0 };
  const app = Fastify({ ...limits, forceCloseConnections: true, logger: { level: 'warn' } });

  // A body is a file's content, whatever type it claims.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', { parseAs: 'buffer' }, (_request, body, done) => done(null, body));

  app.register(
    requestScope({ createScope }, (request) => {
      const token = /^Bearer (\S+)$/i.exec(request.headers.authorization ?? '')?.[1];
      const user = token && accounts.find(token);
      if (!user) throw new Refusal(401, 'Send a valid token, as "Authorization: Bearer <token>".');
      return { user };
    }),
  );

  app.get('/files', async ({ scope, query }) => ({ files: await scope.resolveAsync('listing', query) }));

  app.get('/files/:name', async ({ scope, params }, reply) => {
    const file = await scope.resolveAsync('file', params);
    const content = await file.read();
    // A browser must never run an upload as a page of this site.
    return reply.type('application/octet-stream').header('x-content-type-options', 'nosniff').send(content);
  });

  app.put<{ Body?: Buffer }>('/files/:name', async ({ scope, params, body }, reply) => {
    const file = await scope.resolveAsync('file', params);
    await file.write(body ?? Buffer.alloc(0));
    return reply.code(204).send();
  });

  app.delete('/files/:name', async ({ scope, params }, reply) => {
    const file = await scope.resolveAsync('file', params);
    await file.remove();
    return reply.code(204).send();
  });

  // An event stream never finishes by itself, so closing ends it.
  const streams = new Set<ServerResponse>();
  app.addHook('preClose', async () => streams.forEach((stream) => stream.end('data: stopping\n\n')));
  app.get('/events', (_request, reply) => {
    const stream = reply.hijack().raw.writeHead(200, { 'content-type': 'text/event-stream' });
    streams.add(stream.once('close', () => streams.delete(stream)));
    stream.write('data: running\n\n');
  });

  app.setErrorHandler<FastifyError>((error, request, reply) => {
    if (error instanceof ContainerError && error.code === 'INVALID_PARAMS') {
      return reply.code(400).send({ error: 'Invalid parameters.', fields: error.issues });
    }
    const { statusCode = 500, message } = error;
    if (statusCode === 401) reply.header('www-authenticate', 'Bearer');
    if (statusCode < 500) return reply.code(statusCode).send({ error: message });
    // Its message may name paths on the server.
    request.log.error({ err: error }, 'request failed');
    return reply.code(500).type('application/json').send({ error: 'Something went wrong.' });
  });

  return app;
}

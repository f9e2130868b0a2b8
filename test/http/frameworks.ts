// The same small app on each framework, so that one suite can run against all of them.
import { AsyncLocalStorage } from 'node:async_hooks';
import { createServer } from 'node:http';
import { pipeline, Readable } from 'node:stream';
import { createAdaptorServer } from '@hono/node-server';
import { requestScope as expressScope } from 'classwright/express';
import { requestScope as fastifyScope } from 'classwright/fastify';
import { requestScope as honoScope } from 'classwright/hono';
import express from 'express';
import Fastify from 'fastify';
import { Hono } from 'hono';
import { onTestFinished, vi } from 'vitest';
import { listen, watchedContainer } from './support.js';

export interface Setup {
  container?: any;
  /** Runs ahead of the adapter. */
  before?: () => Promise<void>;
  inputs?: (user: string | undefined) => any;
  /** Gives the body: text, or an async iterable to stream. */
  handle?: (scope: any) => any;
  options?: any;
}

interface App extends Required<Setup> {
  log: (error: any) => void;
}

/** Each app runs a request with its user in this store, as a tracing middleware would. */
export const currentUser = new AsyncLocalStorage<unknown>();

const statusOf = (error: any) => error.status ?? 500;
const nameOf = (error: any) => error.code ?? error.message;
const bytes = (body: AsyncIterable<string>) => Readable.from(body, { objectMode: false });

function logConsole(log: App['log']) {
  const spy = vi.spyOn(console, 'error').mockImplementation(log);
  onTestFinished(() => spy.mockRestore());
}

function onExpress({ container, before, inputs, handle, options, log }: App) {
  logConsole(log);
  const app = express();
  app.use((request, _response, next) => currentUser.run(request.get('x-user'), next));
  app.use((_request, _response, next) => void before().then(next));
  app.use(expressScope(container, (request) => inputs(request.get('x-user')), options));
  app.all('/', async (request, response) => {
    const body = await handle(request.scope);
    if (typeof body === 'string') response.send(body);
    else pipeline(body, response, () => {});
  });
  app.use((error: any, _request: any, response: any, _next: any) => {
    response.status(statusOf(error)).send(nameOf(error));
  });
  return createServer(app);
}

async function onFastify({ container, before, inputs, handle, options, log }: App) {
  const stream = { write: (line: string) => log(JSON.parse(line).err) };
  const app = Fastify({ logger: { level: 'error', stream } });
  app.addHook('onRequest', (request, _reply, done) => currentUser.run(request.headers['x-user'], done));
  app.addHook('onRequest', () => before());
  app.register(fastifyScope(container, (request) => inputs(request.headers['x-user'] as string), options));
  app.all('/', async (request) => {
    const body = await handle(request.scope);
    return typeof body === 'string' ? body : bytes(body);
  });
  app.setErrorHandler((error, _request, reply) => reply.code(statusOf(error)).send(nameOf(error)));
  await app.ready();
  return app.server;
}

function honoApp({ container, before, inputs, handle, options, log }: App) {
  logConsole(log);
  return new Hono()
    .use((c, next) => currentUser.run(c.req.header('x-user'), next))
    .use((_c, next) => before().then(next))
    .use(honoScope(container, (c) => inputs(c.req.header('x-user')), options))
    .all('/', async (c) => {
      const body = await handle(c.var.scope);
      // With no status, @hono/node-server 1.19 fails to answer HEAD.
      if (typeof body === 'string') return c.text(body, 200);
      return c.body((ReadableStream as any).from(body).pipeThrough(new TextEncoderStream()));
    })
    .onError((error, c) => c.text(nameOf(error), statusOf(error)));
}

const servers = {
  express: onExpress,
  fastify: onFastify,
  hono: (app: App) => createAdaptorServer({ fetch: honoApp(app).fetch }),
  // Without Node's bindings the adapter has only the Request and the Response, as on an edge worker.
  'hono, fetch only': (app: App) => {
    const { fetch } = honoApp(app);
    // This server makes a request's signal on first use, and aborts only one that exists.
    return createAdaptorServer({ fetch: (request) => (void request.signal, fetch(request)) });
  },
};

export type Framework = keyof typeof servers;
export const frameworks = Object.keys(servers) as Framework[];

export async function serve(framework: Framework, setup: Setup = {}) {
  const watched = watchedContainer();
  const logged: any[] = [];
  const server = await servers[framework]({
    container: watched.container,
    before: async () => {},
    inputs: (user) => ({ user }),
    handle: (scope) => scope.resolve('session').user,
    options: undefined,
    log: (error) => logged.push(error),
    ...setup,
  });
  return { ...watched, ...(await listen(server)), logged };
}

// Uses every entry point. The tests compile it both as an ES module and as CommonJS, and run it.
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { ContainerError, createContainer, factory, input, provide, select } from 'classwright';
import { current, runInScope } from 'classwright/ambient';
import { discoverPlugins, loadContainer, toJsonSchema } from 'classwright/config';
import { inject, injectable } from 'classwright/decorators';
import { requestScope as expressScope } from 'classwright/express';
import { requestScope as fastifyScope } from 'classwright/fastify';
import { requestScope as honoScope } from 'classwright/hono';
import express from 'express';
import fastify from 'fastify';
import { Hono } from 'hono';
import { z } from 'zod';

export class Square {
  constructor(readonly size: { length: number }) {}
}

@injectable({ lifetime: 'scoped' })
export class Session {
  @inject('user') user!: string;
}

export const container = createContainer({
  user: input<string>(),
  session: Session,
  currentUser: factory((user: () => string) => user, { deps: [current('user')], lifetime: 'singleton' }),
  square: provide(Square, { schema: z.object({ length: z.number().positive() }) }),
  shape: select({ by: 'sides', cases: { 0: Map, 4: provide(Square, { params: { length: 2 } }) } }),
});

function core() {
  const square: Square = container.resolve('shape', { sides: 4 });
  try {
    // @ts-expect-error The key is misspelt.
    return container.resolve('shap');
  } catch (error) {
    return [square.size.length, error instanceof ContainerError && error.code];
  }
}

async function config() {
  const plugins = await discoverPlugins();
  const greetings = [];
  for (const file of ['services.yaml', 'typed.yaml']) {
    const loaded = await loadContainer(file, { plugins });
    greetings.push((loaded.resolve('greeter') as { greeting: string }).greeting);
  }
  return [...greetings, toJsonSchema(container, 'square').required];
}

async function onExpress() {
  const server = express()
    .use(expressScope(container, (request) => ({ user: request.path })))
    .get('/express', (request, response) => response.json(request.scope.resolve('session')))
    .listen(0, '127.0.0.1');
  await once(server, 'listening');
  const response = await fetch(`http://127.0.0.1:${(server.address() as AddressInfo).port}/express`);
  return response.json().finally(() => server.close().closeAllConnections());
}

async function onFastify() {
  const app = fastify();
  await app.register(fastifyScope(container, (request) => ({ user: request.url })));
  app.get('/fastify', async (request) => request.scope.resolve('session'));
  return (await app.inject('/fastify')).json();
}

async function onHono() {
  const app = new Hono()
    .use(honoScope(container, (c) => ({ user: c.req.path }), { run: runInScope }))
    .get('/hono', (c) => c.json({ user: c.var.scope.resolve('currentUser')() }));
  return (await app.request('/hono')).json();
}

void Promise.all([core(), config(), onExpress(), onFastify(), onHono()]).then((results) =>
  console.log(JSON.stringify(results)),
);

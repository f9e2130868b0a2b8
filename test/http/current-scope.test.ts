import { once } from 'node:events';
import { createServer, request as send } from 'node:http';
import { pipeline, Readable } from 'node:stream';
import { createAdaptorServer } from '@hono/node-server';
import { createContainer, factory, flyweight, input } from 'classwright';
import { current, runInScope } from 'classwright/ambient';
import { requestScope as expressScope } from 'classwright/express';
import { requestScope as fastifyScope } from 'classwright/fastify';
import { requestScope as honoScope } from 'classwright/hono';
import express from 'express';
import Fastify from 'fastify';
import { Hono } from 'hono';
import { expect, test } from 'vitest';
import { tick } from '../support/timing.js';
import { gate, listen, until } from './support.js';

const REQUESTS = 1000;
const TENANTS = 7;
const options = { run: runInScope };

/** Each app parses a JSON body, and streams the lines that `handle` gives. `note` is a step around the parser. */
const servers = {
  express({ container, note, handle }) {
    const app = express();
    app.use(expressScope(container, (request) => ({ user: request.get('x-user') }), options));
    app.use((request, _response, next) => {
      request.on('data', () => note(request.get('x-user'), 'data'));
      next();
    });
    app.post('/', express.json(), async (request, response) => {
      pipeline(await handle(request.scope, request.body), response, () => {});
    });
    app.use((_error, _request, response, _next) => response.end());
    return createServer(app);
  },

  async fastify({ container, note, handle }) {
    const app = Fastify();
    app.register(fastifyScope(container, (request) => ({ user: request.headers['x-user'] }), options));
    app.addHook('preValidation', async (request) => note(request.headers['x-user'], 'data'));
    app.post('/', async (request) => Readable.from(await handle(request.scope, request.body)));
    await app.ready();
    return app.server;
  },

  hono({ container, note, handle }) {
    const { fetch } = new Hono()
      .use(honoScope(container, (c) => ({ user: c.req.header('x-user') }), options))
      .post('/', async (c) => {
        const body = await c.req.json();
        note(c.req.header('x-user'), 'data');
        return c.body(
          ReadableStream.from(await handle(c.var.scope, body)).pipeThrough(new TextEncoderStream()),
        );
      })
      .onError((_error, c) => c.body(null, 500));
    return createAdaptorServer({ fetch });
  },
};

function service() {
  const [built, everyoneIn] = [gate(), gate()];
  const wrong = [];
  const steps = new Set();
  const counts = { sessions: 0, closed: 0, pools: 0 };
  const who = () => {
    try {
      return container.resolve('audit').user();
    } catch (error) {
      return error.code;
    }
  };
  /** A request whose client has left may find its scope closed, but never another's. */
  const note = (user, step) => {
    const seen = who();
    steps.add(step);
    if (seen !== user && !(seen === 'DISPOSED' && leaves(user))) wrong.push(`${step} for ${user} as ${seen}`);
    return seen;
  };
  const connect = async () => {
    counts.pools++;
    await built.pass();
    setImmediate(() => note('SCOPE_REQUIRED', 'timer of a pool'));
    return { builtAs: note('SCOPE_REQUIRED', 'pool') };
  };
  const container = createContainer({
    user: input(),
    audit: factory((user) => ({ user }), { deps: [current('user')], lifetime: 'singleton' }),
    pool: factory(connect, { lifetime: flyweight() }),
    session: factory(() => (counts.sessions++, {}), { lifetime: 'scoped', dispose: () => counts.closed++ }),
  });

  async function handle(scope, { user, tenant }) {
    note(user, 'handler');
    scope.resolve('session');
    const pool = scope.resolveAsync('pool', tenant);
    await Promise.all([pool, everyoneIn.pass()]);
    note(user, 'after the pool');
    return (async function* () {
      for (let line = 0; line < 3; line++) yield `${await tick().then(() => note(user, 'stream'))}\n`;
    })();
  }
  return { container, note, handle, built, everyoneIn, wrong, steps, counts };
}

/** One client in ten leaves while the handler waits, and one in the middle of the stream. */
const leaves = (user) => ({ 3: 'waiting', 7: 'streaming' })[user.at(-1)];

/** Sends the body in two parts, after the headers, so that the parser's events come from the socket. */
function client(url, index) {
  const user = `user-${index}`;
  const body = JSON.stringify({ user, tenant: index % TENANTS });
  const headers = { 'x-user': user, 'content-type': 'application/json', 'content-length': body.length };
  const request = send(url, { method: 'POST', headers, agent: false });
  request.flushHeaders();
  request.once('socket', async (socket) => {
    await once(socket, 'connect');
    for (const part of [body.slice(0, 9), body.slice(9)]) await tick().then(() => request.write(part));
    request.end();
  });
  const received = new Promise((resolve) => {
    let text = '';
    request.on('error', () => {}).on('close', () => resolve(text));
    request.on('response', (response) => {
      response.on('error', () => {});
      response.on('data', (chunk) => ((text += chunk), leaves(user) === 'streaming' && request.destroy()));
    });
  });
  return { user, request, received };
}

test.each(Object.entries(servers))(
  '%s: 1,000 overlapping requests each see their own user',
  async (_, make) => {
    const app = service();
    const { url } = await listen(await make(app));
    const clients = [];
    // In waves, which the server's backlog has room for.
    while (clients.length < REQUESTS) {
      for (let wave = 0; wave < 100; wave++) clients.push(client(url, clients.length));
      await app.everyoneIn.reached(clients.length);
    }
    for (const { user, request } of clients) if (leaves(user) === 'waiting') request.destroy();
    app.built.open();
    app.everyoneIn.open();

    for (const { user, received } of clients) {
      const text = await received;
      if (!leaves(user)) expect(text).toBe(`${user}\n`.repeat(3));
    }
    await until(() => expect(app.counts).toEqual({ sessions: REQUESTS, closed: REQUESTS, pools: TENANTS }));
    expect(app.wrong).toEqual([]);
    expect([...app.steps].sort()).toEqual([
      'after the pool',
      'data',
      'handler',
      'pool',
      'stream',
      'timer of a pool',
    ]);
  },
);

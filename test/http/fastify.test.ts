import { once } from 'node:events';
import { connect, constants } from 'node:http2';
import { requestScope } from 'classwright/fastify';
import Fastify from 'fastify';
import { expect, onTestFinished, test, vi } from 'vitest';
import { gate, listen, pause, watchedContainer } from './support.js';

async function serve(declare: (app: any) => unknown, options = {}) {
  const watched = watchedContainer();
  const app = Fastify(options);
  app.register(requestScope(watched.container, () => ({ user: 'ann' })));
  await declare(app);
  await app.ready();
  return { ...watched, ...(await listen(app.server)), fastify: app };
}

const userOf = (request: any) => request.scope.resolve('session').user;
const callNotFound = (_request: any, reply: any) => void reply.callNotFound();
const fail = () => Promise.reject(new Error('no luck'));
const onError = (handler: any) => (_error: Error, request: any, reply: any) => handler(request, reply);

test.each<[string, (app: any, handler: any) => unknown]>([
  ['after an unawaited register', (app, handler) => void app.get('/', handler)],
  ['after an awaited register', async (app, handler) => void (await app).get('/', handler)],
  [
    'in a child plugin',
    (app, handler) => void app.register(async (child: any) => void child.get('/', handler)),
  ],
  ['as the not-found handler', (app, handler) => void app.setNotFoundHandler(handler)],
  [
    'as the not-found handler that a route calls',
    (app, handler) => void app.setNotFoundHandler(handler).get('/', callNotFound),
  ],
  [
    'as the not-found handler that a hook calls',
    (app, handler) => void app.setNotFoundHandler(handler).get('/', { preHandler: callNotFound }, userOf),
  ],
  [
    "as a child's not-found handler, called by a route and behind an async hook",
    (app, handler) =>
      void app.register(async (child: any) => {
        child.get('/', callNotFound).setNotFoundHandler({ preHandler: pause }, handler);
      }),
  ],
  ['as the error handler', (app, handler) => void app.setErrorHandler(onError(handler)).get('/', fail)],
  [
    "as a route's error handler",
    (app, handler) => void app.get('/', { errorHandler: onError(handler) }, fail),
  ],
  [
    'as the error handler that another passes the error to',
    (app, handler) => void app.setErrorHandler(onError(handler)).get('/', { errorHandler: fail }, fail),
  ],
  [
    "as the not-found handler's error handler",
    (app, handler) =>
      void app.setNotFoundHandler({ errorHandler: onError(handler) }, fail).get('/', callNotFound),
  ],
])('waits for a handler that works on after replying, declared %s', async (_, declare) => {
  const middle = gate();
  const app = await serve((fastify) =>
    declare(fastify, async (request: any, reply: any) => {
      reply.send(userOf(request));
      await middle.pass();
    }),
  );
  expect(await (await app.get()).text()).toBe('ann');
  await app.expectOpen();
  middle.open();
  await app.expectClosed(1);
});

test.each<[string, (this: any, request: any, reply: any) => unknown]>([
  ['returns a value', userOf],
  ['replies later', (request, reply) => void setTimeout(() => reply.send(userOf(request)), 10)],
  ['returns the reply', (request, reply) => (setTimeout(() => reply.send(userOf(request)), 10), reply)],
  ['awaits the reply', async (request, reply) => await reply.send(userOf(request))],
  ['hijacks the reply', async (request, reply) => void reply.hijack().raw.end(userOf(request))],
  [
    'uses this',
    function (request) {
      return this === request.server && userOf(request);
    },
  ],
])('a handler that %s works as it does without the plugin', async (_, handler) => {
  const app = await serve((fastify) => void fastify.get('/', handler));
  expect(await (await app.get()).text()).toBe('ann');
  expect(await (await app.get()).text()).toBe('ann');
  await app.expectClosed(2);
});

test('a returned thenable, such as a query builder, is run once', async () => {
  const then = vi.fn((resolve) => resolve('rows'));
  const app = await serve((fastify) => void fastify.get('/', () => ({ then })));
  expect(await (await app.get()).text()).toBe('rows');
  expect(then).toHaveBeenCalledOnce();
});

test('a handler that throws at once lets go of the scope', async () => {
  const app = await serve(
    (fastify) => void fastify.get('/', (request: any) => request.scope.resolve('nope')),
  );
  expect(await (await app.get()).json()).toMatchObject({ statusCode: 500, code: 'UNKNOWN_KEY' });
  await app.expectClosed(1);
});

test('a handler that notices an abort and sends nothing lets go of the scope', async () => {
  const middle = gate();
  const app = await serve((fastify) => void fastify.get('/', middle.pass));
  const client = app.dial();
  await middle.reached();
  await client.hangUp();
  middle.open();
  await app.expectClosed(1);
});

test('after an abort, the scope passes from a failing handler to the error handler', async () => {
  const middle = gate();
  const seen: string[] = [];
  const app = await serve((fastify) => {
    fastify.setErrorHandler(onError((request: any) => pause().then(() => void seen.push(userOf(request)))));
    fastify.get('/', () => middle.pass().then(fail));
  });
  const client = app.dial();
  await middle.reached();
  await client.hangUp();
  middle.open();
  await app.expectClosed(1);
  expect(seen).toEqual(['ann']);
});

test('the error handler still runs once the scope has closed', async () => {
  const hook = gate();
  const errorHandler = vi.fn();
  const preHandler = () => hook.pass().then(fail);
  const app = await serve((fastify) => void fastify.get('/', { preHandler, errorHandler }, userOf));
  const client = app.dial();
  await hook.reached();
  await client.hangUp();
  hook.open();
  await app.expectClosed(1);
  expect(errorHandler).toHaveBeenCalledOnce();
});

test('a handler that outlasts its timeout keeps its scope', async () => {
  const middle = gate();
  const app = await serve((fastify) => void fastify.get('/', { handlerTimeout: 10 }, middle.pass));
  expect((await app.get()).status).toBe(503);
  await app.expectOpen();
  middle.open();
  await app.expectClosed(1);
});

test('an abort during a hook skips the handler', async () => {
  const hook = gate();
  const handler = vi.fn();
  const app = await serve((fastify) => void fastify.get('/', { preHandler: hook.pass }, handler));
  const client = app.dial();
  await hook.reached();
  await client.hangUp();
  await app.expectClosed(1);
  hook.open();
  await app.expectClosed(1);
  expect(handler).not.toHaveBeenCalled();
});

test('hooks see the scope, and one may answer in place of the handler', async () => {
  const seen: string[] = [];
  const app = await serve((fastify) => {
    for (const name of ['onRequest', 'onSend', 'onResponse']) {
      fastify.addHook(name, async (request: any) => void seen.push(`${name} ${userOf(request)}`));
    }
    fastify.get('/', { preHandler: async (_: any, reply: any) => reply.code(403).send() }, userOf);
  });
  expect((await app.get()).status).toBe(403);
  await app.expectClosed(1);
  expect(seen).toEqual(['onRequest ann', 'onSend ann', 'onResponse ann']);
});

test('inject closes its scope too', async () => {
  const app = await serve((fastify) => void fastify.get('/', userOf));
  expect((await app.fastify.inject('/')).body).toBe('ann');
  await app.expectClosed(1);
});

test('sibling plugins may each have their own container', async () => {
  const app = Fastify();
  for (const user of ['ann', 'bob']) {
    app.register(async (child) => {
      child.register(requestScope(watchedContainer().container, () => ({ user })));
      child.get(`/${user}`, userOf);
    });
  }
  app.get('/outside', (request) => typeof request.scope);
  const answers = await Promise.all(['/ann', '/bob', '/outside'].map((path) => app.inject(path)));
  expect(answers.map(({ body }) => body)).toEqual(['ann', 'bob', 'undefined']);
});

test.each(['GET', 'HEAD'])('over HTTP/2, a finished or cancelled %s closes its scope', async (method) => {
  const never = gate();
  const declare = (fastify: any) => void fastify.get('/', userOf).get('/silent', () => void never.pass());
  const app = await serve(declare, { http2: true });
  const session = connect(app.url);
  onTestFinished(() => session.destroy());

  await once(session.request({ ':method': method }).resume(), 'close');
  await app.expectClosed(1);
  const silent = session.request({ ':method': method, ':path': '/silent' });
  await never.reached();
  silent.close(constants.NGHTTP2_CANCEL);
  await app.expectClosed(2);
});

import { ContainerError } from 'classwright';
import { requestScope } from 'classwright/fastify';
import Fastify from 'fastify';
import { describe, expect, test } from 'vitest';
import { gate, watchedContainer } from './support.js';

const userOf = (request: any) => request.scope.resolve('session').user;
const pluginFor = (user: string) => requestScope(watchedContainer().container, () => ({ user }));

describe.each(['before', 'after'])('the plugin in a parent, registered %s its child', (order) => {
  function build(handler: (request: any, reply: any) => unknown, parentInputs = () => ({ user: 'ann' })) {
    const parent = watchedContainer();
    const child = watchedContainer();
    const app = Fastify().get('/parent', userOf);
    if (order === 'before') app.register(requestScope(parent.container, parentInputs));
    app.register(async (context) => {
      context.register(requestScope(child.container, () => ({ user: 'bob' })));
      context.get('/child', handler);
      context.register(async (grandchild) => void grandchild.get('/grandchild', handler));
    });
    if (order === 'after') app.register(requestScope(parent.container, parentInputs));
    return { app, parent, child };
  }

  test('a route gets the scope of the nearest', async () => {
    const { app, parent, child } = build(userOf);
    const answers = await Promise.all(['/parent', '/child', '/grandchild'].map((path) => app.inject(path)));
    expect(answers.map(({ body }) => body)).toEqual(['ann', 'bob', 'bob']);
    await parent.expectClosed(3);
    await child.expectClosed(2);
  });

  test('both scopes wait for the handler', async () => {
    const middle = gate();
    const { app, parent, child } = build((_request, reply) => (reply.send('done'), middle.pass()));
    await app.inject('/child');
    await parent.expectOpen();
    await child.expectOpen();
    middle.open();
    await parent.expectClosed(1);
    await child.expectClosed(1);
  });

  test("the parent's inputs can refuse a request for the child", async () => {
    const { app, child } = build(userOf, () => {
      throw Object.assign(new Error('who are you?'), { status: 401 });
    });
    expect((await app.inject('/child')).statusCode).toBe(401);
    await child.expectClosed(order === 'before' ? 0 : 1);
  });
});

test("a child's inputs can read the scope that its parent has opened", async () => {
  const app = Fastify().register(pluginFor('ann'));
  app.register(async (child) => {
    child.register(
      requestScope(watchedContainer().container, (request) => ({ user: `${userOf(request)}e` })),
    );
    child.get('/', userOf);
  });
  expect((await app.inject('/')).body).toBe('anne');
});

test.each<[string, (app: any) => unknown, string]>([
  ['twice in one context', (app) => app.register(pluginFor('ann')), 'Remove one'],
  ["over another plugin's request.scope", (app) => app.decorateRequest('scope'), 'Rename that decorator'],
])('registering it %s is refused, with the cure', async (_, prepare, cure) => {
  const app = Fastify();
  prepare(app);
  const error = await app
    .register(pluginFor('bob'))
    .ready()
    .then(undefined, (thrown) => thrown);
  expect(error).toBeInstanceOf(ContainerError);
  expect(error).toMatchObject({ code: 'INVALID_DEFINITION', message: expect.stringContaining(cure) });
});

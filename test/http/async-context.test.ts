import { createContainer, factory, input } from 'classwright';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { currentUser, frameworks, serve, type Framework } from './frameworks.js';
import { gate, pause, requestText, until } from './support.js';

const users = ['ann', 'bob', 'cy'];
const callbacks = ['inputs', 'handler', 'async disposer', 'failing disposer', 'onError'];

/** Serves an app in which each callback notes whose request it is for, and whose context it runs in. */
async function serveNoting(framework: Framework, wait = async () => {}) {
  const notes: string[] = [];
  const note = (callback: string, user: unknown) =>
    notes.push(`${callback} for ${user} as ${currentUser.getStore()}`);
  const owned = (dispose: (user: string) => unknown) =>
    factory((user: string) => ({ user }), {
      deps: ['user'],
      lifetime: 'scoped',
      dispose: ({ user }) => dispose(user),
    });
  const container = createContainer({
    user: input(z.string()),
    slow: owned(async (user) => note('async disposer', user)),
    stuck: owned((user) => {
      note('failing disposer', user);
      throw new Error(user);
    }),
  });
  const app = await serve(framework, {
    container,
    inputs: async (user) => (note('inputs', user), { user }),
    async handle(scope) {
      scope.resolve('stuck');
      const { user } = scope.resolve('slow');
      note('handler', user);
      await wait();
      return `hello ${user}`;
    },
    options: { onError: (error: any) => note('onError', error.errors[0].message) },
  });

  async function expectOwnContexts() {
    const expected = users.flatMap((user) => callbacks.map((name) => `${name} for ${user} as ${user}`));
    await until(() => expect(notes).toHaveLength(expected.length));
    expect(notes.toSorted()).toEqual(expected.toSorted());
  }
  return { ...app, expectOwnContexts };
}

describe.each(frameworks)("%s: callbacks run in their own request's async context", (framework) => {
  const pipelined = users.map((user) => requestText(user)).join('');

  test('one after another on a kept-alive connection', async () => {
    const app = await serveNoting(framework);
    const client = app.dial('');
    for (const user of users) {
      client.send(requestText(user));
      await client.receives(`hello ${user}`);
    }
    await app.expectOwnContexts();
  });

  test('pipelined, and woken together', async () => {
    const middle = gate();
    const app = await serveNoting(framework, middle.pass);
    app.dial(pipelined);
    await middle.reached(users.length);
    middle.open();
    await app.expectOwnContexts();
  });

  test('pipelined, when the connection drops', async () => {
    const middle = gate();
    const app = await serveNoting(framework, middle.pass);
    const client = app.dial(pipelined);
    await middle.reached(users.length);
    await client.hangUp();
    middle.open();
    await app.expectOwnContexts();
  });

  test('with a body that arrives after the headers', async () => {
    const app = await serveNoting(framework);
    const client = app.dial('');
    for (const user of users) {
      const headers = `Host: localhost\r\nX-User: ${user}\r\nContent-Type: text/plain\r\nContent-Length: 4`;
      client.send(`PUT / HTTP/1.1\r\n${headers}\r\n\r\n`);
      await pause();
      client.send('body');
      await client.receives(`hello ${user}`);
    }
    await app.expectOwnContexts();
  });
});

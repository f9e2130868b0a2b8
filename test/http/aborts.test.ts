import { describe, expect, test, vi } from 'vitest';
import { frameworks, serve } from './frameworks.js';
import { gate, requestText } from './support.js';

describe.each(frameworks)('%s: the client hangs up', (framework) => {
  const isHono = framework.startsWith('hono');

  test.each(['before the adapter runs', 'during async inputs'])('%s', async (moment) => {
    const early = gate();
    const handle = vi.fn((scope) => scope.resolve('session').user);
    const app = await serve(
      framework,
      moment === 'before the adapter runs'
        ? { handle, before: early.pass }
        : { handle, inputs: (user) => early.pass().then(() => ({ user })) },
    );
    const client = app.dial();
    await early.reached();
    await client.hangUp();
    early.open();
    await app.expectClosed(1);
    // No handler meets a disposed scope: Hono's runs with an open one, and the others are skipped.
    expect(handle.mock.results).toEqual(isHono ? [{ type: 'return', value: 'ann' }] : []);
    expect(app.logged).toEqual([]);
  });

  test.each(['returns', 'throws'])('during a handler that then %s', async (ending) => {
    const middle = gate();
    const app = await serve(framework, {
      async handle(scope) {
        scope.resolve('session');
        await middle.pass();
        if (ending === 'throws') throw new Error('too late');
        return 'too late';
      },
    });
    const client = app.dial();
    await middle.reached();
    await client.hangUp();
    // Express alone can't tell that its handler is still running.
    await (framework === 'express' ? app.expectClosed(1) : app.expectOpen());
    middle.open();
    await app.expectClosed(1);
  });

  test('during a handler that then returns a stream', async () => {
    const middle = gate();
    async function* chunks() {
      for (let index = 0; index < 50; index++) yield 'chunk';
    }
    const app = await serve(framework, { handle: () => middle.pass().then(chunks) });
    const client = app.dial();
    await middle.reached();
    await client.hangUp();
    middle.open();
    await app.expectClosed(1);
  });

  test('in the middle of a stream that has stalled', async () => {
    const never = gate();
    const app = await serve(framework, {
      async *handle(scope) {
        yield scope.resolve('session').user;
        await never.pass();
      },
    });
    const client = app.dial();
    await client.receives('ann');
    await app.expectOpen();
    await client.hangUp();
    await app.expectClosed(1);
  });

  test('in the middle of its upload', async () => {
    const app = await serve(framework, { inputs: (user) => (arrived.pass(), { user }) });
    const arrived = gate();
    const head = 'PUT / HTTP/1.1\r\nHost: localhost\r\nX-User: ann\r\nContent-Type: text/plain';
    const client = app.dial(`${head}\r\nContent-Length: 100\r\n\r\nhalf`);
    await arrived.reached();
    await client.hangUp();
    await app.expectClosed(1);
  });

  test('with pipelined requests still waiting their turn', async () => {
    const middle = gate();
    const app = await serve(framework, {
      handle: (scope) => (scope.resolve('session'), middle.pass().then(() => 'too late')),
    });
    const client = app.dial(requestText().repeat(20));
    await middle.reached(20);
    await client.hangUp();
    middle.open();
    await app.expectClosed(20);
  });
});

import { createAdaptorServer } from '@hono/node-server';
import { requestScope } from 'classwright/hono';
import { Hono } from 'hono';
import { streamSSE } from 'hono/streaming';
import { expect, test, vi } from 'vitest';
import { gate, listen, watchedContainer } from './support.js';

function build(handler: (c: any) => any) {
  const watched = watchedContainer();
  const hono = new Hono()
    .use(requestScope(watched.container, () => ({ user: 'ann' })))
    .get('/', (c) => (c.var.scope.resolve('session'), handler(c)));
  return { ...watched, hono };
}

const endless = (cancel?: () => Promise<void>) =>
  new ReadableStream({ pull: (controller) => controller.enqueue(new Uint8Array(1)), cancel });

test.each<[string, (c: any) => Response]>([
  ['JSON', (c) => c.json({ ok: true })],
  ['no body', (c) => c.body(null, 204)],
  ['a redirect with immutable headers', () => Response.redirect('http://localhost/elsewhere')],
])('app.request closes the scope for %s that nobody reads', async (_, handler) => {
  const app = build(handler);
  expect((await app.hono.request('/')).status).toBeLessThan(400);
  await app.expectClosed(1);
});

test('a watched response keeps its status, headers and cookies', async () => {
  const app = build((c) => {
    c.header('set-cookie', 'a=1', { append: true });
    c.header('set-cookie', 'b=2', { append: true });
    return c.json({ ok: true }, 201, { 'x-trace': '7' });
  });
  const response = await app.hono.request('/');
  expect(response.status).toBe(201);
  expect(response.headers.getSetCookie()).toEqual(['a=1', 'b=2']);
  expect(response.headers.get('x-trace')).toBe('7');
  expect(response.headers.get('content-type')).toBe('application/json');
  expect(await response.json()).toEqual({ ok: true });
});

test('cancelling the body closes the scope, after the source has cleaned up', async () => {
  const cleanup = gate();
  const app = build((c) => c.body(new ReadableStream({ cancel: cleanup.pass })));
  void (await app.hono.request('/')).body!.cancel();
  await cleanup.reached();
  await app.expectOpen();
  cleanup.open();
  await app.expectClosed(1);
});

test("the request's signal closes the scope of a stream that nobody reads", async () => {
  const app = build((c) => c.body(endless()));
  const abort = new AbortController();
  const request = new Request('http://localhost/', { signal: abort.signal });
  await app.hono.fetch(request);
  await app.expectOpen();
  abort.abort();
  expect(request.signal.aborted).toBe(true);
  await app.expectClosed(1);
});

test('something thrown that is not an Error, which Hono passes up, closes the scope', async () => {
  const app = build(() => Promise.reject('text'));
  await expect(app.hono.request('/')).rejects.toBe('text');
  await app.expectClosed(1);
});

test('an edge worker is kept alive until the scope is disposed', async () => {
  const app = build((c) => c.body(endless()));
  const finished = vi.fn(() => app.sessions[0]!.closed);
  const worker: any = { waitUntil: (work: Promise<void>) => work.then(finished) };
  const response = await app.hono.request('/', {}, {}, worker);
  await app.expectOpen();
  expect(finished).not.toHaveBeenCalled();
  await response.body!.cancel();
  await app.expectClosed(1);
  expect(finished).toHaveReturnedWith(true);
});

test('on Node, server-sent events use the scope to their end', async () => {
  const middle = gate();
  const app = build((c) =>
    streamSSE(c, async (stream) => {
      await middle.pass();
      await stream.writeSSE({ data: c.var.scope.resolve('session').user });
    }),
  );
  const response = await (await listen(createAdaptorServer(app.hono))).get();
  await app.expectOpen();
  middle.open();
  expect(await response.text()).toBe('data: ann\n\n');
  await app.expectClosed(1);
});

test('on Node, a response keeps its Content-Length', async () => {
  const app = build((c) => c.text('hello'));
  const response = await (await listen(createAdaptorServer(app.hono))).get();
  expect(response.headers.get('content-length')).toBe('5');
});

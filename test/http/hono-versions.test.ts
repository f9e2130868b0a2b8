import { createServer } from 'node:http';
import { requestScope } from 'classwright/hono';
import { Hono } from 'hono';
import { Hono as OldestHono } from 'hono-4.0';
import { describe, expect, test } from 'vitest';
import { listen, watchedContainer } from './support.js';

describe.each<[string, any]>([
  ['4.0', OldestHono],
  ['as installed', Hono],
])('Hono %s', (_, App) => {
  function build(handler: (c: any) => unknown, outer = async (_c: any, next: any) => void (await next())) {
    const watched = watchedContainer();
    const hono = new App()
      .use(outer)
      .use(requestScope(watched.container, () => ({ user: 'ann' })))
      .get('/', handler)
      .onError((error: Error, c: any) => c.text(error.message, 500));
    return { ...watched, hono };
  }

  async function upstream() {
    const headers = { 'content-type': 'text/csv', 'set-cookie': ['a=1', 'b=2'] };
    const { url } = await listen(createServer((_, response) => response.writeHead(201, headers).end('1,2')));
    return () => fetch(url);
  }

  test('passes on a fetched response, whose headers are immutable', async () => {
    const app = build(await upstream());
    const response = await app.hono.request('/');
    expect([response.status, await response.text()]).toEqual([201, '1,2']);
    expect(response.headers.get('content-type')).toBe('text/csv');
    expect(response.headers.getSetCookie()).toEqual(['a=1', 'b=2']);
    await app.expectClosed(1);
  });

  test('keeps the headers that other middleware sets before and after', async () => {
    const app = build(
      (c) => c.json({ ok: true }),
      async (c, next) => {
        c.res.headers.set('x-before', '1');
        await next();
        c.header('x-after', '2');
      },
    );
    const { headers } = await app.hono.request('/');
    expect([headers.get('x-before'), headers.get('x-after')]).toEqual(['1', '2']);
    expect(headers.get('content-type')).toContain('application/json');
    await app.expectClosed(1);
  });

  test('still reports a handler that returns no response', async () => {
    const app = build(() => {});
    const response = await app.hono.request('/');
    expect([response.status, await response.text()]).toEqual([500, expect.stringContaining('not finalized')]);
    await app.expectClosed(1);
  });
});

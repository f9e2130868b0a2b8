// Bun's part is played by a stand-in for `Bun.inspect`, which prints what Bun 1.2 and 1.5 print.
import { requestScope } from 'classwright/hono';
import { Hono } from 'hono';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { gate, watchedContainer } from './support.js';

afterEach(() => vi.unstubAllGlobals());

const FILE = 'FileRef ("report.txt") {\n    type: "text/plain;charset=utf-8"\n  }';
const STREAM = 'ReadableStream {\n    locked: false,\n  }';

async function send(response: Response, printedBody: string, request = new Request('http://localhost/')) {
  vi.stubGlobal('Bun', {
    inspect({ headers }: Response) {
      const lines = [...headers].map(([name, value]) => `    "${name}": "${value}",\n`).join('');
      return `Response {\n  headers: Headers {\n${lines}  },\n  bodyUsed: false,\n  ${printedBody}\n}`;
    },
  });
  const watched = watchedContainer();
  const hono = new Hono()
    .use(requestScope(watched.container, () => ({ user: 'ann' })))
    .get('/', () => response);
  return { ...watched, sent: await hono.fetch(request) };
}

test.each(['Blob (2 bytes)', 'File (2 bytes) {\n    name: "a.txt"\n  }'])(
  'a body in memory is left for Bun to send, and its scope closes: %j',
  async (printed) => {
    const response = new Response('hi');
    const read = vi.spyOn(response, 'body', 'get');
    const app = await send(response, printed);
    expect(app.sent).toBe(response);
    expect(read).not.toHaveBeenCalled();
    await app.expectClosed(1);
    expect(await app.sent.text()).toBe('hi');
  },
);

test('a file is left for Bun to send, and its scope stays open until the body is taken', async () => {
  const response = new Response('report');
  const app = await send(response, FILE);
  expect(app.sent).toBe(response);
  await app.expectOpen();
  expect(await app.sent.text()).toBe('report');
  await app.expectClosed(1);
});

test("the request's signal closes the scope of a file that nobody takes", async () => {
  const abort = new AbortController();
  const request = new Request('http://localhost/', { signal: abort.signal });
  const app = await send(new Response('report'), FILE, request);
  await app.expectOpen();
  abort.abort();
  expect(request.signal.aborted).toBe(true);
  await app.expectClosed(1);
});

test("where Bun can't watch a stream, a file is still left alone, and its scope closes a turn later", async () => {
  const missing = vi.spyOn(process, 'getBuiltinModule').mockReturnValue(undefined);
  vi.useFakeTimers({ toFake: ['setTimeout'] });
  onTestFinished(() => (missing.mockRestore(), void vi.useRealTimers()));
  const response = new Response('report');
  const read = vi.spyOn(response, 'body', 'get');
  const app = await send(response, FILE);
  expect(app.sent).toBe(response);
  expect(read).not.toHaveBeenCalled();
  await app.expectOpen();
  vi.runAllTimers();
  await app.expectClosed(1);
});

test('a stream keeps its scope to its end, whatever its headers say', async () => {
  const middle = gate();
  async function* chunks() {
    await middle.pass();
    yield Buffer.from('late');
  }
  const headers = { 'x-note': 'a  Blob (2 bytes)' };
  const app = await send(new Response((ReadableStream as any).from(chunks()), { headers }), STREAM);
  await app.expectOpen();
  middle.open();
  expect(await app.sent.text()).toBe('late');
  await app.expectClosed(1);
});

test('cancelling a stream reaches its source', async () => {
  const cancel = vi.fn();
  const app = await send(new Response(new ReadableStream({ cancel })), STREAM);
  void app.sent.body!.cancel();
  await app.expectClosed(1);
  expect(cancel).toHaveBeenCalledOnce();
});

test('a body that is already being read is left alone', async () => {
  const response = new Response('hi');
  response.body!.getReader();
  const app = await send(response, STREAM);
  expect(app.sent).toBe(response);
  await app.expectClosed(1);
});

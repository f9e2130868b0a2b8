import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { Agent, request, type IncomingMessage } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buffer, text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test, vi } from 'vitest';

const here = (path: string) => fileURLToPath(new URL(path, import.meta.url));

async function launch(STORAGE: string, GRACE_MS = '') {
  const root = await mkdtemp(join(tmpdir(), 'file-service-'));
  const child = spawn(process.execPath, ['--import', 'tsx', here('main.ts')], {
    env: { PORT: '0', FILES_ROOT: root, STORAGE, GRACE_MS, TSX_TSCONFIG_PATH: here('../tsconfig.json') },
  });
  const exited = once(child, 'close');
  const agent = new Agent({ keepAlive: true });
  onTestFinished(async () => {
    agent.destroy();
    child.kill('SIGKILL');
    await exited;
    await rm(root, { recursive: true });
  });

  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
  const prints = (pattern: RegExp) =>
    vi.waitFor(() => pattern.exec(output) ?? expect.fail(`No ${pattern} in: ${output}`), { timeout: 60_000 });
  const [url] = await prints(/http:\/\/127\.0\.0\.1:\d+/);
  const [, token] = await prints(/ANN_TOKEN=(\w+)/);

  function send(method: string, path: string, headers = {}) {
    const outgoing = request(url + path, {
      method,
      agent,
      headers: { authorization: `Bearer ${token}`, ...headers },
    });
    const response = once(outgoing, 'response').then(([incoming]) => incoming as IncomingMessage);
    return { outgoing, response };
  }
  function call(method: string, path: string, body?: Buffer) {
    const { outgoing, response } = send(method, path);
    outgoing.end(body);
    return response;
  }
  async function terminate() {
    child.kill('SIGTERM');
    await prints(/Finishing/);
  }
  async function expectCleanExit() {
    await prints(/Stopped/);
    expect(await exited).toEqual([0, null]);
  }
  return { root, send, call, prints, exited, terminate, expectCleanExit };
}

test('SIGTERM lets an upload finish, and turns new requests away', async () => {
  const service = await launch('disk');
  const upload = service.send('PUT', '/files/slow.txt', { expect: '100-continue' });
  upload.outgoing.write('before, ');
  await once(upload.outgoing, 'continue');

  await service.terminate();
  expect((await service.call('GET', '/files')).statusCode).toBe(503);
  await service.terminate();
  upload.outgoing.end('and after');

  expect((await upload.response).statusCode).toBe(204);
  await service.expectCleanExit();
  expect(await readFile(join(service.root, 'acme', 'slow.txt'), 'utf8')).toBe('before, and after');
});

test.each(['disk', 'memory'])('SIGTERM lets a slow download from %s finish', async (storage) => {
  const service = await launch(storage);
  const content = Buffer.alloc(10 * 2 ** 20, 'classwright');
  expect((await service.call('PUT', '/files/large', content)).statusCode).toBe(204);
  const download = await service.call('GET', '/files/large');

  await service.terminate();
  expect((await buffer(download)).equals(content)).toBe(true);
  await service.expectCleanExit();
});

test('SIGTERM ends an open event stream, and does not wait for the deadline', async () => {
  const service = await launch('memory', '600000');
  const events = await service.call('GET', '/events');

  await service.terminate();
  expect(await text(events)).toBe('data: running\n\ndata: stopping\n\n');
  await service.expectCleanExit();
});

test('past the deadline, a stalled upload is cut off and the process exits', async () => {
  const service = await launch('memory', '200');
  const upload = service.send('PUT', '/files/stalled.txt', { expect: '100-continue' });
  const outcome = upload.response.catch((error) => error.code);
  upload.outgoing.write('never finished');
  await once(upload.outgoing, 'continue');

  await service.terminate();
  expect(await outcome).toBe('ECONNRESET');
  await service.prints(/server.*stopping|stopping.*server/);
  expect(await service.exited).toEqual([1, null]);
});

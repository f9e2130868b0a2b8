import { mkdtemp, readdir, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { value } from 'classwright';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import type { User } from './accounts.js';
import { loadServices } from './services.js';
import type { Bucket, Storage } from './storage.js';

const users = new Map<string, User>([
  ['ann', { name: 'ann', tenant: 'acme', role: 'writer' }],
  ['bob', { name: 'bob', tenant: 'acme', role: 'reader' }],
  ['cyd', { name: 'cyd', tenant: 'globex', role: 'writer' }],
]);

/** The real wiring, but a user's token is their name. */
async function start(env: Record<string, string> = {}, storage?: Storage) {
  const folder = await mkdtemp(join(tmpdir(), 'file-service-'));
  const real = await loadServices({ FILES_ROOT: join(folder, 'root'), ...env });
  let container = real.override({
    accounts: value({ issued: [], find: (token: string) => users.get(token) }),
  });
  if (storage) container = container.override({ storage: value(storage) });
  const { app } = container.resolve('server');
  app.log.level = 'silent';
  onTestFinished(async () => {
    await app.close();
    await container.dispose();
    await rm(folder, { recursive: true });
  });

  const call = (user: string, method: 'GET' | 'PUT' | 'DELETE', url: string, body?: string | Buffer) =>
    app.inject({ method, url, body, headers: { authorization: `Bearer ${user}` } });
  const onDisk = async () => (await readdir(folder, { recursive: true })).sort();
  return { app, container, call, onDisk };
}

describe.each(['disk', 'memory'])('on %s storage', (STORAGE) => {
  test('a file is stored, listed, read and removed', async () => {
    const { call, onDisk } = await start({ STORAGE });
    const content = Buffer.from([0, 255, 10, 128]);
    expect((await call('ann', 'PUT', '/files/a.bin', content)).statusCode).toBe(204);
    expect((await call('ann', 'GET', '/files')).json()).toEqual({ files: ['a.bin'] });
    expect((await call('bob', 'GET', '/files/a.bin')).rawPayload).toEqual(content);
    expect((await onDisk()).includes(join('root', 'acme', 'a.bin'))).toBe(STORAGE === 'disk');

    expect((await call('ann', 'DELETE', '/files/a.bin')).statusCode).toBe(204);
    expect((await call('ann', 'GET', '/files/a.bin')).statusCode).toBe(404);
    expect((await call('ann', 'DELETE', '/files/a.bin')).statusCode).toBe(404);
  });

  test('a file may be empty, and a listing comes in pages', async () => {
    const { call } = await start({ STORAGE });
    for (const name of ['c', 'a', 'b']) await call('ann', 'PUT', `/files/${name}`);
    expect(await call('ann', 'GET', '/files/a')).toMatchObject({ statusCode: 200, body: '' });
    expect((await call('ann', 'GET', '/files?after=a&limit=1')).json()).toEqual({ files: ['b'] });
  });

  test("a tenant can't see, change or remove another's file", async () => {
    const { call } = await start({ STORAGE });
    await call('ann', 'PUT', '/files/plan', 'acme only');
    expect((await call('cyd', 'GET', '/files')).json()).toEqual({ files: [] });
    expect((await call('cyd', 'GET', '/files?tenant=acme')).statusCode).toBe(400);
    expect((await call('cyd', 'GET', '/files/plan?tenant=acme')).statusCode).toBe(404);
    expect((await call('cyd', 'DELETE', '/files/plan')).statusCode).toBe(404);
    await call('cyd', 'PUT', '/files/plan', 'globex only');
    expect((await call('ann', 'GET', '/files/plan')).body).toBe('acme only');
  });

  test('overlapping tenants keep their files while the cache holds only one', async () => {
    const { call, container } = await start({ STORAGE, MAX_OPEN_TENANTS: '1' });
    const jobs = Array.from(
      { length: 20 },
      (_, index) => [index % 2 ? 'ann' : 'cyd', `/files/f${index >> 1}`] as const,
    );
    await Promise.all(jobs.map(([user, url]) => call(user, 'PUT', url, user + url)));
    const read = await Promise.all(jobs.map(([user, url]) => call(user, 'GET', url)));
    expect(read.map(({ body }) => body)).toEqual(jobs.map(([user, url]) => user + url));
    expect(container.cache('bucket').size).toBe(1);
  });
});

test.each(['../globex/plan', '../../outside', '/plan', '..\\globex\\plan', '.draft', 'a/b', 'a\0b', 'a\n'])(
  'the name %j is a 400 that names the field',
  async (name) => {
    const { call, onDisk } = await start();
    await call('cyd', 'PUT', '/files/plan', 'globex only');
    const before = await onDisk();
    for (const method of ['GET', 'PUT', 'DELETE'] as const) {
      const response = await call('ann', method, `/files/${encodeURIComponent(name)}`);
      expect(response.statusCode).toBe(400);
      expect(response.json().fields).toEqual([
        { path: 'name', message: expect.stringContaining('Use letters') },
      ]);
    }
    expect(await onDisk()).toEqual(before);
  },
);

test('a 400 lists every field that is wrong', async () => {
  const { call } = await start();
  const response = await call('ann', 'GET', '/files?after=..&limit=0');
  expect(response.statusCode).toBe(400);
  expect(response.json().fields).toMatchObject([{ path: 'after' }, { path: 'limit' }]);
});

test('a stranger gets 401, a reader who writes 403, and too large a file 413', async () => {
  const { app, call } = await start();
  await call('ann', 'PUT', '/files/plan', 'first');
  expect((await app.inject('/files')).statusCode).toBe(401);
  expect((await call('eve', 'GET', '/files/plan')).statusCode).toBe(401);
  expect((await call('bob', 'PUT', '/files/plan', 'second')).statusCode).toBe(403);
  expect((await call('bob', 'DELETE', '/files/plan')).statusCode).toBe(403);
  expect((await call('ann', 'PUT', '/files/plan', Buffer.alloc(10 * 2 ** 20 + 1))).statusCode).toBe(413);
  expect((await call('bob', 'GET', '/files/plan')).body).toBe('first');
});

test("a tenant's requests share one bucket", async () => {
  const open = vi.fn(async (tenant: string) => ({ list: async () => [tenant] }) as Bucket);
  const { call } = await start({}, { open });
  await Promise.all(['ann', 'bob', 'cyd', 'ann'].map((user) => call(user, 'GET', '/files')));
  expect(open.mock.calls).toEqual([['acme'], ['globex']]);
});

test("a storage failure is a 500 that hides the server's details", async () => {
  const { call } = await start({}, { open: () => Promise.reject(new Error('/srv/files is full')) });
  const response = await call('ann', 'GET', '/files');
  expect([response.statusCode, response.json()]).toEqual([500, { error: 'Something went wrong.' }]);
});

test.each([
  [{ STORAGE: 'tape' }, 'UNKNOWN_CASE'],
  [{ ANN_TOKEN: 'short' }, 'at least 16'],
  [{ ANN_TOKEN: 'x'.repeat(16), CYD_TOKEN: 'x'.repeat(16) }, 'ann and cyd have the same token'],
])('the service will not start with %j', async (env, text) => {
  await expect(loadServices(env).then((container) => container.start())).rejects.toThrow(text);
});

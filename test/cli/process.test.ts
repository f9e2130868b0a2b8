// What only a real process shows: its pipes, its colours and its end.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { cli, root, spawningProject } from './support.js';

const many = Array.from({ length: 3000 }, (_, index) => [`service${index}`, './parts.js#Logger']);
const app = spawningProject({
  'many.json': JSON.stringify({ services: Object.fromEntries(many) }),
  'noisy.js': "console.log('hello');\nsetInterval(() => {}, 1000);\nexport default { a: class A {} };\n",
  'stuck.js': 'await new Promise(() => {});\nexport default {};\n',
});

test("--version is the package's, and the file runs as a program", async () => {
  const { version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  expect(await app.run(['--version'])).toEqual({ stdout: `${version}\n`, stderr: '', code: 0 });
  expect(readFileSync(cli, 'utf8')).toMatch(/^#!\/usr\/bin\/env node\n/);
});

test('colour is off in a pipe, and NO_COLOR wins', async () => {
  const isColoured = async (env: object) =>
    (await app.run(['list', 'services.yaml'], env)).stdout.includes('\x1b[');
  expect(await isColoured({})).toBe(false);
  expect(await isColoured({ FORCE_COLOR: '1' })).toBe(true);
  expect(await isColoured({ FORCE_COLOR: '1', NO_COLOR: '1' })).toBe(false);
});

test("a module's own output stays out of the result, and its timers don't keep the command alive", async () => {
  const { stdout, stderr, code } = await app.run(['list', 'noisy.js', '--json']);
  expect(JSON.parse(stdout)).toMatchObject([{ key: 'a' }]);
  expect([stderr, code]).toEqual(['hello\n', 0]);
});

test('a promise that never settles is no success', async () => {
  const { stderr, code } = await app.run(['check', 'stuck.js']);
  expect([stderr, code]).toEqual([expect.stringContaining('nothing will settle'), 1]);
});

test('a long result reaches a pipe whole', async () => {
  expect(await app.json(['list', 'many.json'])).toHaveLength(3000);
});

test('a reader that closes the pipe early is no error', async () => {
  const child = app.start(['list', 'many.json', '--json']);
  child.stdout.once('data', () => child.stdout.destroy());
  const closed = new Promise((done) => child.on('close', done));
  expect(await Promise.all([text(child.stderr), closed])).toEqual(['', 0]);
});

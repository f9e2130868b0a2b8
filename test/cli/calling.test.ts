import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { cli, project, root } from './support.js';

const many = Array.from({ length: 3000 }, (_, index) => [`service${index}`, './parts.js#Logger']);
const app = project({
  'many.json': JSON.stringify({ services: Object.fromEntries(many) }),
  'needy.yaml': "services:\n  a: { value: '${FIRST}' }\n  b: { value: '${SECOND}' }\n",
  'first.env': '\ufeffFIRST="one two"\r\n# a comment\r\n',
  'second.env': Buffer.from('\ufeffSECOND=2\r\n', 'utf16le'),
  'word.env': 'POOL_SIZE=many\n',
  'number.env': 'POOL_SIZE=5\n',
  'noisy.js': "console.log('hello');\nsetInterval(() => {}, 1000);\nexport default { a: class A {} };\n",
  'stuck.js': 'await new Promise(() => {});\nexport default {};\n',
});

test('--help lists the seven commands, and each has its own', async () => {
  const { stdout, code } = await app.run(['--help']);
  expect(code).toBe(0);
  for (const name of ['check', 'list', 'why', 'graph', 'resolve', 'schema', 'types']) {
    expect(stdout).toMatch(new RegExp(`^  ${name} `, 'm'));
  }
  expect((await app.run(['resolve', '--help'])).stdout).toContain('--params <json>');
});

test("--version is the package's, and the file runs as a program", async () => {
  const { version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  expect(await app.run(['--version'])).toEqual({ stdout: `${version}\n`, stderr: '', code: 0 });
  expect(readFileSync(cli, 'utf8')).toMatch(/^#!\/usr\/bin\/env node\n/);
});

test.each([
  [[], 'Usage: classwright'],
  [['chek', 'services.yaml'], 'Did you mean check?'],
  [['why', 'services.yaml'], "missing required argument 'key'"],
  [['list', 'services.yaml', 'extra'], 'too many arguments'],
  [['check', 'services.yaml', '--jsno'], 'Did you mean --json?'],
  [['check', 'absent.yaml'], 'there is no file "absent.yaml"'],
  [['check', 'node_modules'], 'is a folder'],
  [['graph', 'services.yaml', '--format', 'png'], 'mermaid, dot, svg, json'],
  [['graph', 'services.yaml', '--out', 'g.png'], 'can\'t write ".png" files'],
  [['resolve', 'services.yaml', 'shape', '--params', '{sides:3}'], 'It must be JSON'],
  [['schema', '--out', 'absent/schema.json'], 'could not be written'],
])('%j is a wrong call', async (args, message) => {
  expect(await app.run(args)).toEqual({ stdout: '', stderr: expect.stringContaining(message), code: 2 });
});

test('--env-file loads variables, from files as Windows saves them too', async () => {
  expect((await app.run(['check', 'needy.yaml'])).code).toBe(1);
  const args = ['check', 'needy.yaml', '--env-file', 'first.env', '--env-file', 'second.env'];
  expect((await app.run(args)).code).toBe(0);
});

test('the environment wins over an env file, and a later file over an earlier one', async () => {
  const args = ['check', 'services.yaml', '--env-file', 'word.env'];
  expect((await app.run(args)).code).toBe(1);
  expect((await app.run(args, { POOL_SIZE: '5' })).code).toBe(0);
  expect((await app.run([...args, '--env-file', 'number.env'])).code).toBe(0);
});

test('--allow narrows what files may import', async () => {
  const { problems } = await app.json(['check', 'services.yaml', '--allow', 'zod']);
  expect(problems[0].code).toBe('FORBIDDEN_MODULE');
  expect((await app.run(['check', 'services.yaml', '--allow', '.'])).code).toBe(0);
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

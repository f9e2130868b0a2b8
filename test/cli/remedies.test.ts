import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { project } from './support.js';

const app = project({
  'src/notes.ts': 'export class Notes {}',
  'src/plain.js': 'export class Plain {}',
  'paths.yaml': 'services:\n  a: src/notes.js#Notes\n  b: src/plain.js#Plain\n  c: src/absent.js#Absent\n',
  'chosen.yaml': `services:
  backend: { select: { cases: { disk: ./src/plain.js#Plain } } }
  storage: { ref: backend, params: { type: '\${STORAGE}' } }
  written: { ref: backend, params: { type: tape } }`,
  'input.yaml': 'services:\n  user: { input: true }\n',
  'types.out': 'good',
  'schema.out': 'good',
});

test('a path without "./" gets the suggestion where the file or its TypeScript source exists', async () => {
  const { problems } = await app.json(['check', 'paths.yaml']);
  const hints = problems.map(({ message }: any) => /Did you mean "(.*)"/.exec(message)?.[1]);
  expect(hints).toEqual(['./src/notes.js', './src/plain.js', undefined]);
});

test("an unknown case is said to be a variable's value where it is one", async () => {
  const { stdout } = await app.run(['check', 'chosen.yaml'], { STORAGE: 'gcs' });
  expect(stdout).toContain('"backend" has no case for the value of "${STORAGE}"');
  expect(stdout).toContain('"backend" has no case "tape".');
  expect(stdout).not.toContain('gcs');
});

test('a missing input points to --inputs', async () => {
  const { stderr, code } = await app.run(['resolve', 'input.yaml', 'user']);
  expect([stderr, code]).toEqual([expect.stringContaining(`--inputs '{"user": ...}'`), 1]);
  expect(stderr).not.toContain('createScope');
});

test('--inputs that is not an object is a wrong call', async () => {
  const { stderr, code } = await app.run(['resolve', 'input.yaml', 'user', '--inputs', '"ada"']);
  expect([stderr, code]).toEqual([expect.stringContaining('It must be a JSON object'), 2]);
});

test.each(['types', 'schema'])('%s --out keeps the last file when the app has problems', async (name) => {
  const { stderr, code } = await app.run([name, 'chosen.yaml', '--out', `${name}.out`]);
  expect([stderr, code]).toEqual([expect.stringContaining(`Nothing was written to "${name}.out".`), 1]);
  expect(readFileSync(join(app.folder, `${name}.out`), 'utf8')).toBe('good');
});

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

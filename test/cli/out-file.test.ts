import { linkSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { project } from './support.js';

const app = project({
  'main.yaml': 'imports: [./base.yaml]\nplugins: [./plugin.js]\nservices:\n  a: ./a.js#A\n',
  'base.yaml': 'services:\n  b: { value: 1 }\n',
  'over.yaml': 'services:\n  b: { value: 2 }\n',
  'broken.yaml': 'services: [',
  'a.js': 'export class A {}',
  'plugin.js': `import { definePlugin } from 'classwright';\nexport default definePlugin({ name: 'none' });`,
  'more.js': 'export default {};',
  'made.js': `import { loadContainer } from 'classwright/config';\nexport default await loadContainer('base.yaml');`,
  'vars.env': 'A=1\n',
  'old.txt': 'old',
  'chosen.yaml': `services:
  backend: { select: { cases: { disk: ./a.js#A } } }
  storage: { ref: backend, params: { type: '\${STORAGE}' } }
  written: { ref: backend, params: { type: tape } }`,
  'types.out': 'good',
  'schema.out': 'good',
});
symlinkSync('main.yaml', join(app.folder, 'link.yaml'));
symlinkSync('.', join(app.folder, 'here'), 'junction');
linkSync(join(app.folder, 'base.yaml'), join(app.folder, 'twin.yaml'));
const textOf = (name: string) => readFileSync(join(app.folder, name), 'utf8');

test.each([
  ...['check', 'list', 'graph', 'schema', 'types'].map((name) => [`${name} main.yaml`, 'main.yaml']),
  ['why main.yaml a', 'main.yaml'],
  ['resolve main.yaml a', 'main.yaml'],
  ['emit main.yaml', 'a.js'],
  ['check main.yaml over.yaml', 'over.yaml'],
  ['check broken.yaml', 'broken.yaml'],
  ['types main.yaml --overlay more.js', 'more.js'],
  ['types main.yaml --env-file vars.env', 'vars.env'],
  ...['base.yaml', 'a.js', 'plugin.js', 'link.yaml', 'here/a.js', 'twin.yaml'].map((out) => [
    'types main.yaml',
    out,
  ]),
  ['types link.yaml', 'main.yaml'],
  ['list made.js', 'made.js'],
  ['list made.js', 'base.yaml'],
])('%s refuses --out %s', async (call, out) => {
  const before = textOf(out);
  const { code, stderr } = await app.run([...call.split(' '), '--out', out]);
  expect([code, stderr]).toEqual([
    2,
    expect.stringContaining(`--out would replace "${out}", which this command reads`),
  ]);
  expect(textOf(out)).toBe(before);
});

test('the refusal gives the name that a linked file is read by', async () => {
  const { stderr } = await app.run(['types', 'main.yaml', '--out', 'link.yaml']);
  expect(stderr).toContain('reads as "main.yaml"');
});

test('any other file is replaced', async () => {
  expect((await app.run(['types', 'main.yaml', '--out', 'old.txt'])).code).toBe(0);
  expect(textOf('old.txt')).toContain('Services');
});

test.each(['types', 'schema'])('%s --out keeps the last file when the app has problems', async (name) => {
  const { stderr, code } = await app.run([name, 'chosen.yaml', '--out', `${name}.out`]);
  expect([stderr, code]).toEqual([expect.stringContaining(`Nothing was written to "${name}.out".`), 1]);
  expect(textOf(`${name}.out`)).toBe('good');
});

// Modules' exports as values and as keys.
import { definePlugin, value } from 'classwright';
import { expect, test } from 'vitest';
import { link, project, services, yaml } from './project.js';

const PARTS = `
import { value } from 'classwright';
export class Store {}
export class DiskStore extends Store {}
export class Absent {}
export const token = Symbol('token');
export const table = { a: 1, [Symbol.dispose]() { throw new Error('A value is never disposed.'); } };
export const make = () => 1;
export const zero = 0;
export const defined = value(1);
`;
const withParts = (...lines: string[]) => project({ 'parts.js': PARTS, 'services.yaml': yaml(...lines) });

test('"export" gives the export untouched', async () => {
  const container = await withParts(
    'table: { export: ./parts.js#table, tags: [data] }',
    'user: { class: ./app.js#Thing, deps: [table, { export: ./parts.js#zero }, { export: ./parts.js#Store }] }',
  ).load();
  const [table, zero, Store] = container.resolve('user').args;
  expect([table.a, zero, Store.name]).toEqual([1, 0, 'Store']);
  expect(container.resolveAll('data')[0]).toBe(table);
  await container.dispose();
});

test.each([
  ['{ export: ./parts.js#defined }', /:2:16 .*is a definition, not a value/],
  ['{ factory: ./parts.js#Store }', /:2:17 .*Write "class" in place of "factory"/],
  ['./parts.js#make', /:2:6 .*Name it under "factory"/],
])('an export of the wrong kind is refused in the words of a file: %s', async (entry, message) => {
  expect(await withParts(`a: ${entry}`).problems()).toEqual([expect.stringMatching(message)]);
});

test('a class is a key in deps, markers and refs', async () => {
  const container = await withParts(
    'store: { class: ./parts.js#DiskStore, as: ./parts.js#Store, lifetime: singleton }',
    'alias: { ref: ./parts.js#Store }',
    'tree: { class: ./app.js#Thing, deps: [{ nested: child, key: ./app.js#Other }] }',
    'other: ./app.js#Other',
    'user:',
    '  class: ./app.js#Thing',
    '  deps: [./parts.js#Store, { lazy: ./parts.js#Store }, { optional: ./parts.js#Absent }]',
  ).load();
  const store = container.resolve('store');
  const [direct, later, absent] = container.resolve('user').args;
  for (const same of [direct, later(), container.resolve('alias')]) expect(same).toBe(store);
  expect(absent).toBeUndefined();
  expect(container.resolve('tree', { child: { n: 1 } }).args[0].args).toEqual([{ n: 1 }]);
});

test('a symbol is a key too', async () => {
  const app = withParts('a: { ref: ./parts.js#token }');
  const { token } = await import(app.path('parts.js'));
  expect((await app.load('services.yaml', { registry: { [token]: value(7) } })).resolve('a')).toBe(7);
});

test('a key that only looks like an export stays a key', async () => {
  const app = services(
    './app.js#Other: { value: 1 }',
    'a: { class: ./app.js#Thing, deps: [./app.js#Other, ./given, "c#sharp"] }',
  );
  const plugins = [definePlugin({ name: 'languages', provides: { 'c#sharp': value(3) } })];
  const container = await app.load('services.yaml', { registry: { './given': value(2) }, plugins });
  expect(container.resolve('a').args).toEqual([1, 2, 3]);
});

test('a wrong class key is reported once, in its place', async () => {
  const app = withParts(
    'a: { class: ./app.js#Thing, deps: [./parts.js#Stor, { lazy: ./part.js#Store }] }',
    'b: { ref: ./parts.js#Absent }',
  );
  expect(await app.problems()).toEqual([
    expect.stringMatching(/:2:38 INVALID_CONFIG .*Did you mean "Store"/),
    expect.stringMatching(/:2:63 INVALID_CONFIG .*was not found/),
    expect.stringMatching(/:3:13 UNKNOWN_KEY .*Absent/),
  ]);
});

test.each(['{ export: ../outside.js }', '{ ref: ../outside.js#A }', '{ export: "node:path" }'])(
  'the import rule holds for %s',
  async (entry) => {
    const app = project({ '../outside.js': 'export class A {}', 'services.yaml': yaml(`a: ${entry}`) });
    expect(await app.problems()).toEqual([expect.stringContaining('FORBIDDEN_MODULE')]);
  },
);

test('a key where a class should be points to "ref"', async () => {
  expect(await services('logger: ./app.js#Thing', 'log: logger').problems()).toEqual([
    expect.stringContaining('write { ref: "logger" }'),
  ]);
});

test('a linked package that misses an import says why', () => {
  const app = project({
    'package.json': '{ "type": "module", "dependencies": { "linked": "*" } }',
    '../linked/package.json': '{ "type": "module", "main": "index.js" }',
    '../linked/index.js': "import 'classwright';",
    'services.yaml': 'plugins: [linked]',
    'main.js': `import { loadContainer } from 'classwright/config';
      await loadContainer('services.yaml').catch((error) => console.log(error.message));`,
  });
  link(app.path('../linked'), app.path('node_modules/linked'));
  expect(app.run('main.js')).toMatch(/Cannot find package 'classwright'[^]*This package is a link/);
});

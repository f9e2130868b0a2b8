// Registration files inside an app's own tests.
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, inject, test } from 'vitest';
import { blocksOf, fileNameOf } from '../../docs/pages.js';
import { heavyTool, install, root, run, tool, write } from './support.js';

const { tarball, bare } = inject('packed');
const app = (name: string, files: Record<string, string>, others: string[] = []) =>
  write(install(join(bare, '..', name), tarball, ['zod', ...others]), files);

test('jest gets its own classes, mocks and builds of packages, with no flag', () => {
  const folder = app('jest', {
    'package.json': JSON.stringify({ dependencies: { dual: '1' }, jest: { testMatch: ['**/*.test.js'] } }),
    'node_modules/dual/package.json': '{ "exports": { "import": "./a.mjs", "require": "./a.cjs" } }',
    'node_modules/dual/a.mjs': 'export class Client {}',
    'node_modules/dual/a.cjs': 'exports.Client = class {};',
    'db.js': 'exports.Db = class Db {};',
    'mailer.js': `throw new Error('The real mailer ran.');`,
    'services.yaml': `services:
      db: ./db.js#Db
      client: dual#Client
      mailer: { class: ./mailer.js, params: { from: '\${FROM}' } }`,
    'load.test.js': `const { loadContainer } = require('classwright/config');
      jest.mock('./mailer.js', () => class { constructor(params) { this.faked = params.from; } });
      test('loads', async () => {
        const app = await loadContainer('services.yaml', { env: { FROM: 'shop' } });
        expect(app.resolve('db')).toBeInstanceOf(require('./db').Db);
        expect(app.resolve('client')).toBeInstanceOf(require('dual').Client);
        expect(app.resolve('mailer').faked).toBe('shop');
      });`,
  });
  const { status, stderr } = run(folder, 'node', heavyTool('jest/bin/jest.js'), '--no-cache', '-i');
  expect(stderr).toMatch(/Tests: +1 passed, 1 total/);
  expect(status).toBe(0);
});

test('vitest gets its own classes and mocks through the "import" option', () => {
  const folder = app('vitest', {
    'db.ts': `export class Db { constructor(readonly url = 'memory') {} }`,
    'mailer.js': 'export class Mailer { sends = true; }',
    'services.yaml': 'services: { db: ./db.js#Db, mailer: ./mailer.js#Mailer }',
    'load.test.ts': `import { loadContainer } from 'classwright/config';
      import { Db } from './db';
      vi.mock('./mailer.js', () => ({ Mailer: class { sends = false; } }));
      test('loads', async () => {
        const app = await loadContainer('services.yaml', { import: (url) => import(url) });
        expect(app.resolve('db')).toBeInstanceOf(Db);
        expect(app.resolve('mailer').sends).toBe(false);
      });`,
  });
  const { status, stdout, stderr } = run(folder, tool('vitest'), 'run', '--globals');
  expect(stdout + stderr).toMatch(/Tests +1 passed \(1\)/);
  expect(status).toBe(0);
});

test("the how-to's tests pass under both", () => {
  const shown = blocksOf('docs/how-to.md').filter(({ language }) => language === 'js');
  const folder = app('how-to', {
    ...Object.fromEntries(shown.map((block) => [fileNameOf(block), block.text])),
    'package.json': JSON.stringify({ type: 'module', jest: { testMatch: ['**/jest.test.cjs'] } }),
  });
  symlinkSync(join(root, 'node_modules/vitest'), join(folder, 'node_modules/vitest'), 'junction');
  expect(run(folder, 'node', heavyTool('jest/bin/jest.js'), '--no-cache', '-i').stderr).toMatch(
    /Tests: +1 passed, 1 total/,
  );
  expect(run(folder, tool('vitest'), 'run', 'vitest.test.js').stdout).toMatch(/Tests +1 passed \(1\)/);
});

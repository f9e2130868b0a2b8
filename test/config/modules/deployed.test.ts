// Files where a build or a deployment has put them.
import { symlinkSync } from 'node:fs';
import { dirname } from 'node:path';
import { describe, expect, test } from 'vitest';
import { link, project, yaml } from '../project.js';

const named = (name: string) => `export default class ${name} {}`;
const PROJECT = {
  'package.json': JSON.stringify({
    name: 'app',
    type: 'module',
    exports: { './box': './box.js' },
    dependencies: { declared: '1' },
  }),
  'box.js': named('Box'),
  'node_modules/declared/index.js': 'module.exports = class Declared {}',
  'node_modules/stray/index.js': 'module.exports = class Stray {}',
};
const classesIn = (container) => container.keys().map((key) => container.resolve(key).constructor.name);

describe('a package.json in dist/', () => {
  const built = (manifest: object, ...entries: string[]) =>
    project({ ...PROJECT, 'dist/package.json': JSON.stringify(manifest), 'dist/s.yaml': yaml(...entries) });

  test.each([{ type: 'module' }, { type: 'commonjs', sideEffects: false }])(
    'that holds only %j is part of the project above',
    async (manifest) => {
      const app = built(manifest, 'a: declared', 'b: ../box.js', 'c: app/box');
      expect(classesIn(await app.load('dist/s.yaml'))).toEqual(['Declared', 'Box', 'Box']);
    },
  );

  test.each([
    [{ type: 'module' }, 'stray'],
    [{ type: 'module' }, '../../outside.js'],
    [{ type: 'module', name: 'inner' }, 'declared'],
    [{}, '../box.js'],
  ])('that holds %j does not allow %s', async (manifest, module) => {
    expect(await built(manifest, `a: ${module}`).problems('dist/s.yaml')).toEqual([
      expect.stringContaining('FORBIDDEN_MODULE'),
    ]);
  });
});

describe('a Kubernetes ConfigMap', () => {
  /** The kubelet's layout: each top-level name links into `..data`, which links to a dated folder. */
  function mounted(files: Record<string, string>, at = 'config') {
    const app = project(PROJECT);
    for (const [name, text] of Object.entries(files)) app.write(`${at}/..2026_01_01/${name}`, text);
    symlinkSync('..2026_01_01', app.path(`${at}/..data`));
    for (const top of new Set(Object.keys(files).map((name) => name.split('/')[0])))
      symlinkSync(`..data/${top}`, app.path(`${at}/${top}`));
    return app;
  }

  test("names modules from the links' folders, in its imports too", async () => {
    const app = mounted({
      's.yaml': `imports: [base.yaml, ./more/deep.yaml, ../shared.yaml]\n${yaml('a: ../box.js')}`,
      'base.yaml': yaml('b: ../box.js'),
      'more/deep.yaml': yaml('c: ../../box.js'),
    });
    app.write('shared.yaml', yaml('d: ./box.js'));
    expect(classesIn(await app.load('config/s.yaml'))).toEqual(['Box', 'Box', 'Box', 'Box']);
  });

  test('prefers the real folder', async () => {
    const app = mounted({ 's.yaml': yaml('a: ../box.js') });
    app.write('config/box.js', named('Nearer'));
    expect(classesIn(await app.load('config/s.yaml'))).toEqual(['Nearer']);
  });

  test('may be mounted outside the project, and linked into it', async () => {
    const app = mounted({ 's.yaml': yaml('a: ./box.js', 'b: declared') }, '../mount');
    symlinkSync(app.path('../mount/s.yaml'), app.path('s.yaml'));
    expect(classesIn(await app.load('s.yaml'))).toEqual(['Box', 'Declared']);
  });

  test('with a syntax error gets no false problem', async () => {
    const app = mounted({ 's.yaml': yaml('a: { class: [ }', 'b: ../box.js') });
    expect(await app.problems('config/s.yaml')).toEqual([expect.stringMatching(/^config\/s.yaml:2:/)]);
  });

  test('is held to the import rule', async () => {
    const app = mounted({ 's.yaml': yaml('a: stray', 'b: ../../../outside.js') });
    expect(await app.problems('config/s.yaml')).toEqual(Array(2).fill(expect.stringContaining('FORBIDDEN')));
  });
});

test('importing a file through a link in another project does not open that project', async () => {
  const app = project({
    '../other/package.json': '{ "name": "other" }',
    '../other/secret.mjs': named('Secret'),
    'inner/s.yaml': yaml('a: ../secret.mjs'),
    'services.yaml': 'imports: [../other/door/s.yaml]',
  });
  link(dirname(app.path('inner/s.yaml')), app.path('../other/door'));
  expect(await app.problems()).toEqual([expect.stringContaining('"../secret.mjs" was not found')]);
});

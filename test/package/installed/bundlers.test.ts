// A Node app that has `classwright/config` in its bundle, and loads files at run time.
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { build } from 'esbuild';
import { describe, expect, inject, onTestFinished, test } from 'vitest';
import { heavyTool, output, write } from './support.js';

const { bare, full } = inject('packed');

const MAIN = `loadContainer(process.argv.slice(2)).then((app) => console.log(app.resolve('box').size));`;
const SOURCES = {
  'main.mjs': `import { loadContainer } from 'classwright/config'; ${MAIN}`,
  'main.cjs': `const { loadContainer } = require('classwright/config'); ${MAIN}`,
};
const DEPLOYED = {
  'package.json': '{ "type": "module", "dependencies": { "sizes": "1" } }',
  'node_modules/sizes/index.js': 'exports.large = 9;',
  'box.js': 'export class Box { constructor(size) { this.size = size; } }',
  'box.yaml': 'services: { box: { class: ./box.js#Box, deps: [size] } }',
  'size.json': '{ "services": { "size": { "export": "sizes#large" } } }',
  'typed.ts': 'export class Box { constructor(readonly size = 3) {} }',
  'typed.yaml': 'services: { box: ./typed.js#Box }',
};

async function esbuild(entry: string, outfile: string, format: 'esm' | 'cjs') {
  const { warnings } = await build({ entryPoints: [entry], outfile, format, bundle: true, platform: 'node' });
  return warnings;
}

async function webpack(entry: string, outfile: string, format: 'esm' | 'cjs') {
  const stats = await promisify(createRequire(import.meta.url)(heavyTool('webpack')))({
    entry,
    mode: 'production',
    target: 'node20',
    optimization: { minimize: false },
    experiments: { outputModule: format === 'esm' },
    output: {
      path: join(outfile, '..'),
      filename: outfile.slice(-'out.mjs'.length),
      module: format === 'esm',
    },
  });
  const { errors, warnings } = stats.toJson({ all: false, errors: true, warnings: true });
  return [...errors, ...warnings];
}

describe.each([
  ['esbuild', esbuild],
  ['webpack', webpack],
])('%s', (name, bundle) => {
  test.each([
    ['main.mjs', 'esm', 'out.mjs'],
    ['main.mjs', 'cjs', 'out.cjs'],
    ['main.cjs', 'cjs', 'out.cjs'],
  ] as const)(
    'bundles %s as %s, with no warning, and it runs far from its packages',
    async (main, format, out) => {
      const sources = write(join(bare, `bundled-by-${name}`), SOURCES);
      const folder = write(mkdtempSync(join(tmpdir(), 'classwright-bundle-')), DEPLOYED);
      onTestFinished(() => rmSync(folder, { recursive: true }));
      expect(await bundle(join(sources, main), join(folder, out), format)).toEqual([]);
      expect(output(folder, 'node', out, 'box.yaml', 'size.json')).toBe('9\n');
    },
  );

  test('leaves jiti out, and finds it at run time', async () => {
    const folder = write(join(full, `bundled-by-${name}`), { ...SOURCES, ...DEPLOYED });
    expect(await bundle(join(folder, 'main.mjs'), join(folder, 'out.mjs'), 'esm')).toEqual([]);
    expect(output(folder, 'node', 'out.mjs', 'typed.yaml')).toBe('3\n');
  });
});

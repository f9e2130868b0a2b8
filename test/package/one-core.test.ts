// `classwright/config` and the command use the core that `classwright` loads.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { expect, onTestFinished, test } from 'vitest';

const dist = (file: string) => new URL(`../../dist/${file}`, import.meta.url);
const require = createRequire(import.meta.url);

test.each([
  { format: 'ES modules', load: (name: string) => import(dist(`${name}.js`).href) },
  { format: 'CommonJS', load: (name: string) => require(`../../dist/${name}.cjs`) },
])('with $format, a loaded container is of the same class as a created one', async ({ load }) => {
  const folder = mkdtempSync(join(tmpdir(), 'classwright-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const file = join(folder, 'services.json');
  writeFileSync(file, '{}');
  const [{ createContainer }, { loadContainer }] = [await load('index'), await load('config')];
  expect((await loadContainer(file)).constructor).toBe(createContainer({}).constructor);
  expect(createContainer.name).toBe('createContainer');
});

const SHARERS = ['index.js', 'index.cjs', 'config.js', 'config.cjs', 'emitted.js', 'emitted.cjs', 'cli.js'];

test.each(SHARERS)('%s has no copy of the core', (file) => {
  const definition = /\bContainerError\d* = class\b/;
  expect(readFileSync(dist('core.js'), 'utf8')).toMatch(definition);
  expect(readFileSync(dist(file), 'utf8')).not.toMatch(definition);
});

test.each(['core', 'core.js', 'dist/core.js', 'dist/core.cjs'])('classwright/%s is not exported', (path) => {
  expect(require.resolve('classwright')).toBe(fileURLToPath(dist('index.cjs')));
  expect(() => require.resolve(`classwright/${path}`)).toThrow('is not defined by "exports"');
});

test.each(['*', '{ value }'])('a bundle of %s has no table of the internals', async (names) => {
  const { outputFiles } = await build({
    stdin: { contents: `export ${names} from './index.js'`, resolveDir: fileURLToPath(dist('')) },
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
  });
  // Once minified, a function's name is left only where something lists it.
  expect(await import(dist('core.js').href)).toHaveProperty('openContainer');
  expect(outputFiles[0]!.text.includes('openContainer')).toBe(false);
});

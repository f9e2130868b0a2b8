import { fileURLToPath } from 'node:url';
import { runInNewContext } from 'node:vm';
import { build } from 'esbuild';
import { expect, test } from 'vitest';

const root = fileURLToPath(new URL('../..', import.meta.url));

/** Bundles an app that gets `classwright` from dist/, through the package's `exports` and `sideEffects`. */
async function bundle(contents: string, options = {}) {
  const { outputFiles, metafile } = await build({
    stdin: { contents, resolveDir: root },
    absWorkingDir: root,
    bundle: true,
    minify: true,
    write: false,
    metafile: true,
    logLevel: 'silent',
    ...options,
  });
  return { code: outputFiles![0]!.text, inputs: metafile!.inputs };
}

test.each([`export * from 'classwright'`, `module.exports = require('classwright')`])(
  '%s loads no package and no node: module',
  async (app) => {
    const { inputs } = await bundle(app, { platform: 'node' });
    const loaded = Object.values(inputs).flatMap(({ imports }) => imports.map(({ path }) => path));
    expect(loaded).toContainEqual(expect.stringMatching(/^dist\/index\.c?js$/));
    expect(loaded.filter((path) => !/^(dist\/|<runtime>$)/.test(path))).toEqual([]);
  },
);

test.each([
  `import 'classwright/decorators'`,
  `import { inject } from 'classwright/decorators'; globalThis.kept = inject`,
  `require('classwright/decorators')`,
])("%s keeps the decorators' polyfills in a bundle", async (app) => {
  const { code } = await bundle(app);
  expect(runInNewContext(`${code}; typeof Symbol.metadata + ' ' + typeof Reflect.metadata`)).toBe(
    'symbol function',
  );
});

test('an unused import of the core adds nothing to a bundle', async () => {
  expect((await bundle(`import 'classwright'`, { format: 'esm' })).code).toBe('');
});

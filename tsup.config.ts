import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { defineConfig, type Options } from 'tsup';
import { INCLUDED, includePackages, notices } from './tsup.include-packages.js';
import { shareCore } from './tsup.share-core.js';

const entry = {
  index: 'src/index.ts',
  decorators: 'src/decorators/index.ts',
  ambient: 'src/ambient/index.ts',
  config: 'src/config/index.ts',
  emitted: 'src/config/emitted/index.ts',
  express: 'src/http/express.ts',
  fastify: 'src/http/fastify.ts',
  hono: 'src/http/hono.ts',
};

/** The core is private, so it has no declarations. */
const entryAndCore = { ...entry, core: 'src/core.ts' };

const code: Options = {
  target: 'es2022',
  // Without `node:`, workerd's `nodejs_als` doesn't know `async_hooks`, and a bundler takes it for a package.
  removeNodeProtocol: false,
  // `shareCore` does the one split that is needed. esbuild's own would scatter the core over several files,
  // and tsup converts split CommonJS with a second compiler, which miscompiles class fields.
  splitting: false,
  noExternal: INCLUDED,
};

const esm: Options = {
  ...code,
  entry: entryAndCore,
  format: 'esm',
  esbuildPlugins: [shareCore('./core.js'), includePackages],
  plugins: [
    {
      // One set of types serves both formats, so an ES module can name the types of a CommonJS plugin.
      name: 'share-declarations',
      buildEnd() {
        for (const name of Object.keys(entry)) {
          writeFileSync(join(this.options.outDir, `${name}.d.ts`), `export * from './${name}.cjs';\n`);
        }
      },
    },
    {
      name: 'write-notices',
      buildEnd() {
        writeFileSync(join(this.options.outDir, 'NOTICES.txt'), notices());
      },
    },
  ],
};

const commonJs: Options = {
  ...code,
  entry: entryAndCore,
  format: 'cjs',
  esbuildPlugins: [shareCore('./core.cjs'), includePackages],
};

const command: Options = {
  ...code,
  entry: { cli: 'src/cli/main.ts' },
  format: 'esm',
  // Nobody bundles the command, so it imports its packages.
  noExternal: [],
  esbuildPlugins: [shareCore('./core.js')],
};

const declarations: Options = {
  entry,
  format: 'cjs',
  // `npm run typecheck` checks the source. Doing it here too would double the build's time.
  dts: { only: true, compilerOptions: { ignoreDeprecations: '6.0', noCheck: true } },
};

// They run at once in one folder, so none may clean it: the `build` script does that first.
export default defineConfig(({ dts }) => [esm, commonJs, command, ...(dts === false ? [] : [declarations])]);

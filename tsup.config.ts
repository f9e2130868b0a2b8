import { existsSync } from 'node:fs';
import { defineConfig, type Options } from 'tsup';

const present = (o: object) => Object.fromEntries(Object.entries(o).filter(([, file]) => existsSync(file)));

const entry = present({
  index: 'src/index.ts',
  decorators: 'src/decorators/index.ts',
  config: 'src/config/index.ts',
  express: 'src/http/express.ts',
  fastify: 'src/http/fastify.ts',
  hono: 'src/http/hono.ts',
});

const common: Options = {
  target: 'es2022',
  // It ships only as an ES module, which Node 20 can't always `require`.
  noExternal: ['import-meta-resolve'],
};

export default defineConfig((given) => [
  { ...common, entry: { ...entry, ...present({ cli: 'src/cli/main.ts' }) }, format: 'esm', splitting: true },
  // Not split: tsup converts split CommonJS with a second compiler, which miscompiles class fields.
  { ...common, entry, format: 'cjs', splitting: false, shims: true },
  ...(given.dts === false ? [] : [{ entry, format: ['esm', 'cjs'], dts: { only: true, compilerOptions: { ignoreDeprecations: '6.0' } } } satisfies Options]),
]);

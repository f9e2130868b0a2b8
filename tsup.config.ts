import { existsSync } from 'node:fs';
import { defineConfig } from 'tsup';

const entry = Object.fromEntries(
  Object.entries({
    index: 'src/index.ts',
    decorators: 'src/decorators/index.ts',
    config: 'src/config/index.ts',
    express: 'src/http/express.ts',
    fastify: 'src/http/fastify.ts',
    hono: 'src/http/hono.ts',
    cli: 'src/cli/main.ts',
  }).filter(([, file]) => existsSync(file)),
);

export default defineConfig({
  entry,
  format: ['esm', 'cjs'],
  target: 'es2022',
  splitting: true,
  shims: true,
  // It ships only as an ES module, which Node 20 can't always `require`.
  noExternal: ['import-meta-resolve'],
  dts: { compilerOptions: { ignoreDeprecations: '6.0' } },
});

import { fileURLToPath } from 'node:url';
import { transform } from 'esbuild';
import { defineConfig } from 'vitest/config';

const path = (relative: string) => fileURLToPath(new URL(relative, import.meta.url));

const behaviour = ['test/{errors,definitions,params,graph,runtime}/**/*.test.ts'];

/** Vite leaves standard decorators as they are, and Node can't run them yet. */
const standardDecorators = {
  name: 'standard-decorators',
  enforce: 'pre' as const,
  transform: (code: string, id: string) =>
    id.includes('/test/decorators/standard/')
      ? transform(code, { loader: 'ts', target: 'es2022', sourcemap: true, sourcefile: id })
      : undefined,
};

function project(name: string, entry: string, test: object) {
  return {
    plugins: [standardDecorators],
    resolve: {
      alias: [
        { find: /^classwright$/, replacement: path(entry) },
        { find: /^classwright\/(ambient|config|decorators)$/, replacement: path('src/$1/index.ts') },
        { find: /^classwright\/emitted$/, replacement: path('src/config/emitted/index.ts') },
        { find: /^classwright\/(express|fastify|hono)$/, replacement: path('src/http/$1.ts') },
      ],
    },
    test: { name, testTimeout: 120_000, hookTimeout: 600_000, execArgv: ['--expose-gc'], ...test },
  };
}

/** The behaviour suite runs once on each engine. */
function engine(name: string, flags: string[] = [], more: string[] = []) {
  return project(name, 'test/support/engine.ts', {
    include: [...behaviour, ...more],
    env: { CLASSWRIGHT_ENGINE: name },
    execArgv: ['--expose-gc', ...flags],
  });
}

export default defineConfig({
  test: {
    projects: [
      engine('interpreted'),
      engine('compiled'),
      // The model compares `compile: true` with the interpreter, and here that means the fallback.
      engine('no-eval', ['--disallow-code-generation-from-strings'], ['test/model/container.test.ts']),
      project('rest', 'src/index.ts', {
        include: ['test/**/*.test.ts', 'examples/**/*.test.ts'],
        exclude: [...behaviour, 'test/{package/installed,browser,runtimes}/**', '**/node_modules/**'],
      }),
    ],
  },
});

import { fileURLToPath } from 'node:url';
import { transform } from 'esbuild';
import { defineConfig } from 'vitest/config';

const path = (relative: string) => fileURLToPath(new URL(relative, import.meta.url));

const behaviour = ['test/{errors,definitions,params,graph,runtime}/**/*.test.ts'];
const fallback = ['test/runtime/{compilation,hot-*}.test.ts'];
const models = ['test/model/**/*.test.ts'];

/** These mainly start TypeScript or tsx. */
const toolchains = [
  'test/decorators/{toolchains,types}.test.ts',
  'test/http/types.test.ts',
  'test/docs/{snippets,tutorial}.test.ts',
  'examples/shapes/shapes.test.ts',
  'examples/file-service/main.test.ts',
];

/** These have a config and a command of their own. */
const apart = ['test/{package/installed,browser,runtimes,releases}/**', '**/node_modules/**'];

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
    test: {
      name,
      testTimeout: 120_000,
      hookTimeout: 600_000,
      execArgv: ['--expose-gc'],
      // Importing the source and its packages again for each file would take longer than most files do.
      isolate: false,
      setupFiles: ['test/support/between-files.ts'],
      ...test,
    },
  };
}

/** Options for tests of behaviour, whose `createContainer` uses the engine. */
function on(engine: 'interpreted' | 'compiled' | 'no-eval') {
  const flags = engine === 'no-eval' ? ['--disallow-code-generation-from-strings'] : [];
  return { env: { CLASSWRIGHT_ENGINE: engine }, execArgv: ['--expose-gc', ...flags] };
}

const [SOURCE, ENGINE] = ['src/index.ts', 'test/support/engine.ts'];

/** `npm test` */
const quick = [
  project('interpreted', ENGINE, { ...on('interpreted'), include: behaviour }),
  project('compiled', ENGINE, { ...on('compiled'), include: behaviour }),
  // The fallback is the interpreter, which has run everything. These files test the step from cold to hot.
  project('no-eval', ENGINE, { ...on('no-eval'), include: fallback }),
  // Apart from the rest, whose smallest files run last: a model's file is small, and would keep one core busy alone.
  project('model', SOURCE, { include: models }),
  project('rest', SOURCE, {
    include: ['test/**/*.test.ts', 'examples/**/*.test.ts'],
    exclude: [...behaviour, ...models, ...toolchains, ...apart],
  }),
];

/** `npm run test:slow` */
const slow = [
  project('slow-toolchains', SOURCE, { include: toolchains }),
  project('slow-command', SOURCE, {
    include: ['test/cli/**/*.test.ts'],
    env: { CLASSWRIGHT_COMMAND: 'spawned' },
  }),
  project('slow-files', SOURCE, {
    include: ['test/config/damaged-files.test.ts'],
    env: { CLASSWRIGHT_RUNS: '400' },
  }),
  // Optimised code has smaller frames, so a process that other files have warmed could hide a stack overflow.
  project('slow-compiled', ENGINE, {
    ...on('compiled'),
    include: ['test/{graph,params}/limits.test.ts'],
    isolate: true,
  }),
  project('slow-no-eval', ENGINE, {
    ...on('no-eval'),
    // The model compares `compile: true` with the interpreter, and here that means the fallback.
    include: [...behaviour, 'test/model/container.test.ts'],
    exclude: fallback,
    isolate: true,
  }),
];

export default defineConfig({ test: { maxWorkers: '100%', projects: [...quick, ...slow] } });

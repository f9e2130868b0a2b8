// Bundles the worker as dist/worker.js. On a neutral platform, an import of anything from Node is an error.
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

await build({
  absWorkingDir: fileURLToPath(new URL('.', import.meta.url)),
  entryPoints: ['worker.ts'],
  outfile: 'dist/worker.js',
  bundle: true,
  platform: 'neutral',
  target: 'es2022',
  // This finds classwright in the checkout's dist/. An app that has it installed needs no such line.
  tsconfig: '../tsconfig.run.json',
  logLevel: 'info',
});

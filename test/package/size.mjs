// `npm run size`: what an app's bundle gets from the built package, minified and gzipped. A kB is 1,000 bytes.
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';

/** The core is meant to fit in this, and doesn't yet. */
const BUDGET_KB = 54;
/** Just above today's size, so that growth is a decision. */
const LIMIT_KB = 56;

const { outputFiles } = await build({
  stdin: {
    contents: `export * from 'classwright'`,
    resolveDir: fileURLToPath(new URL('../..', import.meta.url)),
  },
  bundle: true,
  minify: true,
  format: 'esm',
  target: 'es2022',
  write: false,
});
const { contents } = outputFiles[0];
const size = gzipSync(contents, { level: 9 }).length / 1000;
const kB = (amount) => `${amount.toFixed(2)} kB`;

console.log(
  `The whole core is ${kB(size)} minified and gzipped (${kB(contents.length / 1000)} before gzip).`,
);
if (size > BUDGET_KB) console.log(`The budget of ${BUDGET_KB} kB is MISSED, by ${kB(size - BUDGET_KB)}.`);
if (size > LIMIT_KB) {
  console.error(`That is over the limit of ${LIMIT_KB} kB.`);
  process.exitCode = 1;
}

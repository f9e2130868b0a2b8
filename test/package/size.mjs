// `npm run size`: the whole core, bundled, minified and gzipped. A kB is 1,000 bytes.
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';

const CEILING_KB = 36;
/** The core is over its ceiling. Until it is back under, this keeps it from growing further. */
const FAILS_ABOVE_KB = 55.5;

const { outputFiles } = await build({
  entryPoints: [fileURLToPath(new URL('../../src/index.ts', import.meta.url))],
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
if (size > CEILING_KB) console.log(`The ceiling of ${CEILING_KB} kB is MISSED, by ${kB(size - CEILING_KB)}.`);
if (size > FAILS_ABOVE_KB) {
  console.error(`The core has grown past ${FAILS_ABOVE_KB} kB, where this check fails.`);
  process.exitCode = 1;
}

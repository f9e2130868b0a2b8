/** Measures one row of ../stress.mjs at one size. Needs `--expose-gc`; prints the figure as JSON. */
import { stressRows } from '../stress.mjs';
import { heapUsed } from './heap.mjs';

const entry = process.env.CLASSWRIGHT_ENTRY;
const library = { ...(await import(entry)), ...(await import(new URL('ambient.js', entry))) };
const [index, size] = process.argv.slice(2).map(Number);
const row = stressRows[index];

function cpuTime() {
  const { user, system } = process.cpuUsage();
  return (user + system) * 1000;
}

// A cold process would charge compilation to the smaller size, and flatter the ratio.
for (let round = 0; round < 5; round++) await (await row.prepare(library, row.size))();

const run = await row.prepare(library, size);
const read = row.unit === 'ns' ? cpuTime : heapUsed;
gc();
const before = read();
globalThis.held = await run();
console.log(JSON.stringify(read() - before));

/** Measures one row of ../stress.mjs at one size. Needs `--expose-gc`; prints the figure as JSON. */
import { median } from '../statistics.mjs';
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

async function sample(read) {
  const run = await row.prepare(library, size);
  globalThis.held = undefined;
  gc();
  const before = read();
  globalThis.held = await run();
  return read() - before;
}

// The first rounds pay for compilation, which would flatter the ratio at one size and spoil it at the other.
const [read, warmUps, rounds] = row.unit === 'ns' ? [cpuTime, 5, 7] : [heapUsed, 1, 1];
const samples = [];
while (samples.length < warmUps + rounds) samples.push(await sample(read));
console.log(JSON.stringify(median(samples.slice(warmUps))));

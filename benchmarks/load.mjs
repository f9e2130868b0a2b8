// How loading grows with a file: 20,000 entries may cost at most 15 times what 2,000 do.
// Also how soon a file past the limits is refused. Run `npm run build` first.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { stringify } from 'yaml';
import { median } from './statistics.mjs';

const [SMALL, LARGE] = [2_000, 20_000];
const MOST_GROWTH = 15;
const MOST_REFUSAL_MS = 2_000;
const ROUNDS = 3;
const FORMATS = { yaml: stringify, json: (data) => JSON.stringify(data, null, 2) };

const CLASSES = `import { z } from ${JSON.stringify(import.meta.resolve('zod'))};
export class Service { static schema = z.object({ name: z.string(), port: z.number() }); }`;

function registry(size) {
  const entry = (index) => ({
    class: './classes.mjs#Service',
    lifetime: 'singleton',
    deps: index ? [`s${index >> 1}`, `s${index >> 2}`] : [],
    params: { name: `service ${index}`, port: '${PORT}' },
  });
  return {
    services: Object.fromEntries(Array.from({ length: size }, (_, index) => [`s${index}`, entry(index)])),
  };
}

const PAST_LIMITS = {
  'over 10 MB': ' '.repeat(11 << 20),
  '1,000,000 deep': '['.repeat(1e6),
  '2,000,000 nodes': `[${'1,'.repeat(2e6)}1]`,
};
const MULTIPLYING = Array.from(
  { length: 40 },
  (_, n) => `x-${n}: &n${n} [${n ? `*n${n - 1}, *n${n - 1}` : 1}]`,
);

/** One load, in this process. Time is CPU time, which other work on the machine disturbs least. */
async function measure(warmUp, file) {
  const { loadContainer } = await import('../dist/config.js');
  const load = (path) => loadContainer(path, { env: { PORT: '80' } });
  await load(warmUp);
  gc();
  const [heap, cpu] = [process.memoryUsage().heapUsed, process.cpuUsage()];
  const outcome = await load(file).catch((error) => error);
  const { user, system } = process.cpuUsage(cpu);
  gc();
  return {
    ms: (user + system) / 1000,
    keptMb: (process.memoryUsage().heapUsed - heap) / 2 ** 20,
    peakMb: process.resourceUsage().maxRSS / 1024,
    result: outcome.problems?.[0].code ?? outcome.keys().length,
  };
}

function compare(folder) {
  const write = (name, text) => (writeFileSync(join(folder, name), text), join(folder, name));
  write('classes.mjs', CLASSES);
  const warmUp = write('warm-up.yaml', stringify(registry(10)));
  const sample = (file, expected) => {
    const args = ['--expose-gc', fileURLToPath(import.meta.url), warmUp, file];
    const runs = Array.from({ length: ROUNDS }, () => JSON.parse(execFileSync(process.execPath, args)));
    if (runs[0].result !== expected) throw new Error(`${file} gave ${runs[0].result}, not ${expected}`);
    return (figure) => median(runs.map((run) => run[figure]));
  };
  const judge = (line, holds) => {
    console.log(holds ? line : `${line}  MISSED`);
    if (!holds) process.exitCode = 1;
  };

  console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0].model}, medians of ${ROUNDS}`);
  for (const [format, print] of Object.entries(FORMATS)) {
    const [small, large] = [SMALL, LARGE].map((size) =>
      sample(write(`${size}.${format}`, print(registry(size))), size),
    );
    for (const figure of ['ms', 'keptMb', 'peakMb']) {
      const growth = large(figure) / small(figure);
      const figures = `${small(figure).toFixed(1)} -> ${large(figure).toFixed(1)}`;
      judge(`${format} ${figure}: ${figures} (${growth.toFixed(1)} x)`, growth <= MOST_GROWTH);
    }
    const cases = {
      ...PAST_LIMITS,
      ...(format === 'yaml' && { 'multiplying aliases': MULTIPLYING.join('\n') }),
    };
    for (const [name, text] of Object.entries(cases)) {
      const ms = sample(write(`refused.${format}`, text), 'LIMIT_EXCEEDED')('ms');
      judge(`${format} ${name}: refused in ${ms.toFixed(0)} ms`, ms <= MOST_REFUSAL_MS);
    }
  }
}

if (process.argv[2]) {
  console.log(JSON.stringify(await measure(process.argv[2], process.argv[3])));
} else {
  const folder = mkdtempSync(join(tmpdir(), 'classwright-load-'));
  try {
    compare(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

// Times the compiler on a registry of 1,000 entries with two deps each, against its classes alone.
// Run `npm run build` first: like a user's project, this reads the package's declarations.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { classesSource, registrySource } from '../test/types/large-registry.mjs';

const ENTRIES = 1000;
const RUNS = 5;
const TARGET = 6;

const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
const declarations = process.argv[2] ?? fileURLToPath(new URL('../dist/index.d.ts', import.meta.url));
if (!existsSync(declarations)) {
  console.error(`${declarations} is missing. Run "npm run build" first.`);
  process.exit(2);
}

const folder = mkdtempSync(join(tmpdir(), 'classwright-types-'));
const compilerOptions = {
  strict: true,
  noEmit: true,
  skipLibCheck: true,
  target: 'es2022',
  lib: ['es2022'],
  module: 'preserve',
  types: [],
  paths: { classwright: [declarations] },
};

function check(source) {
  writeFileSync(join(folder, 'main.ts'), source);
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions, files: ['main.ts'] }));
  const { status, stdout } = spawnSync(process.execPath, [tsc, '-p', folder, '--diagnostics'], {
    encoding: 'utf8',
  });
  const seconds = (phase) => Number(new RegExp(`${phase} time: +([\\d.]+)s`).exec(stdout)?.[1]);
  return { passed: status === 0, output: stdout, total: seconds('Total'), checking: seconds('Check') };
}

function mustPass(source) {
  const result = check(source);
  if (!result.passed) throw new Error(`The benchmark's own source has errors:\n${result.output}`);
  return result;
}

const median = (runs, phase) => runs.map((run) => run[phase]).sort((a, b) => a - b)[Math.floor(RUNS / 2)];

try {
  const classes = classesSource(ENTRIES);
  const alone = [];
  const registered = [];
  for (let run = 0; run < RUNS; run++) {
    alone.push(mustPass(classes));
    registered.push(mustPass(classes + registrySource(ENTRIES)));
  }

  console.log(`${ENTRIES} entries, median of ${RUNS} runs, Node ${process.version}, ${cpus()[0]?.model}`);
  const ratios = {};
  for (const [phase, label] of [
    ['total', 'whole tsc run'],
    ['checking', 'check phase'],
  ]) {
    const [before, after] = [median(alone, phase), median(registered, phase)];
    ratios[phase] = after / before;
    console.log(
      `${label}: classes ${before} s, with the registry ${after} s, ${ratios[phase].toFixed(1)} times`,
    );
  }

  const wrong = check(classes + registrySource(ENTRIES, { wrong: 500 }));
  const caught = wrong.output.includes("'service500' gets the wrong type");
  const met = ratios.total <= TARGET;
  console.log(`whole run within ${TARGET} times: ${met ? 'met' : 'MISSED'}`);
  console.log(`one wrong dep: ${caught ? 'caught' : 'MISSED'}`);
  process.exitCode = met && caught ? 0 : 1;
} finally {
  rmSync(folder, { recursive: true });
}

/** Runs the benchmarks. docs/performance.md gives the method; `--help` gives the flags. */
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { contestants } from './contestants/index.mjs';
import { measureFresh, measureScale, measureSteady } from './measure.mjs';
import { writeDocs } from './report/docs.mjs';
import { summarize } from './report/summarize.mjs';
import { printScale, printScenario } from './report/terminal.mjs';
import { scenarios } from './scenarios.mjs';

const scale = { id: 'scale' };
const ids = (list) => list.map(({ id }) => id).join(', ');

const usage = `Usage: node benchmarks/run.mjs [flags]

  --scenarios a,b    ${ids([...scenarios, scale])}
  --contestants a,b  ${ids(contestants)}
  --quick            one process each and short rounds, for tuning
  --rounds n         rounds in each process, and cold starts
  --dist folder      the build to measure (default: $CLASSWRIGHT_DIST, else dist/)
  --write            after a whole run, update docs/performance.md and its chart`;

const plans = {
  whole: { processes: 5, rounds: 12, warmMs: 120, sampleMs: 20, starts: 21 },
  quick: { processes: 1, rounds: 7, warmMs: 75, sampleMs: 15, starts: 5 },
};

function refuse(message) {
  console.error(`${message}\n\n${usage}`);
  process.exit(2);
}

function readFlags() {
  const [text, toggle] = [{ type: 'string' }, { type: 'boolean' }];
  const options = {
    scenarios: text,
    contestants: text,
    rounds: text,
    dist: text,
    quick: toggle,
    write: toggle,
    help: toggle,
  };
  try {
    return parseArgs({ options }).values;
  } catch (error) {
    refuse(error.message);
  }
}

function choose(list, names) {
  if (names === undefined) return list;
  return [...new Set(names.split(','))].map(
    (name) => list.find(({ id }) => id === name) ?? refuse(`"${name}" is not one of: ${ids(list)}.`),
  );
}

function choosePlan({ quick, rounds }) {
  const plan = quick ? plans.quick : plans.whole;
  if (rounds === undefined) return plan;
  if (!/^[1-9]\d*$/.test(rounds)) refuse('--rounds takes a whole number above zero.');
  return { ...plan, rounds: Number(rounds), starts: Number(rounds) };
}

const flags = readFlags();
if (flags.help) {
  console.log(usage);
  process.exit(0);
}
if (flags.write && (flags.scenarios || flags.contestants || flags.quick)) {
  refuse('--write needs a whole run: leave out --scenarios, --contestants and --quick.');
}

const plan = choosePlan(flags);
const chosen = choose([...scenarios, scale], flags.scenarios);
const field = choose(contestants, flags.contestants);
const timed = chosen.filter((scenario) => scenario !== scale);
const steady = timed.filter(({ fresh }) => !fresh);
const includesOurs = field.some(({ role }) => role === 'ours');

const dist = flags.dist ?? process.env.CLASSWRIGHT_DIST ?? fileURLToPath(new URL('../dist', import.meta.url));
const entry = resolve(dist, 'index.js');
if (includesOurs && !existsSync(entry)) refuse(`${entry} is missing. Run "npm run build" first.`);
process.env.CLASSWRIGHT_ENTRY = pathToFileURL(entry).href;

console.log('Median time, half the interquartile range, and multiple of hand-written code.');
const samples = [
  ...(steady.length > 0 ? await measureSteady(steady, field, plan) : []),
  ...(timed.some(({ fresh }) => fresh) ? measureFresh(field, plan) : []),
];
const results = summarize(timed, field, samples);
results.forEach(printScenario);

const checks = chosen.includes(scale) && includesOurs ? measureScale(plan) : [];
if (checks.length > 0) printScale(checks);

const verdicts = [...results.flatMap((result) => result.verdicts), ...checks];
console.log(`\n${verdicts.filter(({ met }) => met).length} of ${verdicts.length} targets met.`);

if (flags.write) writeDocs({ results, checks, plan }, new URL('../docs/', import.meta.url));

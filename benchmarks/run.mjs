/** Runs the benchmarks. docs/performance.md gives the method; `--help` gives the flags. */
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { baselineCommit, buildCommit } from './baseline.mjs';
import { contestants } from './contestants/index.mjs';
import { measureFresh, measureScale, measureSteady, measureStress } from './measure.mjs';
import { writeDocs, writeStress } from './report/docs.mjs';
import { summarize } from './report/summarize.mjs';
import { printFeatures, printScale, printScenario } from './report/terminal.mjs';
import { scenarios } from './scenarios.mjs';

const scale = { id: 'scale' };
const stress = { id: 'stress' };
const ids = (list) => list.map(({ id }) => id).join(', ');

const features = scenarios.filter(({ feature }) => feature);
const groups = new Map([
  ['features', features],
  ['scale', [scale, stress]],
]);
for (const scenario of features) {
  const { topic } = scenario.feature;
  groups.set(topic, [...(groups.get(topic) ?? []), scenario]);
}
const topicLines = [...groups].slice(2).map(([topic, rows]) => `  ${topic.padEnd(19)}${ids(rows)}`);

const usage = `Usage: node benchmarks/run.mjs [flags]

  --scenarios a,b    ${ids([...scenarios.filter(({ feature }) => !feature), scale])},
                     stress (a part of scale),
                     features (all the rows below), a topic, or a row
  --contestants a,b  ${ids(contestants)}
  --quick            one process each and short rounds, for tuning
  --rounds n         rounds in each process, and cold starts
  --dist folder      the build to measure (default: $CLASSWRIGHT_DIST, else dist/)
  --baseline folder  the build to compare with (default: commit ${baselineCommit}, built from git history, once)
  --write            after a whole run, update docs/performance.md and its chart;
                     with --scenarios stress, update that table alone

Feature rows, by topic:

${topicLines.join('\n')}`;

// Every scenario runs for `warmMs`, and a timed one for `settleMs` more. Feature rows are many, so each is brief.
const plans = {
  whole: {
    processes: 5,
    rounds: 7,
    starts: 17,
    durations: {
      comparison: { warmMs: 75, settleMs: 45, sampleMs: 20 },
      feature: { warmMs: 24, settleMs: 20, sampleMs: 5 },
    },
  },
  quick: {
    processes: 1,
    rounds: 7,
    starts: 5,
    durations: {
      comparison: { warmMs: 30, settleMs: 75, sampleMs: 15 },
      feature: { warmMs: 12, settleMs: 60, sampleMs: 8 },
    },
  },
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
    baseline: text,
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

function choose(list, names, kind, groups) {
  if (names === undefined) return list;
  const named = (name) =>
    groups?.get(name) ?? list.find(({ id }) => id === name) ?? refuse(`There is no ${kind} "${name}".`);
  return [...new Set(names.split(',').flatMap(named))];
}

/** Adds the scenarios that the targets of the chosen ones compare with. */
function withRivalScenarios(chosen) {
  const needed = chosen.flatMap(({ targets }) => targets.map(({ rival }) => rival.scenario));
  return [...new Set([...scenarios.filter(({ id }) => needed.includes(id)), ...chosen])];
}

function entryIn(folder, cure) {
  const entry = resolve(folder, 'index.js');
  if (!existsSync(entry)) refuse(`${entry} is missing. ${cure}`);
  return pathToFileURL(entry).href;
}

/** Gives a contestant that is a build of classwright the URL of that build. */
function withEntry(contestant, flags) {
  if (contestant.role === 'ours') {
    const dist =
      flags.dist ?? process.env.CLASSWRIGHT_DIST ?? fileURLToPath(new URL('../dist', import.meta.url));
    return { ...contestant, entry: entryIn(dist, 'Run "npm run build" first.') };
  }
  if (contestant.role !== 'baseline') return contestant;
  if (flags.baseline !== undefined) {
    const entry = entryIn(flags.baseline, '--baseline takes the dist folder of a build.');
    return { ...contestant, name: `classwright in ${flags.baseline}`, entry };
  }
  const folder =
    buildCommit(baselineCommit) ??
    refuse(
      `Git can't find commit ${baselineCommit}, which the targets compare with. In a shallow clone, run ` +
        '"git fetch --unshallow". Or give a build of it with --baseline, or leave it out with --contestants.',
    );
  return { ...contestant, entry: entryIn(folder, `Delete ${folder}, so that it is built again.`) };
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
const isStressAlone = flags.scenarios === stress.id;
if (flags.write && ((flags.scenarios && !isStressAlone) || flags.contestants || flags.quick)) {
  refuse('--write needs a whole run, or --scenarios stress. Leave out --contestants and --quick.');
}
if (flags.write && !isStressAlone && flags.baseline !== undefined) {
  refuse(`--write records a comparison with commit ${baselineCommit}. Leave out --baseline.`);
}

const plan = choosePlan(flags);
const chosen = choose([...scenarios, scale, stress], flags.scenarios, 'scenario', groups);
const timed = withRivalScenarios(chosen.filter((scenario) => scenarios.includes(scenario)));
const field = choose(contestants, flags.contestants, 'contestant')
  .filter(({ role }) => timed.length > 0 || role === 'ours')
  .map((each) => withEntry(each, flags));
const steady = timed.filter(({ fresh }) => !fresh);
const ours = field.find(({ role }) => role === 'ours');
const baseline = field.find(({ role }) => role === 'baseline');

if (baseline) console.log(`The baseline is ${baseline.name}.`);
if (timed.length > 0)
  console.log('Median time, half the interquartile range, and multiple of hand-written code.');
const samples = [
  ...(steady.length > 0 ? await measureSteady(steady, field, plan) : []),
  ...(timed.some(({ fresh }) => fresh) ? measureFresh(field, plan) : []),
];
const results = summarize(timed, field, samples);
const comparisons = results.filter(({ scenario }) => !scenario.feature);
const featureResults = results.filter(({ scenario }) => scenario.feature);
comparisons.forEach(printScenario);
printFeatures(featureResults);

const checks = chosen.includes(scale) && ours ? measureScale(ours, plan) : [];
printScale('Scale [scale]', checks);
const stressChecks = chosen.includes(stress) && ours ? measureStress(ours, plan) : [];
printScale('Scale under stress, by CPU time [stress]', stressChecks);

const verdicts = [...results.flatMap((result) => result.verdicts), ...checks, ...stressChecks];
console.log(`\n${verdicts.filter(({ met }) => met).length} of ${verdicts.length} targets met.`);

const docs = new URL('../docs/', import.meta.url);
if (flags.write) writeStress(stressChecks, docs);
if (flags.write && !isStressAlone)
  writeDocs({ results: comparisons, features: featureResults, checks, plan }, docs);

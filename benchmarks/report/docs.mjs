/** Rewrites the figures in performance.md, between its marker comments, and draws its chart. */
import { readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, totalmem } from 'node:os';
import { baselineCommit } from '../baseline.mjs';
import { contestants } from '../contestants/index.mjs';
import { drawChart } from './chart.mjs';
import { duration, featureCells, featureHeads, outcome, rivalName, scaleCells, times } from './format.mjs';

const table = (head, rows) =>
  [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
const verdict = (met) => (met ? outcome(met) : `**${outcome(met)}**`);

const hardware = () =>
  `${cpus()[0].model.trim()}, ${availableParallelism()} cores, ${Math.round(totalmem() / 2 ** 30)} GB`;

function setting({ processes, rounds, durations, starts }) {
  const versionOf = (name) =>
    JSON.parse(readFileSync(new URL(`../node_modules/${name}/package.json`, import.meta.url), 'utf8'))
      .version;
  const packages = new Set([...contestants.flatMap((contestant) => contestant.package ?? []), 'zod']);
  return [
    `- Hardware: ${hardware()}.`,
    `- Software: Node ${process.versions.node} on ${process.platform} ${process.arch}; ${[...packages].map((name) => `${name} ${versionOf(name)}`).join(', ')}.`,
    `- Samples: ${processes * rounds} from ${processes} processes for each warm figure, of ${durations.comparison.sampleMs} ms each, or ${durations.feature.sampleMs} ms in a feature row. Each cold figure has up to ${starts} processes.`,
  ].join('\n');
}

function targets(results) {
  const rows = results.flatMap(({ scenario, verdicts }) =>
    verdicts.map(({ target, ours, rival, ratio, met }) => [
      scenario.title + (ours.contestant.options?.compile === false ? ', with `compile: false`' : ''),
      `${times(target.limit)} ${target.rival.name}`,
      `${times(ratio)} ${rivalName({ target, rival })}`,
      verdict(met),
    ]),
  );
  return table(['Scenario', 'Our time, at most', 'Measured', 'Target'], rows);
}

function losses(results) {
  const lines = results.flatMap(({ scenario, rows }) => {
    const ours = rows.find(({ contestant }) => contestant.id === 'ours');
    const faster = rows.filter(({ contestant, time }) => contestant.role === 'peer' && time < ours.time);
    const names = faster.map(({ contestant }) => contestant.name).join('; ');
    return faster.length > 0 ? [`- ${scenario.title}: ${names}.`] : [];
  });
  if (lines.length === 0) return 'With default options, no peer is faster in any scenario.';
  return `With default options, these peers are faster than classwright:\n\n${lines.join('\n')}`;
}

function timings(results) {
  const cell = ({ rows }, contestant) => {
    const row = rows.find((candidate) => candidate.contestant.id === contestant.id);
    if (!row) return 'n/a';
    return row.multiple ? `${duration(row.time)} (${times(row.multiple)})` : duration(row.time);
  };
  const rows = contestants
    .map((contestant) => [contestant.name, ...results.map((result) => cell(result, contestant))])
    .filter(([, ...cells]) => cells.some((text) => text !== 'n/a'));
  return table(['', ...results.map(({ scenario }) => scenario.title)], rows);
}

function featureTable(results) {
  const rows = results.map((result) => [
    result.scenario.title,
    ...featureCells(result),
    verdict(result.verdicts[0].met),
  ]);
  return table(['Feature', ...featureHeads, 'Target'], rows);
}

function scaleTable(checks) {
  const rows = checks.map((check) => [check.title, ...scaleCells(check), verdict(check.met)]);
  return table(['Check', 'Measured', 'Limit', 'Target'], rows);
}

function figures({ results, features, checks, plan }) {
  const hasFloor = ({ rows }) => rows.some(({ contestant }) => contestant.role === 'floor');
  const hasPeers = ({ rows }) => rows.some(({ contestant }) => contestant.role === 'peer');
  const warm = results.filter((result) => !result.scenario.fresh && hasFloor(result));
  return [
    '![Bar charts of the median time of each contestant in each scenario](performance.svg)',
    setting(plan),
    '### Targets',
    targets(results),
    losses(results),
    '### Times',
    'Medians, with multiples of hand-written code. "n/a" marks a scenario that a peer cannot express.',
    timings(warm.filter(hasPeers)),
    timings(warm.filter((result) => !hasPeers(result))),
    timings(results.filter(({ scenario }) => scenario.fresh)),
    'These scenarios run beside one rival each, and "n/a" marks the others.',
    timings(results.filter((result) => !hasFloor(result))),
    '### Features',
    `The multiples are of hand-written code that does the same. The baseline is commit ${baselineCommit}.`,
    featureTable(features),
    '### Scale',
    scaleTable(checks),
  ].join('\n\n');
}

function rewrite(folder, part, content) {
  const [start, end] = [`<!-- ${part}:start -->`, `<!-- ${part}:end -->`];
  const page = new URL('performance.md', folder);
  const text = readFileSync(page, 'utf8');
  const [from, to] = [text.indexOf(start), text.indexOf(end)];
  if (from < 0 || to < from) throw new Error(`performance.md needs ${start} and, after it, ${end}.`);

  // The tables are not padded, so the formatter is told to leave them.
  const body = `<!-- prettier-ignore-start -->\n\n${content}\n\n<!-- prettier-ignore-end -->`;
  writeFileSync(page, `${text.slice(0, from)}${start}\n${body}\n${text.slice(to)}`);
}

export function writeStress(checks, folder) {
  const setting = `CPU times and memory on ${hardware()}, with Node ${process.versions.node}.`;
  rewrite(folder, 'stress', `${setting}\n\n${scaleTable(checks)}`);
}

export function writeDocs(run, folder) {
  rewrite(folder, 'figures', figures(run));
  writeFileSync(new URL('performance.svg', folder), drawChart(run.results));
}

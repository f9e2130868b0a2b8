/** The results as lines for a terminal. */
import { duration, featureCells, featureHeads, outcome, rivalName, scaleCells, times } from './format.mjs';

const mark = (met) => `  ${outcome(met).toUpperCase().padEnd(6)}`;

export function printScenario({ scenario, rows, absent, verdicts }) {
  console.log(`\n${scenario.title} [${scenario.id}]`);
  for (const { contestant, time, spread, multiple } of rows) {
    const figures = [duration(time), `±${Math.round(spread * 100)}%`, multiple ? times(multiple) : ''];
    console.log(`  ${contestant.name.padEnd(40)}${figures.map((figure) => figure.padStart(9)).join('')}`);
  }
  if (absent.length > 0) {
    const names = new Set(absent.map(({ module }) => module));
    console.log(`  Not run, since each ${scenario.lacking}: ${[...names].join(', ')}`);
  }
  for (const verdict of verdicts) {
    const { target, ours, ratio, met } = verdict;
    const against = `${times(ratio)} ${rivalName(verdict)}`;
    console.log(
      `${mark(met)} ${ours.contestant.name}: ${against} (at most ${times(target.limit)} ${target.rival.name})`,
    );
  }
}

export function printFeatures(results) {
  if (results.length === 0) return;
  const line = (start, cells) =>
    start.padEnd(30) +
    cells.map((cell, column) => cell.padStart(Math.max(featureHeads[column].length, 8) + 2)).join('');
  console.log(`\n${line('Features [features]', featureHeads)}  Spread`);
  for (const result of results) {
    const [verdict] = result.verdicts;
    const start = `${verdict ? mark(verdict.met) : ' '.repeat(8)} ${result.scenario.id}`;
    const spread = verdict
      ? `±${Math.round(Math.max(verdict.ours.spread, verdict.rival.spread) * 100)}%`
      : '';
    console.log(line(start, featureCells(result)) + spread.padStart(8));
  }
}

export function printScale(heading, checks) {
  if (checks.length > 0) console.log(`\n${heading}`);
  for (const check of checks) {
    const [found, target] = scaleCells(check);
    console.log(`${mark(check.met)} ${check.title}: ${found} (${target})`);
  }
}

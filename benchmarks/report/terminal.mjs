/** The results as lines for a terminal. */
import { duration, outcome, scaleCells, times } from './format.mjs';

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
  for (const { target, ours, rival, ratio, met } of verdicts) {
    const against = `${times(ratio)} ${rival.contestant.name}`;
    console.log(
      `${mark(met)} ${ours.contestant.name}: ${against} (at most ${times(target.limit)} ${target.rival.name})`,
    );
  }
}

export function printScale(checks) {
  console.log('\nScale [scale]');
  for (const check of checks) {
    const [found, target] = scaleCells(check);
    console.log(`${mark(check.met)} ${check.title}: ${found} (${target})`);
  }
}

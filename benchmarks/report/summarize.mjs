/** Turns samples into medians, ratios and verdicts. */
import { median, quantile } from '../statistics.mjs';

export function summarize(scenarios, contestants, samples) {
  const results = scenarios.map((scenario) => {
    const ofScenario = samples.filter((sample) => sample.scenario === scenario.id);
    const rows = contestants.flatMap((contestant) => rowsFor(contestant, ofScenario));
    rows.sort((a, b) => a.time - b.time);
    const floor = rows.find(({ contestant }) => contestant.role === 'floor');
    for (const row of rows) row.multiple = floor && row.time / floor.time;
    return {
      scenario,
      rows,
      absent: contestants
        .filter(scenario.admits)
        .filter((contestant) => !rows.some((row) => row.contestant === contestant)),
    };
  });
  const rowsOf = (id) => results.find(({ scenario }) => scenario.id === id).rows;
  return results.map((result) => ({
    ...result,
    verdicts: result.scenario.targets.flatMap((target) =>
      verdictsFor(target, result.rows, rowsOf(target.rival.scenario ?? result.scenario.id)),
    ),
  }));
}

function rowsFor(contestant, samples) {
  const times = samples
    .filter((sample) => sample.contestant === contestant.id)
    .map((sample) => sample.nanoseconds);
  if (times.length === 0) return [];
  const time = median(times);
  return [{ contestant, time, spread: (quantile(times, 0.75) - quantile(times, 0.25)) / 2 / time }];
}

/** None when a side was left out of the run. `rows` are fastest first. */
function verdictsFor(target, rows, rivalRows) {
  const ours = rows.find(({ contestant }) => contestant.id === target.who);
  const rival = rivalRows.find(({ contestant }) => target.rival.includes(contestant));
  if (!ours || !rival) return [];
  const ratio = ours.time / rival.time;
  return [{ target, ours, rival, ratio, met: ratio <= target.limit }];
}

/** Figures as people read them, to three significant digits. */

const digits = (number) => number.toLocaleString('en-US', { maximumSignificantDigits: 3 });

export function duration(nanoseconds) {
  if (nanoseconds >= 1e6) return `${digits(nanoseconds / 1e6)} ms`;
  if (nanoseconds >= 1e3) return `${digits(nanoseconds / 1e3)} µs`;
  return `${digits(nanoseconds)} ns`;
}

export const times = (ratio) => `${digits(ratio)}×`;

export const outcome = (met) => (met ? 'met' : 'missed');

/** What a verdict compared ours with. */
export const rivalName = ({ target, rival }) =>
  target.rival.scenario ? target.rival.name : rival.contestant.name;

export const featureHeads = ['Hand-written', 'Ours', 'Multiple', 'Limit', '`compile: false`', 'Baseline'];

/** A feature row's figures, under `featureHeads`. A contestant that didn't run leaves a dash. */
export function featureCells({ scenario, rows }) {
  const cell = (id, figure, format) => {
    const value = rows.find(({ contestant }) => contestant.id === id)?.[figure];
    return value === undefined ? '-' : format(value);
  };
  return [
    cell('hand', 'time', duration),
    cell('ours', 'time', duration),
    cell('ours', 'multiple', times),
    times(scenario.feature.limit),
    cell('ours-interpreted', 'multiple', times),
    cell('baseline', 'multiple', times),
  ];
}

/** What a scale check found, and what it had to meet. */
export function scaleCells({ figures, unit, ratio, limit, floor }) {
  const amounts = (list) =>
    unit === 'ns' ? list.map(duration).join(' and ') : `${list.map(digits).join(' and ')} ${unit}`;
  if (ratio === undefined) return [amounts(figures), `under ${digits(limit)} ${unit}`];
  const found = ratio === null ? amounts(figures) : `${amounts(figures)}: ${times(ratio)}`;
  return [floor ? `${found}. ${floor.title}: ${amounts(floor.figures)}` : found, `at most ${times(limit)}`];
}

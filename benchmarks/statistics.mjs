/** The value that `fraction` of the samples lie below, interpolated between neighbours. */
export function quantile(samples, fraction) {
  const sorted = samples.toSorted((a, b) => a - b);
  const position = (sorted.length - 1) * fraction;
  const below = sorted[Math.floor(position)];
  return below + (sorted[Math.ceil(position)] - below) * (position % 1);
}

export const median = (samples) => quantile(samples, 0.5);

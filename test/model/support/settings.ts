/** The number of the first run. To replay one that failed, give it with `MODEL_RUNS=1`. */
export const firstRun = integer('MODEL_FROM') ?? 1;

/** `MODEL_RUNS=100000 MODEL_SEED=7 npx vitest run test/model` searches for longer, or somewhere else. */
export function settings(quickRuns: number) {
  const path = firstRun > 1 ? `${firstRun - 1}` : undefined;
  return { numRuns: integer('MODEL_RUNS') ?? quickRuns, seed: integer('MODEL_SEED') ?? 1, path };
}

/** A long search may take as long as it needs. */
export const timeout = process.env.MODEL_RUNS ? 0 : undefined;

function integer(name: string) {
  const text = process.env[name];
  if (!text) return undefined;
  if (!/^[1-9]\d*$/.test(text)) throw new Error(`${name} must be a positive whole number, not "${text}".`);
  return Number(text);
}

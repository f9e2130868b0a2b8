/** `MODEL_RUNS=100000 MODEL_SEED=7 npx vitest run test/model` searches for longer, or somewhere else. */
export function settings(quickRuns: number) {
  return { numRuns: integer('MODEL_RUNS') ?? quickRuns, seed: integer('MODEL_SEED') ?? 1 };
}

/** A long search may take as long as it needs. */
export const timeout = process.env.MODEL_RUNS ? 0 : undefined;

function integer(name: string) {
  const text = process.env[name];
  if (!text) return undefined;
  if (!/^[1-9]\d*$/.test(text)) throw new Error(`${name} must be a positive whole number, not "${text}".`);
  return Number(text);
}

// Runs one property, seeded.
import fc from 'fast-check';
import { expect, vi } from 'vitest';
import { contexts } from './contexts.js';
import { firstRun, settings } from './settings.js';

/**
 * Checks drawn cases, and then that they reached every situation: a generator that stopped reaching one
 * would prove nothing about it.
 * @param check throws if the case fails, and returns the situations that it got into
 */
export async function search<T>(
  cases: fc.Arbitrary<T>,
  quickRuns: number,
  situations: string[],
  check: (drawn: T) => Promise<Set<string>>,
) {
  const reached = Object.fromEntries(situations.map((name) => [name, 0]));
  // Shrinking may end at another fault than the one that was found.
  let firstFault: string | undefined;
  const property = fc.asyncProperty(cases, async (drawn) => {
    const found = await check(drawn).catch((error: Error) => {
      firstFault ??= error.message.split('\n')[0];
      throw error;
    });
    vi.clearAllTimers();
    for (const name of situations) if (found.has(name)) reached[name]!++;
  });
  const options = settings(quickRuns);
  // Runs make thousands of errors on purpose, and nobody reads their stacks.
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  // The container's own timers would fire or not with the machine's load.
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  const { failed, counterexample, errorInstance, numRuns } = await fc.check(property, options).finally(() => {
    Error.stackTraceLimit = stackTraceLimit;
    vi.useRealTimers();
    contexts.disable();
  });
  if (failed) {
    // The error tells the smallest case in its own words, which are easier to read than its draft.
    const { message } = errorInstance as Error;
    const cause = await check(counterexample![0]).catch((error) => error.cause ?? error);
    const heading = `Seed ${options.seed} fails at run ${firstRun - 1 + numRuns}: ${firstFault}`;
    throw new Error(`${heading}\nThe smallest case that fails: ${message}`, { cause });
  }

  if (process.env.MODEL_RUNS) console.table(reached);
  if (options.numRuns >= quickRuns) expect(situations.filter((name) => !reached[name])).toEqual([]);
}

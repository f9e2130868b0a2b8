// Random registries and scripts, played on both engines and judged by a model that shares no code with src/.
// support/resolve-rules.ts and support/disposal-rules.ts list what is checked.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { registryDraft, script } from './support/arbitraries.js';
import { check } from './support/check.js';
import { SITUATIONS, situationsIn } from './support/reached.js';
import { settings, timeout } from './support/settings.js';
import { specsOf } from './support/specs.js';

const QUICK_RUNS = 500;

test('any registry and any interleaving behave as the model says', { timeout }, async () => {
  const reached = Object.fromEntries(SITUATIONS.map((name) => [name, 0]));
  const property = fc.asyncProperty(registryDraft, script, async (draft, script) => {
    const situations = situationsIn(await check(specsOf(draft), script));
    for (const name of SITUATIONS) if (situations.has(name)) reached[name]++;
  });
  const options = settings(QUICK_RUNS);
  const { failed, errorInstance, numRuns } = await fc.check(property, options);
  // The error tells the smallest case as a registry and a log, which is easier to read than its draft.
  if (failed)
    throw new Error(`Seed ${options.seed} fails at run ${numRuns}: ${(errorInstance as Error).message}`);

  if (process.env.MODEL_RUNS) console.table(reached);
  if (options.numRuns >= QUICK_RUNS) expect(SITUATIONS.filter((name) => !reached[name])).toEqual([]);
});

// By default a key is compiled once it is hot, which may be in the middle of anything. That must change nothing.
import fc from 'fast-check';
import { test } from 'vitest';
import { pick, registryDraft, script } from './support/arbitraries.js';
import { specsOf } from './support/from-draft.js';
import { containerFor } from './support/registry.js';
import { Run } from './support/run.js';
import { search } from './support/search.js';
import { timeout } from './support/settings.js';
import type { Specs } from './support/specs.js';
import { assertSameLog, storyOf } from './support/story.js';
import { Thing, type Trace } from './support/trace.js';
import { verdictOn } from './support/verdict.js';
import { World } from './support/world.js';

const HOT_AFTER = 100;

const warming = fc.record({
  keys: fc.array(pick, { minLength: 2, maxLength: 3 }),
  /** Just short of hot leaves the change to the script. */
  rounds: fc.constantFrom(HOT_AFTER + 10, HOT_AFTER + 10, HOT_AFTER - 1),
});

const SITUATIONS = [
  'hot: transient',
  'hot: scoped',
  'hot: flyweight',
  'hot: singleton',
  'a hot key failed',
  'a key became hot during the script',
];

function situationsIn(specs: Specs, trace: Trace, warmedAt: number) {
  const found = new Set<string>();
  const uses = new Map<string, number>();
  for (const { dep, from, began, error } of trace.requests) {
    if (dep.kind !== 'key' || from instanceof Thing) continue;
    const before = uses.get(dep.to) ?? 0;
    if (!error) uses.set(dep.to, before + 1);
    if (began < warmedAt || before < HOT_AFTER) continue;
    if (!error)
      found.add(
        before > HOT_AFTER ? `hot: ${specs.get(dep.to)!.life}` : 'a key became hot during the script',
      );
    if (error?.code === 'CONSTRUCTION_FAILED') found.add('a hot key failed');
  }
  return found;
}

test('warmed keys give one log by default, interpreted and compiled', { timeout }, () => {
  const sound = registryDraft.map(specsOf).filter((specs) => !verdictOn(specs).may.size);
  return search(
    fc.tuple(sound, warming, script),
    25,
    SITUATIONS,
    async ([specs, { keys, rounds }, script]) => {
      const warmed = new Set(keys.map((at) => [...specs.keys()].at(-1 - (at % specs.size))!));
      // Left to chance, a script would seldom ask for a warmed key.
      const steps = script.steps.map((step, at) =>
        at % 2 ? { ...step, which: keys[at % 3] ?? keys[0]! } : step,
      );
      const play = async (compile?: boolean) => {
        const world = new World();
        const run = new Run(specs, world, containerFor(specs, world, { compile }));
        await run.warm([...warmed], rounds);
        const warmedAt = world.trace.note('warmed');
        await run.play({ ...script, steps });
        return { trace: world.trace, warmedAt };
      };

      const { trace, warmedAt } = await play(false);
      for (const compile of [undefined, true]) {
        const { log } = (await play(compile)).trace;
        try {
          assertSameLog(log, trace.log, 'it differs from the interpreter');
        } catch (error: any) {
          throw new Error(storyOf(error, { compile }, specs, log), { cause: error });
        }
      }
      return situationsIn(specs, trace, warmedAt);
    },
  );
});

// One case: a family and a script, on both engines.
import { assertSameLog, numbered } from '../story.js';
import type { FamilyDraft, Script } from './arbitraries.js';
import { homesOf } from './from-draft.js';
import { describeHomes } from './homes.js';
import { hookRules } from './hook-rules.js';
import { isolationRules } from './isolation-rules.js';
import { FamilyModel } from './model.js';
import { familyRules } from './rules.js';
import { FamilyRun } from './run.js';
import { signalRules } from './signal-rules.js';

export async function checkFamily(draft: FamilyDraft, script: Script): Promise<FamilyModel> {
  const homes = homesOf(draft);
  const unhandled: unknown[] = [];
  const listener = (reason: unknown) => unhandled.push(reason);
  let model: FamilyModel | undefined;
  // Only the second run fires the signals of calls that have settled, which must make no difference.
  for (const compile of [false, true]) {
    const run = new FamilyRun(homes, compile, compile);
    process.on('unhandledRejection', listener);
    try {
      await run.play(script);
      if (unhandled.length) throw new Error(`unhandled rejection: ${(unhandled[0] as Error)?.stack}`);
      if (model)
        assertSameLog(run.trace.log, model.trace.log, 'the engine or a late signal made a difference');
      model = new FamilyModel(run);
      for (const rule of [
        ...(draft.serves ? isolationRules : []),
        ...familyRules,
        ...hookRules,
        ...signalRules,
      ])
        rule(model);
    } catch (error: any) {
      const story = [
        error.message,
        `compile: ${compile}`,
        ...describeHomes(homes),
        ...numbered(run.trace.log),
      ];
      throw new Error(story.join('\n'), { cause: error });
    } finally {
      process.off('unhandledRejection', listener);
    }
  }
  return model!;
}

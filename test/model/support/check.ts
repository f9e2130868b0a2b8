// One case: a registry and a script, on both engines.
import assert from 'node:assert/strict';
import type { Script, UnusedEntry } from './arbitraries.js';
import { contextRules } from './context-rules.js';
import { disposalRules } from './disposal-rules.js';
import { Model } from './model.js';
import { containerFor, type Variant } from './registry.js';
import { resolveRules } from './resolve-rules.js';
import { Run } from './run.js';
import type { Specs } from './specs.js';
import { verdictOn } from './verdict.js';
import { assertSameLog, storyOf } from './story.js';
import { World } from './world.js';

/** Returns the model of the run, or the codes that creation refused the registry with. */
export async function check(specs: Specs, script: Script, unused?: UnusedEntry): Promise<Model | string[]> {
  let world = new World();
  let variant: Variant = { compile: false };
  const { log } = world.trace;
  try {
    const outcome = await checkEngine(specs, script, world, variant);
    await checkEngine(specs, script, (world = new World()), (variant = { compile: true }));
    assertSameLog(world.trace.log, log, 'the engines differ');
    if (Array.isArray(outcome) || !unused) return outcome;

    // The engines agree, so one of them is enough here.
    variant = { compile: unused.at % 2 === 0, unused };
    world = new World();
    await new Run(specs, world, containerFor(specs, world, variant)).play(script);
    assertSameLog(world.trace.log, log, 'an unused entry made a difference');
    return outcome;
  } catch (error: any) {
    throw new Error(storyOf(error, variant, specs, world.trace.log), { cause: error });
  }
}

async function checkEngine(specs: Specs, script: Script, world: World, variant: Variant) {
  const { must, may } = verdictOn(specs);
  let container;
  try {
    container = containerFor(specs, world, variant);
  } catch (error: any) {
    if (error.code !== 'INVALID_REGISTRY') throw error;
    world.trace.note(error.message);
    const codes: string[] = error.problems.map(({ code }: any) => code);
    for (const code of codes) assert(may.has(code), `creation had no reason to report ${code}`);
    // A loop or a missing entry can hide what lies behind it.
    const hidden = codes.includes('CYCLE') || codes.includes('UNKNOWN_KEY');
    for (const code of must) assert(hidden || codes.includes(code), `creation did not report ${code}`);
    assert(!world.trace.things.some(({ role }) => role !== 'given'), 'creation built something');
    return codes;
  }
  assert(!must.size, `creation should have reported ${[...must]}`);

  const unhandled: unknown[] = [];
  const listener = (reason: unknown) => unhandled.push(reason);
  process.on('unhandledRejection', listener);
  try {
    await new Run(specs, world, container).play(script);
  } finally {
    process.off('unhandledRejection', listener);
  }
  assert(!unhandled.length, `unhandled rejection: ${unhandled[0]}`);

  const model = new Model(specs, world.trace);
  for (const rule of [...resolveRules, ...contextRules, ...disposalRules]) rule(model);
  return model;
}

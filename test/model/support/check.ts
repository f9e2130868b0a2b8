// One case: a registry and a script, on both engines.
import assert from 'node:assert/strict';
import type { Script } from './arbitraries.js';
import { disposalRules } from './disposal-rules.js';
import { Model } from './model.js';
import { containerFor } from './registry.js';
import { resolveRules } from './resolve-rules.js';
import { Run } from './run.js';
import type { Specs } from './specs.js';
import { verdictOn } from './verdict.js';
import { World } from './world.js';

/** Returns the model of the run, or the codes that creation refused the registry with. */
export async function check(specs: Specs, script: Script): Promise<Model | string[]> {
  const interpreted = new World();
  const compiled = new World();
  let shown = interpreted;
  try {
    const outcome = await checkEngine(specs, script, interpreted, false);
    await checkEngine(specs, script, (shown = compiled), true);
    assert.deepEqual(compiled.trace.log, interpreted.trace.log, 'the engines differ');
    return outcome;
  } catch (error: any) {
    const registry = [...specs.values()].map((spec) =>
      JSON.stringify(spec, (_, value) => value || undefined),
    );
    const log = shown.trace.log
      .map((line, index) => `${index + 1} ${line}`)
      .filter((line) => !line.endsWith('-'));
    const story = [error.message, `compile: ${shown === compiled}`, ...registry, ...log].join('\n');
    throw new Error(story, { cause: error });
  }
}

async function checkEngine(specs: Specs, script: Script, world: World, compile: boolean) {
  const { must, may } = verdictOn(specs);
  let container;
  try {
    container = containerFor(specs, world, compile);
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
  for (const rule of [...resolveRules, ...disposalRules]) rule(model);
  return model;
}

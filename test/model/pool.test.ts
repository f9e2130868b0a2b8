// A factory that hands out pooled objects. The main model tells instances apart by identity, so it can't draw these.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { test } from 'vitest';
import { poolSetup, poolSteps } from './support/pool-arbitraries.js';
import { Planned, PoolRun } from './support/pool-run.js';
import { search } from './support/search.js';
import { timeout } from './support/settings.js';
import { assertSameLog, numbered } from './support/story.js';

const rules = [eachAcquireIsReleased, nothingHangs, noFaultOnTheWay, failuresHaveAReason];

function eachAcquireIsReleased({ pool }: PoolRun) {
  for (const { name, released } of pool.loans) assert(released, `${name} was never released`);
}

function nothingHangs({ calls }: PoolRun) {
  for (const { name, settled } of calls) assert(settled, `${name} never settled`);
}

function noFaultOnTheWay({ faults }: PoolRun) {
  assert(!faults.length, faults[0]);
}

function failuresHaveAReason({ calls }: PoolRun) {
  const rolledBack = calls.some(({ name, error }) => error && name.startsWith('start'));
  for (const { name, error } of calls) {
    const excused = !error || error.cause instanceof Planned || (rolledBack && error.code === 'DISPOSED');
    assert(excused, `${name} had no reason to fail with ${error}`);
  }
}

function situationsIn({ setup, pool, calls }: PoolRun) {
  const found = new Set<string>();
  for (const { again, handedOver, inits } of pool.loans) {
    if (handedOver) found.add(`handed to a waiting factory, with a ${setup.release} release`);
    if (again && setup.init !== 'none') found.add(`${setup.life} came back to an entry with init`);
    if (again && inits && setup.wrapped !== 'none') found.add('init ran again under a wrap');
  }
  const starts = calls.filter(({ name }) => name.startsWith('start'));
  if (pool.loans.some(({ again, context }) => again && starts.some((start) => start === context)))
    found.add('came back to a retried start');
  for (const { error } of calls) if (error?.cause) found.add(`failed: ${error.cause.message.split(' ')[0]}`);
  return found;
}

const SITUATIONS = [
  ...['sync', 'resolved', 'slow'].map((release) => `handed to a waiting factory, with a ${release} release`),
  ...['transient', 'scoped', 'singleton', 'flyweight', 'scopedFlyweight'].map(
    (life) => `${life} came back to an entry with init`,
  ),
  ...['init', 'user', 'boot', 'release'].map((callback) => `failed: ${callback}`),
  'init ran again under a wrap',
  'came back to a retried start',
];

test('each acquire from a pool gets its release, and nothing hangs', { timeout }, () =>
  search(fc.tuple(poolSetup, poolSteps), 200, SITUATIONS, async ([setup, steps]) => {
    const [interpreted, compiled] = [new PoolRun(setup, false), new PoolRun(setup, true)];
    for (const run of [interpreted, compiled]) {
      try {
        await run.play(steps);
        for (const rule of rules) rule(run);
        assertSameLog(run.log, interpreted.log, 'the engines differ');
      } catch (error: any) {
        const story = [
          error.message,
          JSON.stringify({ ...setup, compile: run === compiled }),
          ...numbered(run.log),
        ];
        throw new Error(story.join('\n'), { cause: error });
      }
    }
    return situationsIn(interpreted);
  }),
);

/** One contestant's process: it wires the application, checks it, warms up, then times on request. */
import * as drawing from '../fixtures/drawing.mjs';
import { singletonKeys } from '../fixtures/graphs.mjs';
import { graphChecker, scenarioChecks } from '../fixtures/verify.mjs';
import { scenarios } from '../scenarios.mjs';

const { contestant, fixtureUrl, warmMs } = JSON.parse(process.argv[2]);
const adapter = await import(`../contestants/${contestant.module}.mjs`);
const fixture = await import(fixtureUrl);

const container = adapter.create(fixture, contestant.options, drawing);
const operations = adapter.operations(container, { fixture, singletonKeys, drawing });
const checkGraph = graphChecker(fixture);
const checks = scenarioChecks(checkGraph, drawing, contestant);

// Results land here, so that the optimiser can't skip building them.
const kept = new Array(16).fill(null);
const keep = (result) => {
  kept[0] = result;
};

/** Each scenario has a loop of its own source: a shared one would add a megamorphic call to every figure. */
function timedLoop({ id, awaited }) {
  const source = `return async function ${id}Loop(count) {
    const start = performance.now();
    for (let i = 0; i < count; i++) kept[8 + (i & 7)] = ${awaited ? 'await' : ''} run(i, keep);
    return performance.now() - start;
  }`;
  return new Function('run', 'kept', 'keep', source)(operations[id], kept, keep);
}

const runners = new Map(
  scenarios
    .filter(({ id }) => id in operations)
    .map((scenario) => [scenario.id, { loop: timedLoop(scenario), batch: 16 }]),
);

/** Runs batches of about a millisecond for `duration`, and returns nanoseconds an operation. */
async function time(runner, duration) {
  let elapsed = 0;
  let count = 0;
  while (elapsed < duration) {
    const took = await runner.loop(runner.batch);
    elapsed += took;
    count += runner.batch;
    if (took < 0.7) runner.batch *= 2;
  }
  return (elapsed * 1e6) / count;
}

async function verify() {
  for (const id of runners.keys()) {
    for (let index = 0; index < 16; index++) await checks[id](operations[id], index);
  }
}

for (const { key, lifetime } of fixture.entries) {
  if (lifetime === 'singleton') checkGraph(key, adapter.resolve(container, key));
}

// Every scenario is warmed, timed or not, so that shared code has seen them all, as in a real program.
// The graphs are checked cold and hot, since a container may change engine in between.
await verify();
for (let pass = 0; pass < 3; pass++) {
  for (const runner of runners.values()) await time(runner, warmMs / 3);
}
await verify();

process.on('message', async ({ id, duration }) => process.send(await time(runners.get(id), duration)));
process.send([...runners.keys()]);

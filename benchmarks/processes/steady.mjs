/** One contestant's process: it sets up its scenarios, checks them, warms up, then times on request. */
import { prepare } from './prepare.mjs';

const { contestant, fixtureUrls, timedIds, durations } = JSON.parse(process.argv[2]);

// Results land here, so that the optimiser can't skip building them.
const kept = new Array(16).fill(null);
const keep = (result) => {
  kept[0] = result;
};

/** Each scenario has a loop of its own source: a shared one would add a megamorphic call to every figure. */
function timedLoop({ scenario: { id, awaited }, operation, inputs }) {
  const input = inputs ? `inputs[i & ${inputs.length - 1}]` : 'i';
  const source = `return async function ${id.replaceAll('-', '_')}Loop(count) {
    const start = performance.now();
    for (let i = 0; i < count; i++) kept[8 + (i & 7)] = ${awaited ? 'await' : ''} run(${input}, keep);
    return performance.now() - start;
  }`;
  return new Function('run', 'inputs', 'kept', 'keep', source)(operation, inputs, kept, keep);
}

const runners = new Map(
  (await prepare(contestant, fixtureUrls)).map((prepared) => [
    prepared.scenario.id,
    {
      ...durations[prepared.scenario.feature ? 'feature' : 'comparison'],
      ...prepared.scenario.durations,
      verify: prepared.verify,
      loop: timedLoop(prepared),
      batch: prepared.inputs?.length ?? 1,
    },
  ]),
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
  for (const [id, runner] of runners) {
    await runner.verify().catch((cause) => {
      throw new Error(`${contestant.name} gave a wrong result in "${id}".`, { cause });
    });
  }
}

// Every scenario is warmed, timed or not, so that shared code has seen them all, as in a real program.
// The results are checked cold and hot, since a container may change engine in between.
await verify();
for (let pass = 0; pass < 3; pass++) {
  for (const runner of runners.values()) await time(runner, runner.warmMs / 3);
}
await verify();

// The checks take paths that the loops don't, which can make V8 drop optimised code.
for (const [id, runner] of runners) if (timedIds.includes(id)) await time(runner, runner.settleMs);

process.on('message', async (id) => process.send(await time(runners.get(id), runners.get(id).sampleMs)));
process.send([...runners.keys()]);

/** Starts the contestants' processes and gathers their samples. Only one of them works at a time. */
import { execFileSync, fork } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { writeFixture } from './fixtures/generate.mjs';

const script = (name) => fileURLToPath(new URL(`processes/${name}.mjs`, import.meta.url));

function runToEnd(args) {
  return JSON.parse(execFileSync(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'] }));
}

/** A different contestant goes first in each round. */
function rotated(list, round) {
  const first = round % list.length;
  return [...list.slice(first), ...list.slice(0, first)];
}

function nextMessage(child, contestant) {
  return new Promise((resolve, reject) => {
    const fail = () => reject(new Error(`The process of ${contestant.name} failed.`));
    child.once('exit', fail).once('message', (message) => {
      child.off('exit', fail);
      resolve(message);
    });
  });
}

/**
 * Samples of warm code, as `{ scenario, contestant, nanoseconds }`. The rounds are spread over several
 * processes for each contestant, since the optimiser's choices differ from one process to the next.
 */
export async function measureSteady(scenarios, contestants, { processes, rounds, warmMs, sampleMs }) {
  const samples = [];
  for (let generation = 0; generation < processes; generation++) {
    const workers = [];
    try {
      for (const contestant of contestants) {
        const fixtureUrl = writeFixture('application', contestant.style);
        const child = fork(script('steady'), [JSON.stringify({ contestant, fixtureUrl, warmMs })]);
        workers.push({ contestant, child, supported: await nextMessage(child, contestant) });
      }
      for (let round = 0; round < rounds; round++) {
        for (const { id } of scenarios) {
          for (const { contestant, child, supported } of rotated(workers, generation * rounds + round)) {
            if (!supported.includes(id)) continue;
            child.send({ id, duration: sampleMs });
            samples.push({
              scenario: id,
              contestant: contestant.id,
              nanoseconds: await nextMessage(child, contestant),
            });
          }
        }
      }
    } finally {
      for (const { child } of workers) if (child.connected) child.disconnect();
    }
  }
  return samples;
}

/** Samples of cold starts: a new process for each. */
export function measureFresh(contestants, { starts }) {
  const jobs = contestants.map((contestant) => ({
    contestant,
    fixtureUrl: writeFixture('startup', contestant.style),
  }));
  const samples = [];
  for (let round = 0; round < starts; round++) {
    for (const job of rotated(jobs, round)) {
      for (const [scenario, nanoseconds] of Object.entries(
        runToEnd([script('fresh'), JSON.stringify(job)]),
      )) {
        samples.push({ scenario, contestant: job.contestant.id, nanoseconds });
      }
    }
  }
  return samples;
}

/** Each scale check, from the process in which it came out in the middle. */
export function measureScale({ processes }) {
  const runs = Array.from({ length: processes }, () => runToEnd(['--expose-gc', script('scale')]));
  const rank = ({ ratio, figures }) => ratio ?? Math.max(...figures);
  return runs[0].map(
    (_, check) => runs.map((run) => run[check]).sort((a, b) => rank(a) - rank(b))[runs.length >> 1],
  );
}

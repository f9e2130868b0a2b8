/** Starts the contestants' processes and gathers their samples. Only one of them works at a time. */
import { execFileSync, fork, spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { writeFixture } from './fixtures/generate.mjs';
import { scenarios as allScenarios } from './scenarios.mjs';
import { median } from './statistics.mjs';
import { stressRows } from './stress.mjs';

const script = (name) => fileURLToPath(new URL(`processes/${name}.mjs`, import.meta.url));

/** Tells a process which build of classwright to load. */
const environmentOf = ({ entry }) => ({ ...process.env, CLASSWRIGHT_ENTRY: entry });

function runToEnd(args, contestant) {
  const options = { stdio: ['ignore', 'pipe', 'inherit'], env: environmentOf(contestant) };
  return JSON.parse(execFileSync(process.execPath, args, options));
}

/** The URL of each fixture that the contestant's warm scenarios need, by the name of its graph. */
function writeFixtures(contestant) {
  const admitted = allScenarios.filter(({ admits }) => admits(contestant));
  const names = new Set(admitted.map(({ graph = 'application' }) => graph));
  return Object.fromEntries([...names].map((name) => [name, writeFixture(name, contestant.style)]));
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
export async function measureSteady(scenarios, contestants, { processes, rounds, durations }) {
  const timedIds = scenarios.map(({ id }) => id);
  const jobs = contestants
    .filter((contestant) => scenarios.some(({ admits }) => admits(contestant)))
    .map((contestant) => ({ contestant, fixtureUrls: writeFixtures(contestant), timedIds, durations }));
  const samples = [];
  for (let generation = 0; generation < processes; generation++) {
    const workers = [];
    try {
      for (const job of jobs) {
        const { contestant } = job;
        const child = fork(script('steady'), [JSON.stringify(job)], { env: environmentOf(contestant) });
        workers.push({ contestant, child, supported: await nextMessage(child, contestant) });
        pin(child);
      }
      for (let round = 0; round < rounds; round++) {
        for (const { id } of scenarios) {
          const entrants = workers.filter(({ supported }) => supported.includes(id));
          for (const { contestant, child } of rotated(entrants, generation * rounds + round)) {
            child.send(id);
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

/** Two virtual cores can differ in speed by half, so the warm processes all take their turns on the first. */
function pin({ pid }) {
  // Only Linux has `taskset`. Elsewhere the call fails, and the system chooses.
  spawnSync('taskset', ['--pid', '1', String(pid)]);
}

/** Samples of cold starts: a new process for each. */
export function measureFresh(contestants, { starts }) {
  const jobs = contestants.map((contestant) => ({
    contestant,
    fixtureUrl: writeFixture('startup', contestant.style),
  }));
  const samples = [];
  for (let round = 0; round < starts; round++) {
    const due = jobs.filter(({ contestant: { mostStarts = starts } }) => round < mostStarts);
    for (const job of rotated(due, round)) {
      for (const [scenario, nanoseconds] of Object.entries(
        runToEnd([script('fresh'), JSON.stringify(job)], job.contestant),
      )) {
        samples.push({ scenario, contestant: job.contestant.id, nanoseconds });
      }
    }
  }
  return samples;
}

/** Each scale check, from the process in which it came out in the middle. */
export function measureScale(contestant, { processes }) {
  const runs = Array.from({ length: processes }, () =>
    runToEnd(['--expose-gc', script('scale')], contestant),
  );
  const rank = ({ ratio, figures }) => ratio ?? Math.max(...figures);
  return runs[0].map(
    (_, check) => runs.map((run) => run[check]).sort((a, b) => rank(a) - rank(b))[runs.length >> 1],
  );
}

/** The rows of stress.mjs as scale checks. Each figure is the median of several processes. */
export function measureStress(contestant, { processes }) {
  return stressRows.map(({ title, size, unit, growth, most }, row) => {
    const sizes = [size, size * 10];
    const figures = sizes.map((one) => {
      const args = ['--expose-gc', script('stress'), String(row), String(one)];
      return median(Array.from({ length: processes }, () => runToEnd(args, contestant)));
    });
    const named = title.replace('#', sizes.map((one) => one.toLocaleString('en-US')).join(' and '));
    const check = { title: named, figures, unit };
    if (most) return { ...check, limit: most, met: Math.max(...figures) < most };
    const ratio = figures[1] / figures[0];
    return { ...check, ratio, limit: growth, met: ratio > 0 && ratio <= growth };
  });
}

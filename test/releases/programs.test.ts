import { expect, test } from 'vitest';
import { releasesBefore } from './support/releases.js';
import { search, usual } from './support/search.js';

function wholeNumber(name: string, otherwise: number) {
  const text = process.env[name];
  if (text && !/^[1-9]\d*$/.test(text)) throw new Error(`${name} is "${text}", not a whole number above 0.`);
  return text ? Number(text) : otherwise;
}

const subject = process.env.RELEASES_SUBJECT || 'main';
const seed = wholeNumber('RELEASES_SEED', usual.seed);
const runs = wholeNumber('RELEASES_RUNS', usual.runs);

const releases = releasesBefore(subject);
if (!releases.length) throw new Error(`RELEASES_SUBJECT is ${subject}, which has no earlier release.`);

test.each(releases)(`programs of %s do the same on ${subject}, apart from corrections`, async (release) => {
  const { report, allowed, calls, share } = await search({ release, subject, seed, runs });
  if (report) expect.fail(report);

  const shares = calls.map((call) => `${call} ${Math.round(share(call) * 100)}%`);
  const differences = Object.entries(allowed).map(([name, times]) => `\n  ${times} × ${name}`);
  console.log(`${runs} programs of ${release}. It accepted: ${shares.join(', ')}.${differences.join('')}`);

  // Two versions that refuse everything agree, and prove nothing.
  for (const call of calls) expect(share(call), `the share of ${call} that works`).toBeGreaterThan(0.6);
});

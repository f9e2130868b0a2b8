// Compares a release and a subject on many drawn programs, and shrinks the first one that breaks.
import fc from 'fast-check';
import { compare, describe, type Difference } from './compare.js';
import { correctionFor } from '../corrections/index.js';
import { Programs } from './draw.js';
import { print } from './print.js';
import type { Program } from './program.js';
import { featuresOf, load } from './releases.js';

export interface Search {
  release: string;
  subject: string;
  seed: number;
  runs: number;
  /** Looks only for the breaks that pass this test. */
  only?: (difference: Difference) => boolean;
}

/** The search that CI runs. */
export const usual = { seed: 1, runs: 5_000 };

const count = (counts: Record<string, number>, name: string) => (counts[name] = (counts[name] ?? 0) + 1);

export async function search({ release, subject, seed, runs, only = () => true }: Search) {
  const [released, tested] = [await load(release), await load(subject)];
  /** By the name of a call, how many the release got and how many it accepted. */
  const calls: Record<string, number> = {};
  const accepted: Record<string, number> = {};
  /** The differences that are no break: by the code that the release gave, or by the correction's name. */
  const allowed: Record<string, number> = {};
  let found: Difference | undefined;

  const holds = async (program: Program) => {
    const { differences, outcomes } = await compare(program, released, tested);
    outcomes.forEach((outcome, index) => {
      count(calls, program[index]!.call);
      if (!outcome.codes) count(accepted, program[index]!.call);
    });
    for (const difference of differences) {
      const { kind, before } = difference;
      const excuse =
        kind === 'accepted' ? `no longer ${before.codes![0]}` : correctionFor(difference, release)?.name;
      if (excuse) count(allowed, excuse);
      else if (only(difference)) {
        // fast-check keeps each smaller program that fails, so the last one found is the smallest.
        found = difference;
        return false;
      }
    }
    return true;
  };

  const property = fc.asyncProperty(new Programs(featuresOf(release)), holds);
  const { numRuns, errorInstance, failed } = await fc.check(property, { seed, numRuns: runs });
  // `fc.check` also catches a fault of the comparison itself.
  if (failed && !found) throw errorInstance;

  const report =
    found &&
    `A program of ${release} breaks on ${subject} (seed ${seed}, run ${numRuns}):\n\n` +
      `${print(found.program)}\n${describe(found)}\n`;
  const share = (call: string) => (accepted[call] ?? 0) / calls[call]!;
  return { found, report, allowed, calls: Object.keys(calls), share };
}

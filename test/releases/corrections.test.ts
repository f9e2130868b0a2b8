import { describe, expect, test } from 'vitest';
import { compare } from './support/compare.js';
import { correctionFor, corrections } from './corrections/index.js';
import { load } from './support/releases.js';
import { summary } from './support/run.js';

describe.each(corrections.map((each) => [each.name, each] as const))('%s', (_, correction) => {
  const { program, before, after } = correction.example;

  test.each(correction.releases)('is a correction of %s', async (release) => {
    const { differences } = await compare(program, await load(release), await load('main'));

    expect(differences.map(({ step }) => step)).toEqual([program.at(-1)]);
    const difference = differences[0]!;
    expect({ before: summary(difference.before), after: summary(difference.after) }).toEqual({
      before,
      after,
    });
    expect(correctionFor(difference, release)).toBe(correction);
  });

  if (correction.eitherIsRight) return;
  test.each(correction.releases)('does not excuse a return to the result of %s', async (release) => {
    const { differences } = await compare(program, await load('main'), await load(release));

    expect(differences).toHaveLength(1);
    expect(correctionFor(differences[0]!, release)).toBeUndefined();
  });
});

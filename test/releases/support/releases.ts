// The releases whose programs must keep working.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { buildCommit } from '../../../benchmarks/baseline.mjs';

/** What the first release lacks. A program is drawn only from the features of its release. */
export type Feature = 'children' | 'paramsFrom' | 'hooks' | 'current';

/** Oldest first. A release has what it adds, and all that the earlier ones have. */
export const releases: { commit: string; adds: Feature[] }[] = [
  { commit: '64ea0e8', adds: [] },
  { commit: 'fc19130', adds: ['children', 'paramsFrom', 'hooks', 'current'] },
];

/** The exports of `classwright`, and those of `classwright/ambient` where the release has it. */
export type Library = Record<string, unknown>;

function indexOf(commit: string) {
  const commits = releases.map((release) => release.commit);
  if (commits.includes(commit)) return commits.indexOf(commit);
  throw new Error(`"${commit}" is not a release. The releases are ${commits.join(', ')}.`);
}

export const featuresOf = (commit: string) =>
  releases.slice(0, indexOf(commit) + 1).flatMap(({ adds }) => adds);

/** The releases whose programs must work on `subject`, which is 'main' or a release. */
export const releasesBefore = (subject: string) =>
  releases.slice(0, subject === 'main' ? undefined : indexOf(subject)).map(({ commit }) => commit);

export function buildOf(commit: string): string {
  const folder = buildCommit(commit);
  if (folder) return folder;
  throw new Error(
    `Git can't find the release ${commit}, so nothing can be compared with it. In a shallow clone, run "git fetch --unshallow".`,
  );
}

/** 'main' is the source in the working tree. */
export async function load(version: string): Promise<Library> {
  if (version === 'main') {
    return { ...(await import('../../../src/index.js')), ...(await import('../../../src/ambient/index.js')) };
  }
  const entries = featuresOf(version).includes('current') ? ['index.cjs', 'ambient.cjs'] : ['index.cjs'];
  const require = createRequire(import.meta.url);
  return Object.assign({}, ...entries.map((entry) => require(join(buildOf(version), entry))));
}

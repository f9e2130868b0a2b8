/** Builds the commit that later work is measured against, from the repository's history. */
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const baselineCommit = '64ea0e8';

const root = fileURLToPath(new URL('..', import.meta.url));
// Git, the linter and the formatter all ignore a folder of this name, and `npm ci` doesn't empty it.
const builds = join(root, 'benchmarks', 'dist');
const sources = ['src', 'package.json', 'tsconfig.json', 'tsup.config.ts'];

/** Returns the folder of the build, or `undefined` if it isn't built yet and the history lacks the commit. */
export function buildBaseline() {
  const built = join(builds, baselineCommit);
  if (existsSync(built)) return built;

  const archive = spawnSync('git', ['archive', baselineCommit, ...sources], {
    cwd: root,
    maxBuffer: Infinity,
  });
  if (archive.status !== 0) return undefined;

  console.log(`Building commit ${baselineCommit}, once.`);
  mkdirSync(builds, { recursive: true });
  const cwd = mkdtempSync(join(builds, 'source-'));
  try {
    execFileSync('tar', ['-xf', '-'], { cwd, input: archive.stdout });
    const tsup = join(root, 'node_modules', 'tsup', 'dist', 'cli-default.js');
    execFileSync(process.execPath, [tsup, '--silent', '--no-dts'], { cwd, stdio: 'inherit' });
    // Another run may have finished first.
    if (!existsSync(built)) renameSync(join(cwd, 'dist'), built);
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
  return built;
}

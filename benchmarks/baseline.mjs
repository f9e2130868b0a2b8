/** Builds a released commit from the repository's history, for the benchmarks and for test/releases. */
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The commit that the benchmarks measure later work against. */
export const baselineCommit = '64ea0e8';

const root = fileURLToPath(new URL('..', import.meta.url));
// Git, the linter and the formatter all ignore a folder of this name, and `npm ci` doesn't empty it.
const builds = join(root, 'benchmarks', 'dist');

/** Returns the folder of the build, or `undefined` if it isn't built yet and the history lacks the commit. */
export function buildCommit(commit) {
  const built = join(builds, commit);
  if (existsSync(built)) return built;

  const archive = spawnSync('git', ['archive', commit], { cwd: root, maxBuffer: Infinity });
  if (archive.status !== 0) return undefined;

  console.log(`Building commit ${commit}, once.`);
  mkdirSync(builds, { recursive: true });
  const cwd = mkdtempSync(join(builds, 'source-'));
  try {
    execFileSync('tar', ['-xf', '-'], { cwd, input: archive.stdout });
    // The build reads the licences of the packages that it includes from its own node_modules.
    symlinkSync(join(root, 'node_modules'), join(cwd, 'node_modules'), 'junction');
    const tsup = join(root, 'node_modules', 'tsup', 'dist', 'cli-default.js');
    execFileSync(process.execPath, [tsup, '--silent', '--no-dts'], { cwd, stdio: 'inherit' });
    // Another run may have finished first.
    if (!existsSync(built)) renameSync(join(cwd, 'dist'), built);
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
  return built;
}

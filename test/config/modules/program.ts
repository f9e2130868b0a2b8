// Runs programs with Node alone, since the test runner has a module loader of its own.
import { spawnSync } from 'node:child_process';
import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../project.js';

/** Whether this Node runs erasable TypeScript by itself. */
export const stripsTypes = Boolean((process.features as any).typescript);

/** What the code prints, after a first line that imports `loadContainer`. */
export function printedBy(app, code: string, flags: string[] = [], env = {}) {
  app.write('main.mjs', `import { loadContainer } from 'classwright/config';\n${code}`);
  const { status, stdout, stderr } = spawnSync(process.execPath, [...flags, 'main.mjs'], {
    cwd: app.root,
    env: { ...process.env, ...env },
    encoding: 'utf8',
    timeout: 100_000,
  });
  if (status !== 0) throw new Error(`The program gave ${status}:\n${stdout}${stderr}`);
  return stdout.trim();
}

export const PRINT_FAILURE = `await loadContainer('services.yaml').catch((error) => console.log(error.message));`;

/** Gives the project a copy of the built package, from which jiti is out of reach. */
export function withoutJiti(app) {
  rmSync(app.path('node_modules/classwright'));
  for (const name of ['dist', 'package.json']) {
    cpSync(join(ROOT, name), app.path(`node_modules/classwright/${name}`), { recursive: true });
  }
  return app;
}

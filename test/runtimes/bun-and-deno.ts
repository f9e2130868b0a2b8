// Runs the project's programs on Bun and Deno, which load TypeScript and packages themselves.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { onTestFinished } from 'vitest';
import { project } from './project.js';

/** Neither may contact anything, or keep a cache outside the project. */
const QUIET = {
  NO_COLOR: '1',
  DO_NOT_TRACK: '1',
  BUN_RUNTIME_TRANSPILER_CACHE_PATH: '0',
  DENO_NO_UPDATE_CHECK: '1',
  DENO_DIR: join(project, '.deno'),
};

/** Deno prints this once, because `requestScope` listens to the request's signal. */
const LEGACY_ABORT = /^Deno\.serve: request\.signal aborts on successful responses.*\n/m;

/** @param argsFor the arguments before the program, given the flags that it needs on Deno */
function runtime(binary: string, argsFor: (denoFlags: string[]) => string[]) {
  const command = join(import.meta.dirname, 'node_modules', binary);

  async function run(program: string, { denoFlags = [] as string[] } = {}) {
    const options = { cwd: project, env: QUIET, timeout: 50_000 };
    return (await promisify(execFile)(command, [...argsFor(denoFlags), program], options)).stdout;
  }

  async function serve(program: string, { env = {} } = {}) {
    // A static import, since Deno asks for a permission to follow a dynamic one.
    const main = `import worker from './${program}'; import { serve } from './serve.js'; serve(worker);`;
    writeFileSync(join(project, 'main.js'), main);
    const args = [...argsFor(['--allow-net=127.0.0.1', '--allow-env']), 'main.js'];
    const child = spawn(command, args, { cwd: project, env: { ...QUIET, ...env } });
    const errors = text(child.stderr);
    await once(child, 'spawn');
    onTestFinished(async () => {
      child.kill('SIGKILL');
      const logged = (await errors).replace(LEGACY_ABORT, '');
      if (logged) throw new Error(`${program} logged:\n${logged}`);
    });
    for await (const port of createInterface(child.stdout)) return `http://127.0.0.1:${port}`;
    throw new Error(`${program} ended before it listened.`);
  }

  return { run, serve };
}

export const bun = runtime('@oven/bun-linux-x64/bin/bun', () => ['run', '--no-install']);

export const deno = runtime('@deno/linux-x64-glibc/deno', (denoFlags) => [
  ...['run', '--no-remote', '--no-prompt', '--node-modules-dir=manual'],
  ...denoFlags,
]);

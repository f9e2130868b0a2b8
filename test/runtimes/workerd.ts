// Bundles the project's programs, and runs them on workerd through miniflare.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { Miniflare } from 'miniflare';
import { expect, onTestFinished } from 'vitest';
import { project } from './project.js';

/** What a worker prints may arrive after its response, so this line marks the end. */
const END = 'The program has ended.';

async function start(program: string, { env = {}, workerFlags = [] as string[] } = {}) {
  const { outputFiles } = await build({
    entryPoints: [join(project, program)],
    bundle: true,
    platform: 'neutral',
    target: 'es2022',
    external: ['node:async_hooks'],
    write: false,
  });
  const output = { printed: '', logged: '' };
  const miniflare = new Miniflare({
    modules: [{ type: 'ESModule', path: 'worker.js', contents: outputFiles[0].text }],
    compatibilityDate: '2026-04-01',
    compatibilityFlags: workerFlags,
    bindings: env,
    // Otherwise miniflare downloads the data for `request.cf`.
    cf: false,
    host: '127.0.0.1',
    handleRuntimeStdio(stdout, stderr) {
      stdout.on('data', (chunk) => (output.printed += chunk));
      stderr.on('data', (chunk) => (output.logged += chunk));
    },
  });
  onTestFinished(async () => {
    await miniflare.dispose();
    if (output.logged) throw new Error(`${program} logged:\n${output.logged}`);
  });
  return { url: (await miniflare.ready).origin, output };
}

/** A worker may set timers only in a request, so that is where the program runs. */
async function run(program: string) {
  const worker = `export default {
    async fetch() {
      await import('./${program}');
      console.log('${END}');
      return new Response();
    },
  };`;
  writeFileSync(join(project, 'run.js'), worker);
  const { url, output } = await start('run.js');
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${program} failed:\n${await response.text()}`);
  await expect.poll(() => output.printed, { timeout: 10_000 }).toContain(END);
  return output.printed.split(END)[0];
}

const serve = async (...args: Parameters<typeof start>) => (await start(...args)).url;

export const workerd = { run, serve };

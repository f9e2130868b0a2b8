import { spawn } from 'node:child_process';
import { cpSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { temporaryFolder } from '../support/temporary.js';
import { runInProcess } from './in-process.js';

export const root = fileURLToPath(new URL('../..', import.meta.url));
export const cli = join(root, 'dist/cli.js');

/** `npm run test:slow` sets this, to run every case against the built command as well. */
const ALWAYS_SPAWN = process.env.CLASSWRIGHT_COMMAND === 'spawned';

type Files = Record<string, string | Buffer>;

/**
 * A project that has the built package installed, with the `shapes` fixture and these files in it.
 *
 * `run` and `json` call the command in this process, where Vitest loads the project's modules, and each only once.
 */
export function project(files: Files = {}, spawned = ALWAYS_SPAWN) {
  const folder = temporaryFolder('classwright cli-');
  cpSync(join(root, 'test/cli/fixtures/shapes'), folder, { recursive: true });
  const manifest = JSON.stringify({ type: 'module', dependencies: { classwright: '*', zod: '*' } });
  for (const [name, content] of Object.entries({ 'package.json': manifest, ...files })) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  mkdirSync(join(folder, 'node_modules'), { recursive: true });
  symlinkSync(root, join(folder, 'node_modules/classwright'), 'junction');
  symlinkSync(join(root, 'node_modules/zod'), join(folder, 'node_modules/zod'), 'junction');

  const withPath = (env: object) => ({ PATH: process.env.PATH, ...env });
  const start = (args: string[], env = {}, program = cli) =>
    spawn(process.execPath, [program, ...args], { cwd: folder, env: withPath(env) });
  const run = async (args: string[], env = {}, program = cli) => {
    if (program === cli && !spawned) return runInProcess(args, withPath(env), folder);
    const child = start(args, env, program);
    const closed = new Promise((done) => child.on('close', done));
    const [stdout, stderr, code] = await Promise.all([text(child.stdout), text(child.stderr), closed]);
    return { stdout, stderr, code };
  };
  const json = async (args: string[], env = {}) => JSON.parse((await run([...args, '--json'], env)).stdout);
  return { folder, start, run, json };
}

/** The same with a real process for each call, for tests of the process itself, or of how and when modules load. */
export const spawningProject = (files: Files = {}) => project(files, true);

export const AWKWARD_KEYS = [
  ...['end', 'graph', 'node', 'n0', '__proto__', 'constructor', 'a b', 'a-->b', 'x"]; y["z', "it's"],
  ...['<b>&amp;</b>', 'back\\slash\\N\\', '`code` *bold*', '#35; %% |', '日本語', '1. one', 'direction TB'],
  ...['line\nbreak', '\x1b[31mred', '*/ //', '$$x$$', 'fa:fa-user'],
];

/** Values with schemas, options over a plugin's cases, and the rest of the newer forms. */
export const newerForms = {
  'stores.js': `import { definePlugin, provide } from 'classwright';
import { z } from 'zod';
export const Config = z.object({ port: z.number().default(80), host: z.string().min(2) });
export const Other = z.object({ name: z.string() });
export class Disk {
  static schema = z.object({ root: z.string(), sync: z.boolean() });
  kind = /** @type {const} */ ('disk');
  open() {}
}
export class Cloud {
  kind = /** @type {const} */ ('cloud');
}
export default definePlugin({
  name: 'stores',
  cases: {
    store: { disk: Disk, once: Disk, cloud: provide(Cloud, { schema: z.object({ bucket: z.string(), retries: z.number() }) }) },
  },
});`,
  'newer.yaml': `strict: true
plugins: [./stores.js]
services:
  config: { value: { port: '\${PORT:-}', host: '\${HOST:-\${OLD_HOST:-here}}' }, schema: ./stores.js#Config }
  store:
    select:
      cases:
        disk: { params: { root: '\${ROOT:-/users/{id}}' } }
        once: { params: { root: here, sync: true }, lifetime: singleton }
        cloud: { params: { retries: '\${RETRIES:-\${TRIES:-3}}' } }
        fixed: { value: { name: none }, schema: ./stores.js#Other }
  server:
    class: ./stores.js#Disk
    deps: [{ field: port, key: config }, { lazy: { all: parts, keyed: true } }, { current: log }]
    paramsFrom: { root: { field: [host], key: config } }
    params: { sync: true }
    lifetime: singleton
    start: open
    stop: open
  log: { class: ./parts.js#Logger, deps: [{ consumer: true }], tags: [parts] }
  stores: { class: ./parts.js#Logger, deps: [{ nested: named, key: store, keyed: true }] }
  idle: { class: ./parts.js#Logger, lifetime: singleton, eager: false }
`,
  'newest.yaml': 'imports: [./newer.yaml]\nservices:\n  config: { value: { host: there } }\n',
};

/** A chain through every awkward key, which ends in a selector that has each as a case. */
export const awkwardFile = JSON.stringify({
  services: Object.fromEntries([
    ...AWKWARD_KEYS.map((key, index) => [
      key,
      { class: './parts.js#Logger', deps: [AWKWARD_KEYS[index + 1] ?? 'pick'], tags: [key] },
    ]),
    [
      'pick',
      {
        select: {
          default: 'end',
          cases: Object.fromEntries(AWKWARD_KEYS.map((key) => [key, './parts.js#Logger'])),
        },
      },
    ],
  ]),
});

import { spawn } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { afterAll } from 'vitest';

export const root = fileURLToPath(new URL('../..', import.meta.url));
export const cli = join(root, 'dist/cli.js');

const folders: string[] = [];
afterAll(() => folders.forEach((folder) => rmSync(folder, { recursive: true, force: true })));

/** A project that has the built package installed, with the `shapes` fixture and these files in it. */
export function project(files: Record<string, string | Buffer> = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'classwright cli-')));
  folders.push(folder);
  cpSync(join(root, 'test/cli/fixtures/shapes'), folder, { recursive: true });
  const manifest = JSON.stringify({ type: 'module', dependencies: { classwright: '*', zod: '*' } });
  for (const [name, content] of Object.entries({ 'package.json': manifest, ...files })) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  mkdirSync(join(folder, 'node_modules'), { recursive: true });
  symlinkSync(root, join(folder, 'node_modules/classwright'), 'junction');
  symlinkSync(join(root, 'node_modules/zod'), join(folder, 'node_modules/zod'), 'junction');

  const start = (args: string[], env = {}, program = cli) =>
    spawn(process.execPath, [program, ...args], { cwd: folder, env: { PATH: process.env.PATH, ...env } });
  const run = async (args: string[], env = {}, program = cli) => {
    const child = start(args, env, program);
    const closed = new Promise((done) => child.on('close', done));
    const [stdout, stderr, code] = await Promise.all([text(child.stdout), text(child.stderr), closed]);
    return { stdout, stderr, code };
  };
  const json = async (args: string[], env = {}) => JSON.parse((await run([...args, '--json'], env)).stdout);
  return { folder, start, run, json };
}

export const AWKWARD_KEYS = [
  ...['end', 'graph', 'node', 'n0', '__proto__', 'constructor', 'a b', 'a-->b', 'x"]; y["z', "it's"],
  ...['<b>&amp;</b>', 'back\\slash\\N\\', '`code` *bold*', '#35; %% |', '日本語', '1. one', 'direction TB'],
  ...['line\nbreak', '\x1b[31mred', '*/ //', '$$x$$', 'fa:fa-user'],
];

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

// Projects in temporary folders, for the tests of registration files.
import { execFileSync } from 'node:child_process';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ContainerError } from 'classwright';
import { loadContainer, type LoadOptions } from 'classwright/config';
import { expect, onTestFinished } from 'vitest';
import { temporaryFolder } from '../support/temporary.js';
import { emitForComparison } from './same-when-emitted.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

const APP = `
import { z } from 'zod';
export class Thing { constructor(...args) { this.args = args; } }
export class Other extends Thing {}
export class Disk extends Thing { static schema = z.object({ root: z.string(), sync: z.boolean().default(true) }); }
export class Cloud extends Thing {
  static schema = z.object({ bucket: z.string().min(1), retries: z.number().default(3) });
  static connect(params) { return new this(params); }
}
export class Failing { constructor(params) { throw new Error('cannot reach ' + params?.url); } }
export const Settings = z.object({
  port: z.number().int().positive().optional(),
  debug: z.boolean().optional(),
  code: z.string().optional(),
  pool: z.strictObject({ size: z.number() }).optional(),
  hosts: z.array(z.object({ name: z.string(), weight: z.number().optional() })).optional(),
});
`;

export function link(target: string, path: string) {
  mkdirSync(dirname(path), { recursive: true });
  symlinkSync(target, path, 'junction');
}

/** A project with `app.js` and the given files. `../name` is outside it. */
export function project(files: Record<string, string | Buffer> = {}) {
  const root = join(temporaryFolder(), 'app');
  const path = (name: string) => join(root, name);
  const write = (name: string, content: string | Buffer) => {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), content);
  };
  const all = { 'package.json': '{ "type": "module" }', 'app.js': APP, ...files };
  for (const [name, content] of Object.entries(all)) write(name, content);
  link(join(ROOT, 'node_modules/zod'), path('node_modules/zod'));
  link(ROOT, path('node_modules/classwright'));

  const load = async (names: string | string[] = 'services.yaml', given: LoadOptions = {}): Promise<any> => {
    const [paths, options] = [[names].flat().map(path), { env: {}, ...given }];
    const container = await loadContainer(paths, options);
    const compare = await emitForComparison(paths, options, root);
    // It builds everything, which the test itself mustn't see.
    if (compare) onTestFinished(() => compare());
    return container;
  };
  const failure = async (names?: string | string[], options?: LoadOptions) => {
    const error = await load(names, options).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(ContainerError);
    expect(error.code).toBe('INVALID_CONFIG');
    return error as ContainerError;
  };
  /** Each problem as `file:line:column CODE message`, on one line. */
  const problems = async (names?: string | string[], options?: LoadOptions) =>
    (await failure(names, options)).problems!.map(({ location, code, message }) => {
      const place = location ? `${relative(root, location.file)}:${location.line}:${location.column}` : '-';
      const text = message.replace(/\nat .*/, '').replace(/\n */g, ' ');
      return `${place} ${code} ${text.replaceAll(`${root}/`, '').replaceAll(root, '.')}`;
    });
  /** Runs a script with Node alone, so against the built package. */
  const run = (script: string) =>
    execFileSync(process.execPath, [path(script)], { cwd: root, encoding: 'utf8' }).trim();
  return { root, path, write, load, failure, problems, run };
}

/** A project whose `services.yaml` has these lines under `services`, from line 2 on. */
export function services(...lines: string[]) {
  return project({ 'services.yaml': yaml(...lines) });
}

export function yaml(...lines: string[]) {
  return `services:\n${lines.map((line) => `  ${line}\n`).join('')}`;
}

export function thrownBy(step: () => unknown): ContainerError {
  try {
    step();
  } catch (error) {
    return error as ContainerError;
  }
  throw new Error('Nothing was thrown.');
}

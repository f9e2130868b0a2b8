import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../../..', import.meta.url));

/** `npm run` puts this checkout's tools on the path, and a user has none of them. */
const PATH = process.env
  .PATH!.split(delimiter)
  .filter((folder) => !folder.startsWith(root))
  .join(delimiter);

export function run(cwd: string, command: string, ...args: string[]) {
  const env = { ...process.env, PATH, NODE_PATH: '', NO_COLOR: '1' };
  const { error, status, stdout, stderr } = spawnSync(command, args, { cwd, env, encoding: 'utf8' });
  if (error) throw error;
  return { status, stdout, stderr };
}

/** Gives what the command printed, and throws if it failed. */
export function output(cwd: string, command: string, ...args: string[]): string {
  const { status, stdout, stderr } = run(cwd, command, ...args);
  if (status !== 0) throw new Error(`${command} ${args.join(' ')} gave ${status}:\n${stdout}${stderr}`);
  return stdout;
}

export const tool = (name: string) => join(root, 'node_modules/.bin', name);

/** A file of a package in test/package/tools. */
export const heavyTool = (path: string) => join(root, 'test/package/tools/node_modules', path);

export function write(folder: string, files: Record<string, string>): string {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

/** Makes a user's project. Other packages come at this checkout's versions unless they state one, so that a run repeats. */
export function install(folder: string, classwright: string, others: string[]): string {
  const pinned = others.map((name) => {
    if (name.lastIndexOf('@') > 0) return name;
    const { version } = JSON.parse(readFileSync(join(root, 'node_modules', name, 'package.json'), 'utf8'));
    return `${name}@${version}`;
  });
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
  output(folder, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', classwright, ...pinned);
  cpSync(join(root, 'test/package/installed/app'), folder, { recursive: true });
  return folder;
}

import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gunzipSync } from 'node:zlib';
import { afterAll, beforeAll, expect, test } from 'vitest';

const here = (path: string) => fileURLToPath(new URL(path, import.meta.url));
const copy = mkdtempSync(join(tmpdir(), 'storage-example-'));

// The links that `npm install` would make.
beforeAll(() => {
  cpSync(here('.'), copy, {
    recursive: true,
    filter: (path) => !['node_modules', 'data'].includes(basename(path)),
  });
  mkdirSync(join(copy, 'node_modules'));
  const links = {
    classwright: here('../..'),
    zod: here('../../node_modules/zod'),
    'gzip-storage': join(copy, 'gzip-storage'),
  };
  for (const [name, target] of Object.entries(links))
    symlinkSync(target, join(copy, 'node_modules', name), 'junction');
});
afterAll(() => rmSync(copy, { recursive: true, force: true }));

const run = (env: Record<string, string>, ...args: string[]) =>
  spawnSync(process.execPath, ['main.js', ...args], { cwd: copy, env, encoding: 'utf8' });

test('development keeps notes in memory', () => {
  expect(run({}).stdout).toBe('Kept "Water the plants" in memory\n');
});

test('the overlay moves them to disk', () => {
  expect(run({ DATA_FOLDER: 'data' }, 'production.yaml').stdout).toMatch(/in data\n$/);
  expect(readFileSync(join(copy, 'data/todo.txt'), 'utf8')).toBe('Water the plants');
});

test("a variable picks the plugin's back end", () => {
  expect(run({ DATA_FOLDER: 'data', STORAGE: 'gzip' }, 'production.yaml').stdout).toMatch(/compressed/);
  expect(gunzipSync(readFileSync(join(copy, 'data/todo.txt.gz'))).toString()).toBe('Water the plants');
});

test('production refuses to start without its folder', () => {
  const { status, stderr } = run({}, 'production.yaml');
  expect(status).toBe(1);
  expect(stderr).toMatch(/"DATA_FOLDER" is not set\.\n +at production.yaml:6:15/);
});

import { expect, inject, test } from 'vitest';
import { root, run, tool } from './support.js';

const { tarball, files } = inject('packed');

test('the tarball holds the build and its papers, and nothing else', () => {
  expect(files).toEqual(expect.arrayContaining(['LICENSE', 'dist/cli.js', 'dist/schema.json']));
  expect(files.filter((file) => !/^(dist\/.*|LICENSE|README\.md|package\.json)$/.test(file))).toEqual([]);
});

test.each([
  ['publint', ['run', tarball, '--strict']],
  // The strict profile is node16's checks and node10's. Node 10 has no `exports`, so it finds no schema.json.
  ['attw', [tarball, '--profile', 'strict', '--exclude-entrypoints', 'schema.json']],
  ['attw', [tarball, '--profile', 'node16', '--entrypoints', 'schema.json']],
])('%s finds no problem (%#)', (name, args) => {
  const { status, stdout, stderr } = run(root, tool(name), ...args);
  expect(status, stdout + stderr).toBe(0);
});

// A project outside the repository, in which the built package is installed as a reader would have it.
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { root } from './pages.js';

export function projectWith(packages: readonly string[]) {
  const project = realpathSync(mkdtempSync(join(tmpdir(), 'classwright-docs-')));
  afterAll(() => rmSync(project, { recursive: true, force: true }));
  mkdirSync(join(project, 'node_modules'));
  symlinkSync(root, join(project, 'node_modules/classwright'), 'junction');
  for (const name of packages)
    symlinkSync(join(root, 'node_modules', name), join(project, 'node_modules', name), 'junction');
  writeFileSync(join(project, 'package.json'), '{ "type": "module" }');
  return project;
}

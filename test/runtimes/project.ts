// A temporary project that holds programs/, and has the built package installed.
import { cpSync, mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { root } from '../docs/pages.js';

export const project = realpathSync(mkdtempSync(join(tmpdir(), 'classwright-runtimes-')));
afterAll(() => rmSync(project, { recursive: true, force: true }));

cpSync(join(root, 'test/runtimes/programs'), project, { recursive: true });
const dependencies = { classwright: '*', hono: '*', zod: '*' };
writeFileSync(join(project, 'package.json'), JSON.stringify({ type: 'module', dependencies }));
mkdirSync(join(project, 'node_modules'));
for (const name of Object.keys(dependencies)) {
  const target = name === 'classwright' ? root : join(root, 'node_modules', name);
  symlinkSync(target, join(project, 'node_modules', name));
}

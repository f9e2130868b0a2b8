import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, inject, test } from 'vitest';
import { install, output, root, tool } from './support.js';

const { bare, repository } = inject('packed');

const fromGit = () => install(`${repository}-user`, `git+${pathToFileURL(repository)}`, ['zod']);

test.each([
  { source: 'npm pack', project: () => bare },
  { source: 'a git URL', project: fromGit },
])('installed from $source, the package runs the shapes example', ({ project }) => {
  const folder = project();
  cpSync(join(root, 'examples/shapes'), join(folder, 'shapes'), { recursive: true });
  const printed = output(folder, tool('tsx'), 'shapes/main.ts');
  expect(printed).toMatch(/^spire +#e76f51 +12\.00\ntile +#2a9d8f +4\.00$/m);
  expect(printed).toContain('Colours built: 4. Cache hits: 6.');
  expect(readFileSync(join(folder, 'shapes.svg'), 'utf8')).toContain('<polygon');
  expect(output(folder, 'node_modules/.bin/classwright', 'list', 'services.yaml')).toContain('greeter');
});

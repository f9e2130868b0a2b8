// Packs a copy of the working tree, so that the checkout's own dist/ is left alone, and installs it twice.
import { cpSync, existsSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { TestProject } from 'vitest/node';
import { install, output, root } from './support.js';

interface Packed {
  /** A git repository of the working tree. */
  repository: string;
  tarball: string;
  files: string[];
  /** A project with classwright and zod alone. */
  bare: string;
  /** A project with every optional peer too. */
  full: string;
}

declare module 'vitest' {
  interface ProvidedContext {
    packed: Packed;
  }
}

const PEERS = ['@viz-js/viz', 'express', 'fastify', 'hono', 'jiti', '@types/express', '@types/node'];

function commitWorkingTree(repository: string): void {
  const names = output(root, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
  for (const name of names.split('\0')) {
    if (name && existsSync(join(root, name))) cpSync(join(root, name), join(repository, name));
  }
  const settings = ['user.name=test', 'user.email=test@example.invalid', 'commit.gpgsign=false'];
  output(repository, 'git', 'init', '--template=');
  output(repository, 'git', 'add', '.');
  output(repository, 'git', ...settings.flatMap((each) => ['-c', each]), 'commit', '-m', 'Snapshot');
}

function pack(folder: string): Packed {
  const repository = join(folder, 'repository');
  commitWorkingTree(repository);
  symlinkSync(join(root, 'node_modules'), join(repository, 'node_modules'), 'junction');
  // This fails if the build, which `npm pack` runs, prints anything.
  const [{ filename, files }] = JSON.parse(output(repository, 'npm', 'pack', '--json'));
  const tarball = join(repository, filename);
  return {
    repository,
    tarball,
    files: files.map(({ path }: { path: string }) => path),
    bare: install(join(folder, 'bare'), tarball, ['zod']),
    full: install(join(folder, 'full'), tarball, ['zod', ...PEERS]),
  };
}

export default function setup(project: TestProject) {
  const folder = mkdtempSync(join(tmpdir(), 'classwright-package-'));
  const remove = () => rmSync(folder, { recursive: true, force: true });
  try {
    project.provide('packed', pack(folder));
  } catch (error) {
    remove();
    throw error;
  }
  return remove;
}

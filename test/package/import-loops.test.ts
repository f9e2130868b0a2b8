// The linter forbids loops of imports that run. This also counts `import type`, since files that name each
// other's types can be understood only together.
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { coreFolders } from '../../layers.js';

const MAX_FILES = 4;
const src = new URL('../../src/', import.meta.url);

/** The groups of more than `MAX_FILES` files in which each imports every other, directly or not. */
function longLoops(files: Record<string, string>) {
  const imports = new Map(
    Object.entries(files).map(([file, code]) => [
      file,
      ts
        .preProcessFile(code)
        .importedFiles.map(({ fileName }) => posix.join(file, '..', fileName).replace(/\.js$/, '.ts')),
    ]),
  );
  const reach = new Map([...imports.keys()].map((file) => [file, new Set([file])]));
  for (const reached of reach.values())
    for (const file of reached) for (const next of imports.get(file) ?? []) reached.add(next);
  const groups = [...reach].map(([file, reached]) =>
    [...reached].filter((other) => reach.get(other)?.has(file)).sort(),
  );
  return [...new Set(groups.filter(({ length }) => length > MAX_FILES).map((group) => group.join(' ')))];
}

test(`no loop of imports in the core has more than ${MAX_FILES} files`, () => {
  // Only the top of each folder, which leaves out definitions/types: those types are recursive by nature.
  const files = coreFolders.flatMap((folder) =>
    readdirSync(new URL(folder, src))
      .filter((name) => name.endsWith('.ts'))
      .map((name) => `${folder}/${name}`),
  );
  const codes = files.map((file) => [file, readFileSync(new URL(file, src), 'utf8')]);
  expect(files).toContain('graph/graph.ts');
  expect(longLoops(Object.fromEntries(codes))).toEqual([]);
});

test('the search finds a loop that is one file too long', () => {
  const ring = (length: number) =>
    Object.fromEntries(
      Array.from({ length }, (_, at) => [
        `a/${at}.ts`,
        `import type { T } from './${(at + 1) % length}.js';`,
      ]),
    );
  expect(longLoops(ring(4))).toEqual([]);
  expect(longLoops(ring(5))).toEqual(['a/0.ts a/1.ts a/2.ts a/3.ts a/4.ts']);
});

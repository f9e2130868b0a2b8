import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { fixtureNames, fixtures } from './compiler.js';

const root = fileURLToPath(new URL('../..', import.meta.url));
const app = mkdtempSync(join(tmpdir(), 'classwright-declarations-'));
const installed = join(app, 'node_modules/classwright');

/** Set `TSC` to another version's `bin/tsc` to check the declarations under it. */
const tsc = process.env.TSC ?? join(root, 'node_modules/typescript/bin/tsc');

function run(script: string, ...args: string[]) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [script, ...args], {
    cwd: root,
    encoding: 'utf8',
  });
  return { status, output: stdout + stderr };
}

function compile(files: string[], options: object) {
  const compilerOptions = {
    strict: true,
    noUncheckedIndexedAccess: true,
    target: 'es2022',
    module: 'nodenext',
    declaration: true,
    emitDeclarationOnly: true,
    rootDir: '.',
    outDir: 'out',
    ...options,
  };
  writeFileSync(join(app, 'tsconfig.json'), JSON.stringify({ compilerOptions, files }));
  return run(tsc, '-p', app);
}

beforeAll(() => {
  mkdirSync(installed, { recursive: true });
  cpSync(join(root, 'package.json'), join(installed, 'package.json'));
  for (const name of ['zod', '@types']) {
    symlinkSync(join(root, 'node_modules', name), join(app, 'node_modules', name), 'junction');
  }
  cpSync(fixtures, app, { recursive: true });
  writeFileSync(join(app, 'package.json'), '{ "type": "module" }');

  const tsup = join(root, 'node_modules/tsup/dist/cli-default.js');
  // A second entry moves the shared types into a chunk that users can't import, as in the package.
  const entries = ['--entry.index', 'src/index.ts', '--entry.second', 'src/definitions/builders.ts'];
  const config = join(app, 'tsconfig.build.json');
  writeFileSync(
    config,
    JSON.stringify({ extends: join(root, 'tsconfig.json'), compilerOptions: { ignoreDeprecations: '6.0' } }),
  );
  const built = run(
    tsup,
    ...entries,
    '--dts-only',
    '--tsconfig',
    config,
    '--out-dir',
    join(installed, 'dist'),
  );
  expect(built.status, built.output).toBe(0);
}, 240_000);

afterAll(() => rmSync(app, { recursive: true }));

describe('the published declarations', () => {
  it('give the same types as the source, and let users export registries, containers and plugins', () => {
    const options = { lib: ['es2023', 'esnext.disposable'], types: ['node'], skipLibCheck: true };
    expect(compile(fixtureNames, options)).toEqual({ status: 0, output: '' });
    expect(readFileSync(join(app, 'out/composition.d.ts'), 'utf8')).toContain(
      'import("classwright").Container<',
    );
  });

  it('accept a CommonJS plugin in an ESM app, with no Symbol.asyncDispose in its lib', () => {
    writeFileSync(
      join(app, 'plugin.cts'),
      `import { definePlugin, flyweight, lazy, provide } from 'classwright';
      export class Pentagon { constructor(readonly name: () => string) {} }
      export const shared = flyweight();
      export const pentagon = provide(Pentagon, { deps: [lazy('name')] });
      export const plugin = definePlugin({ name: 'pentagons', cases: { shape: { 5: pentagon } } });`,
    );
    writeFileSync(
      join(app, 'main.ts'),
      `import { createContainer, provide, select, value } from 'classwright';
      import { Pentagon, pentagon, plugin, shared } from './plugin.cjs';
      const container = createContainer(
        { name: value('five'), pentagon, map: provide(Map, { lifetime: shared }), shape: select({ cases: { 0: Date } }) },
        { plugins: [plugin] },
      );
      export const made: Pentagon = container.resolve('shape', 5);
      // @ts-expect-error
      export const mistaken: Date = container.resolve('shape', 5);`,
    );
    expect(compile(['main.ts'], { lib: ['es2022'], types: [] })).toEqual({ status: 0, output: '' });
  });
});

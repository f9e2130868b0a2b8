import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, inject, test } from 'vitest';
import { output, root, run } from './support.js';

const { full } = inject('packed');

beforeAll(() => {
  for (const name of ['consumer.mts', 'consumer.cts']) cpSync(join(full, 'consumer.ts'), join(full, name));
  cpSync(join(root, 'test/types/fixtures'), join(full, 'fixtures'), { recursive: true });
});

describe.each([
  { version: '5.5', folder: 'test/package/compilers/node_modules/typescript-5.5' },
  { version: '6', folder: 'node_modules/typescript' },
  { version: '7', folder: 'test/package/compilers/node_modules/typescript-7' },
])('under TypeScript $version', ({ version, folder }) => {
  const tsc = (...args: string[]) => run(full, 'node', join(root, folder, 'bin/tsc'), ...args);
  const outDir = `out-${version}`;
  const clean = { status: 0, stdout: '', stderr: '' };

  function compile(include: string[], options: object) {
    const compilerOptions = {
      strict: true,
      target: 'es2022',
      module: 'nodenext',
      declaration: true,
      rootDir: '.',
      outDir,
      ...options,
    };
    writeFileSync(join(full, 'tsconfig.consumer.json'), JSON.stringify({ compilerOptions, include }));
    return tsc('-p', 'tsconfig.consumer.json');
  }

  test('the compiler is that version', () => {
    expect(tsc('--version').stdout).toContain(`Version ${version}.`);
  });

  test('a consumer of every entry point compiles and runs, as ESM and as CommonJS', () => {
    expect(compile(['consumer.mts', 'consumer.cts'], { types: ['node'], skipLibCheck: true })).toEqual(clean);
    for (const file of ['consumer.mjs', 'consumer.cjs']) {
      expect(JSON.parse(output(full, 'node', join(outDir, file)))).toEqual([
        [2, 'UNKNOWN_KEY'],
        ['Hello, Ada', 'Hello, Ada', ['length']],
        { user: '/express' },
        { user: '/fastify' },
        { user: '/hono' },
      ]);
    }
  });

  test("an ES module exports a container of CommonJS definitions, with the library's declarations checked", () => {
    expect(compile(['mixed.mts'], { lib: ['es2022'], types: [] })).toEqual(clean);
  });

  test('the declarations of the decorators and of config pass without skipLibCheck', () => {
    const source = "export * from 'classwright/decorators';\nexport * from 'classwright/config';\n";
    writeFileSync(join(full, 'extras.mts'), source);
    // Config names `URL`, which the DOM library gives more quickly than Node's types do.
    expect(compile(['extras.mts'], { lib: ['es2022', 'dom'], types: [] })).toEqual(clean);
  });

  test('the type tests pass with the resolution that bundlers use', () => {
    const options = {
      module: 'preserve',
      lib: ['es2023', 'esnext.disposable'],
      types: ['node'],
      skipLibCheck: true,
      noUncheckedIndexedAccess: true,
    };
    expect(compile(['fixtures'], options)).toEqual(clean);
  });
});

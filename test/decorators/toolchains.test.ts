import { readFileSync } from 'node:fs';
import { build } from 'esbuild';
import { describe, expect, test } from 'vitest';
import { expectedMembers, expectedParameters, expectedPortable, type Toolchain } from './expected.js';
import { project, tsc, tsx } from './project.js';

const source = (path: string) => readFileSync(new URL(path, import.meta.url), 'utf8');

function tsconfig(legacy: boolean, more = {}) {
  const compilerOptions = { target: 'es2022', module: 'nodenext', noCheck: true, outDir: 'out' };
  const decorators = { experimentalDecorators: legacy, emitDecoratorMetadata: legacy };
  return { compilerOptions: { ...compilerOptions, ...decorators, ...more } };
}

function app(legacy: boolean, type = 'module', more = {}) {
  const extra = legacy ? 'parameters' : 'members';
  return project({
    'package.json': { type },
    'tsconfig.json': tsconfig(legacy, more),
    'portable.ts': source('legacy/portable.ts'),
    'extra.ts': source(legacy ? 'legacy/parameters.ts' : 'standard/members.ts'),
    'main.ts': `import { portable } from './portable.js';
      import { ${extra} } from './extra.js';
      console.log(JSON.stringify([portable(), ${extra}()]));`,
  });
}

function minify(folder: string, entry: string) {
  const options = { bundle: true, minify: true, format: 'esm', target: 'es2022' } as const;
  return build({ ...options, absWorkingDir: folder, entryPoints: [entry], outfile: 'bundle.js' });
}

describe.each([
  { kind: 'legacy', legacy: true },
  { kind: 'standard', legacy: false },
])('$kind decorators', ({ legacy }) => {
  function check(output: string, toolchain: Toolchain) {
    const extra = legacy ? expectedParameters(toolchain) : expectedMembers;
    expect(JSON.parse(output)).toEqual([expectedPortable(toolchain), extra]);
  }

  test('compiled by tsc to ES modules, and then minified', async () => {
    const { folder, node } = app(legacy);
    await node(tsc);
    check(await node('out/main.js'), { metadata: legacy });
    await minify(folder, 'out/main.js');
    check(await node('bundle.js'), { metadata: legacy, minified: true });
  });

  test('compiled by tsc to CommonJS, with fields moved into constructors', async () => {
    const { node } = app(legacy, 'commonjs', { target: 'es2020' });
    await node(tsc);
    check(await node('out/main.js'), { metadata: legacy });
  });

  test('run by tsx', async () => {
    check(await app(legacy).node(tsx, 'main.ts'), { metadata: false });
  });

  test('bundled and minified by esbuild', async () => {
    const { folder, node } = app(legacy);
    await minify(folder, 'main.ts');
    check(await node('bundle.js'), { metadata: false, minified: true });
  });
});

test('a class from a type-only import is refused, and the import is named', async () => {
  const { node } = project({
    'package.json': { type: 'module' },
    'tsconfig.json': tsconfig(true),
    'logger.ts': 'export class Logger {}',
    'main.ts': `import { createContainer, flyweight } from 'classwright';
      import { injectable } from 'classwright/decorators';
      import type { Logger } from './logger.js';
      @injectable() class Orders { constructor(logger: Logger) {} }
      @injectable({ lifetime: flyweight() }) class Shared { constructor(logger: Logger) {} }
      for (const it of [Orders, Shared]) {
        try {
          createContainer({ it }).resolve('it');
        } catch (error) {
          console.log(JSON.stringify(error.message));
        }
      }`,
  });
  await node(tsc);
  const named = expect.stringMatching(/type-only import.*import it without/);
  expect((await node('out/main.js')).trim().split('\n')).toEqual([named, named]);
});

describe('a circular import', () => {
  /** `orders.ts` is loaded while `billing.ts`, which it imports, is still waiting for it. */
  async function run(parameter: string, options = '', type = 'commonjs') {
    const imports = `import { createContainer, lazy } from 'classwright';
      import { inject, injectable } from 'classwright/decorators';`;
    const { node } = project({
      'package.json': { type },
      'tsconfig.json': tsconfig(true),
      'orders.ts': `${imports} import { Billing } from './billing.js';
        @injectable(${options}) export class Orders { constructor(${parameter}) {} }`,
      'billing.ts': `${imports} import { Orders } from './orders.js';
        @injectable() export class Billing { constructor(readonly orders: Orders) {} }`,
      'main.ts': `${imports} import { Billing } from './billing.js';
        try {
          console.log(createContainer({ billing: Billing }).resolve('billing').orders.billing() instanceof Billing);
        } catch (error) {
          console.log(error.message);
        }`,
    });
    await node(tsc);
    return node('out/main.js');
  }

  test.each([
    ['a type', 'billing: Billing', ''],
    ['@inject', '@inject(Billing) billing: Billing', ''],
    ['deps', 'billing: Billing', '{ deps: [Billing] }'],
  ])('in %s is refused with the class, the position and the cure', async (_, parameter, options) => {
    expect(await run(parameter, options)).toMatch(
      /argument 1 of "Orders" \(class Orders\) can't be used\.[^]*circular[^]*lazy\(\(\) => Class\)/,
    );
  });

  test('in ES modules is stopped by JavaScript itself', async () => {
    await expect(run('billing: Billing', '', 'module')).rejects.toThrow(
      "Cannot access 'Billing' before initialization",
    );
  });

  test.each(['commonjs', 'module'])('is cured as the error says (%s)', async (type) => {
    expect(await run('@inject(lazy(() => Billing)) readonly billing: () => Billing', '', type)).toBe(
      'true\n',
    );
  });
});

test.each([
  ['module', 'await import'],
  ['commonjs', 'require'],
])('only classwright/decorators loads reflect-metadata (%s)', async (type, load) => {
  const { node } = project({
    'package.json': { type },
    'main.js': `for (const name of ['classwright', 'classwright/decorators']) {
      ${load}(name);
      console.log(typeof Reflect.getMetadata, typeof Symbol.metadata);
    }`,
  });
  expect(await node('main.js')).toMatch(/^undefined \w+\nfunction symbol\n$/);
});

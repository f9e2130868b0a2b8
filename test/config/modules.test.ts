// These run the built package under Node alone, since the test runner has a module loader of its own.
import { discoverPlugins } from 'classwright/config';
import { describe, expect, test } from 'vitest';
import { withoutJiti } from './modules/program.js';
import { project, yaml } from './project.js';

const REPORT = `.then(
  (container) => console.log(container.keys().map((key) => container.resolve(key).from).join()),
  (error) => console.log(error.message));`;
const MAINS = {
  'main.mjs': `import { loadContainer } from 'classwright/config'; loadContainer(['code.ts', 'services.yaml'])${REPORT}`,
  'main.cjs': `require('classwright/config').loadContainer(['code.ts', 'services.yaml'])${REPORT}`,
};
const from = (name: string) => `class { from = '${name}'; }`;

describe.each(['module', 'commonjs'])('in a project of type %s', (type) => {
  const app = project({
    ...MAINS,
    'package.json': JSON.stringify({ type, dependencies: { '@scope/modern': '1', old: '1' } }),
    'code.ts': `import { value } from 'classwright'; const from: string = 'registry'; export default { code: value({ from }) };`,
    'esm.mjs': `await 0; export const A = ${from('esm')}`,
    'whole.cjs': `module.exports = ${from('whole')}`,
    'named.cjs': `Object.assign(module.exports, { A: ${from('named')} })`,
    'compiled.cjs': `Object.defineProperty(exports, '__esModule', { value: true }); exports.default = ${from('compiled')}`,
    'kind.ts': `export enum Kind { Typed = 'typed' }`,
    'typed.ts': `import { Kind } from './kind.js'; export default class { constructor(public from: Kind = Kind.Typed) {} }`,
    'node_modules/@scope/modern/package.json': '{ "exports": { "./sub": { "import": "./a.mjs" } } }',
    'node_modules/@scope/modern/a.mjs': `export const A = ${from('modern')}`,
    'node_modules/old/package.json': '{ "exports": { "require": "./a.js" } }',
    'node_modules/old/a.js': `exports.A = ${from('old')}`,
    'services.yaml': yaml(
      ...[
        './esm.mjs#A',
        './whole.cjs',
        './named.cjs#A',
        './compiled.cjs',
        './typed.ts',
        './typed.js',
        '@scope/modern/sub#A',
        'old#A',
      ].map((name, index) => `e${index}: '${name}'`),
    ),
  });

  test.each(Object.keys(MAINS))('%s loads every kind of module', (main) => {
    expect(app.run(main)).toBe('registry,esm,whole,named,compiled,typed,typed,modern,old');
  });
});

test('without jiti, TypeScript that Node cannot run gets one message that says what to install', () => {
  const typed = 'enum Kind { A }\nexport default {};';
  const services = yaml('a: ./a.ts', 'b: ./a.ts#B', 'c: { class: ./c.ts, deps: [a, b] }');
  const app = project({
    ...MAINS,
    'code.ts': typed,
    'a.ts': typed,
    'c.ts': typed,
    'services.yaml': services,
  });
  const message = withoutJiti(app).run('main.mjs');
  expect(message).toMatch(/^1 problem[^]*importing ".\/a.ts" failed: .*npm install jiti/);
  expect(message.match(/npm install jiti/g)).toHaveLength(1);
});

describe('discoverPlugins', () => {
  const offering = (name: string, plugin: unknown = './plugin.js') => ({
    [`node_modules/${name}/package.json`]: JSON.stringify({
      type: 'module',
      exports: {},
      classwright: { plugin },
    }),
    [`node_modules/${name}/plugin.js`]: `import { definePlugin, value } from 'classwright';
      export default definePlugin({ name: '${name}', provides: { '${name}': value(1) } });`,
  });

  test('finds the plugins of declared dependencies, from any folder of the project', async () => {
    const app = project({
      'package.json': JSON.stringify({
        dependencies: { b: '1', zod: '4', absent: '1' },
        devDependencies: { '@x/a': '1' },
      }),
      'sub/services.yaml': '{}',
      ...offering('b', 'plugin.js'),
      ...offering('@x/a'),
      ...offering('undeclared'),
    });
    const plugins = await discoverPlugins(app.path('sub'));
    expect((await app.load('sub/services.yaml', { plugins })).keys()).toEqual(['@x/a', 'b']);
  });

  test.each([
    ['./absent.js', /was not found/],
    ['../../app.js#Thing', /FORBIDDEN_MODULE/],
    [3, /must be a path/],
  ])('names the package whose plugin is %j', async (plugin, message) => {
    const app = project({ 'package.json': '{ "dependencies": { "bad": "1" } }', ...offering('bad', plugin) });
    const error = await discoverPlugins(app.root).catch((thrown) => thrown);
    expect(error.message).toMatch(message);
    expect(error.problems[0].location.file).toBe(app.path('node_modules/bad/package.json'));
  });

  test('refuses a folder that is not there', async () => {
    await expect(discoverPlugins(project().path('absent'))).rejects.toThrow(/was not found/);
  });
});

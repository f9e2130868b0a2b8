// Each module runs once, whether Node runs it or jiti does, and the file gets what the app gets.
import { describe, expect, test } from 'vitest';
import { project, yaml } from '../project.js';
import { PRINT_FAILURE, printedBy, stripsTypes, withoutJiti } from './program.js';

const POOL = `console.log('pool ran'); export class Pool { size: number = 1; }`;
/** Its parameter property is more than Node can strip. */
const repo = (imports: string) =>
  `${imports}
  console.log('repo ran');
  export class Repo { static deps = [Pool]; constructor(readonly pool: Pool) {} }`;
const ENTRIES = ['pool: { class: ./pool.ts#Pool, lifetime: singleton }', 'repo: ./repo.ts#Repo'];
const SHARES = `const app = await loadContainer('services.yaml');
  console.log(app.resolve('repo').pool === app.resolve('pool'));`;
const ONCE = 'pool ran\nrepo ran\ntrue';

describe('a module that Node can run, imported by one that it cannot', () => {
  test.each([
    ['by its own name', `import { Pool } from './pool.ts';`, {}],
    ['as JavaScript', `import { Pool } from './pool.js';`, {}],
    ['with no extension', `import { Pool } from './pool';`, {}],
    ['with await', `const { Pool } = await import('./pool.js');`, {}],
    ['with require', `import all = require('./pool.ts'); const { Pool } = all;`, {}],
    ['through a barrel', `import { Pool } from './all.js';`, { 'all.ts': `export * from './pool.js';` }],
    ['through JavaScript', `import { Pool } from './all.js';`, { 'all.js': `export * from './pool.ts';` }],
    ['in a CommonJS project', `import { Pool } from './pool';`, { 'package.json': '{ "type": "commonjs" }' }],
    ['in a project with no type', `import { Pool } from './pool';`, { 'package.json': '{}' }],
  ])('%s, runs once', (_, imports, more) => {
    const app = project({ 'pool.ts': POOL, 'repo.ts': repo(imports), ...more });
    for (const entries of [ENTRIES, ENTRIES.toReversed()]) {
      app.write('services.yaml', yaml(...entries));
      expect(printedBy(app, SHARES)).toBe(ONCE);
    }
  });

  const files = { 'pool.ts': POOL, 'repo.ts': repo(`import { Pool } from './pool.js';`) };

  test.runIf(stripsTypes)("is the app's own", () => {
    const app = project({ ...files, 'services.yaml': yaml('repo: { export: ./repo.ts#Repo }') });
    const code = `import { Pool } from './pool.ts';
      console.log((await loadContainer('services.yaml')).resolve('repo').deps[0] === Pool);`;
    expect(printedBy(app, code)).toBe(ONCE);
  });

  test('runs once when loads overlap', () => {
    const app = project({ ...files, 'services.yaml': yaml(...ENTRIES.toReversed()) });
    const code = `const apps = await Promise.all([1, 2].map(() => loadContainer('services.yaml')));
      console.log(new Set(apps.map((app) => app.resolve('repo').constructor)).size === 1);`;
    expect(printedBy(app, code)).toBe(ONCE);
  });
});

test('modules that import each other load, from both ends at once', () => {
  const half = (name: string, other: string) => `import { ${other} } from './${other}.js';
    console.log('${name} ran');
    export class ${name} { constructor(readonly other = ${other}.name) {} }`;
  const app = project({
    'A.ts': half('A', 'B'),
    'B.ts': half('B', 'A'),
    'a.yaml': yaml('it: ./A.ts#A'),
    'b.yaml': yaml('it: ./B.ts#B'),
  });
  const code = `const apps = await Promise.all([loadContainer('a.yaml'), loadContainer('b.yaml')]);
    console.log(apps.map((app) => app.resolve('it').other).join());`;
  expect(printedBy(app, code).split('\n').sort()).toEqual(['A ran', 'B ran', 'B,A']);
});

test('CommonJS that requires TypeScript runs once', () => {
  const app = project({
    'kind.cts': `enum Kind { A = 7 } module.exports = Kind;`,
    'a.cts': `console.log('ran'); const Kind = require('./kind.cts'); exports.a = Kind.A as number;`,
    'services.yaml': yaml('a: { export: ./a.cts#a }'),
  });
  expect(printedBy(app, `console.log((await loadContainer('services.yaml')).resolve('a'));`)).toBe('ran\n7');
});

test('compiled modules each get the same from JSON and CommonJS', () => {
  const user = `import data from './data.json'; import Whole, { late } from './whole.cjs';
    export default [data.n, Whole.name, late].join();`;
  const app = project({
    'data.json': '{ "n": 1 }',
    'whole.cjs': `module.exports = Object.assign(class Whole {}, { late: 2 });`,
    'a.ts': user,
    'b.ts': user,
    'services.yaml': yaml('a: { export: ./a.ts }', 'b: { export: ./b.ts }'),
  });
  const code = `const app = await loadContainer('services.yaml'); console.log(app.resolve('a'), app.resolve('b'));`;
  expect(printedBy(app, code)).toBe('1,Whole,2 1,Whole,2');
});

describe.each([
  ['a SyntaxError', `JSON.parse('{');`, /in JSON at position 1/],
  ['a failed import', `await import('absent');`, /Cannot find (package|module) 'absent'/],
  ['any error', `throw new Error('no database');`, /no database/],
])('a module that throws %s', (_, statement, message) => {
  test.each(['ts', 'js'])('runs once, as .%s, and that error is reported', (extension) => {
    const user = `import './bad.js'; export default class { constructor(readonly a: number) {} }`;
    const app = project({
      [`bad.${extension}`]: `console.log('it ran'); ${statement} export default class {}`,
      'a.ts': user,
      'b.ts': user,
      'services.yaml': yaml('a: ./a.ts', 'bad: ./bad.js', 'b: ./b.ts'),
    });
    const printed = printedBy(app, PRINT_FAILURE);
    expect(printed.match(/it ran/g)).toHaveLength(1);
    expect(printed.match(new RegExp(message, 'g'))).toHaveLength(3);
  });
});

describe.runIf(stripsTypes)('without jiti, on a Node that strips types', () => {
  const failureOf = (code: string) => {
    const files = { 'a.ts': code, 'b.ts': 'export type B = 1;', 'services.yaml': yaml('a: ./a.ts') };
    return printedBy(withoutJiti(project(files)), PRINT_FAILURE);
  };

  test.each([
    [`import 'absent';`, /Cannot find package 'absent'/],
    [`import './absent.ts';`, /Cannot find module '.*absent\.ts'/],
    [`JSON.parse('{'); export {};`, /in JSON at position 1/],
  ])("%s gets Node's error alone", (code, message) => {
    const printed = failureOf(code);
    expect(printed).toMatch(message);
    expect(printed).not.toContain('jiti');
  });

  test.each([
    [`import './b.js';`, /Cannot find module '.*b\.js'[^]*npm install jiti/],
    [`import { B } from './b.ts';`, /does not provide an export named 'B'[^]*npm install jiti/],
  ])("%s gets Node's error, and the cure", (code, message) => {
    expect(failureOf(code)).toMatch(message);
  });
});

describe("a package's conditional exports", () => {
  const names = ['development', 'two words', 'module-sync', 'default'];
  const app = project({
    'package.json': '{ "type": "module", "dependencies": { "dual": "1" } }',
    'node_modules/dual/package.json': JSON.stringify({
      exports: Object.fromEntries(names.map((name, index) => [name, `./${index}.mjs`])),
    }),
    ...Object.fromEntries(names.map((name, i) => [`node_modules/dual/${i}.mjs`, `export default '${name}'`])),
    'typed.ts': `export { default } from 'dual'; enum Compiled {}`,
    'services.yaml': yaml('named: { export: dual }', 'typed: { export: ./typed.ts }'),
  });
  const code = `import own from 'dual';
    const app = await loadContainer('services.yaml');
    console.log([own, app.resolve('named'), app.resolve('typed')].join());`;

  test.each([
    [['--conditions=development'], '', 'development'],
    [['--conditions', 'development'], '', 'development'],
    [['-C', 'other', '-C', 'development'], '', 'development'],
    [[], '--no-warnings -C development', 'development'],
    [[], '--conditions="two words"', 'two words'],
    [[], '', (process.features as any).require_module ? 'module-sync' : 'default'],
  ])('follow the flags %j and NODE_OPTIONS=%j', (flags, NODE_OPTIONS, name) => {
    expect(printedBy(app, code, flags, { NODE_OPTIONS })).toBe([name, name, name].join());
  });
});

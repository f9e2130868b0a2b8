import { existsSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { value } from 'classwright';
import { describe, expect, test } from 'vitest';
import { link, project, yaml } from './project.js';

/** Leaves a file beside itself when it is imported. */
const TELLTALE = `import { writeFileSync } from 'node:fs';
writeFileSync(new URL('ran', import.meta.url), '');
export default class {}`;
const CLASS = 'export default class {}';
const manifest = (fields: object) => JSON.stringify({ type: 'module', ...fields });

function app(text: string) {
  const made = project({
    'package.json': manifest({
      name: 'app',
      dependencies: { declared: '1', linked: '1', absent: '1', events: '1' },
      imports: { '#own': './app.js', '#os': 'os', '#stray': 'stray' },
    }),
    'node_modules/declared/package.json': manifest({ main: 'index.js' }),
    'node_modules/declared/index.js': CLASS,
    'node_modules/declared/shared.yaml': yaml('shared: ./index.js'),
    'node_modules/stray/package.json': manifest({ main: 'index.js' }),
    'node_modules/stray/index.js': CLASS,
    '../workspace/package.json': manifest({ exports: { import: './index.js' } }),
    '../workspace/index.js': CLASS,
    '../app-two/a.mjs': CLASS,
    '../app-two/a.yaml': '',
    'telltale.js': TELLTALE,
  });
  link(made.path('../app-two'), made.path('door'));
  link(made.path('../app-two'), made.path('node_modules/declared/door'));
  link(made.path('../workspace'), made.path('node_modules/linked'));
  made.write(
    'services.yaml',
    text.replace('OUTSIDE', made.path('../app-two')).replace('URL', pathToFileURL(made.root).href),
  );
  return made;
}

describe.each([
  'node:child_process#execSync',
  'events',
  'data:text/javascript,export default class {}',
  'URL/app.js#Thing',
  '../app-two/a.mjs',
  '..\\app-two\\a.mjs',
  '../app-two/absent.js',
  'OUTSIDE/a.mjs',
  './door/a.mjs',
  'declared/door/a.mjs',
  'stray',
  './node_modules/stray/index.js',
  'declared/../stray/index.js',
  'declared/%2e%2e/stray/index.js',
  '#os',
  '#stray',
])('%s is refused before any import', (name) => {
  test.each([
    ['class', `  a: '${name}'`],
    ['hook', `  a: { class: ./telltale.js, deps: [{ factory: ./telltale.js, schema: '${name}' }] }`],
    ['plugin', `plugins: ['${name}']`],
    ['import', `imports: ['${name.replace('a.mjs', 'a.yaml').replace('#execSync', '')}']`],
  ])('as a %s', async (_, line) => {
    const made = app(yaml('first: ./telltale.js') + line);
    expect(await made.problems()).toEqual([expect.stringMatching(/^services.yaml:3:\d+ FORBIDDEN_MODULE/)]);
    expect(existsSync(made.path('ran'))).toBe(false);
  });
});

test.each([
  './telltale.js',
  'declared',
  'declared/index.js',
  'linked',
  './node_modules/declared/index.js',
  '#own#Thing',
])('%s is allowed', async (name) => {
  const made = app(yaml(`a: '${name}'`));
  expect((await made.load()).resolve('a')).toBeInstanceOf(Object);
  expect(existsSync(made.path('ran'))).toBe(name === './telltale.js');
});

test("a dependency's file can be imported", async () => {
  expect((await app('imports: [declared/shared.yaml]').load()).keys()).toEqual(['shared']);
});

test('messages say what to do', async () => {
  expect(await app(yaml('a: absent', 'b: declard', 'c: app.js#Thing', 'd: ../x.js')).problems())
    .toMatchInlineSnapshot(`
    [
      "services.yaml:2:6 INVALID_CONFIG "absent" is not installed.",
      "services.yaml:3:6 FORBIDDEN_MODULE "declard" may not be imported: that package is not a dependency in package.json. Did you mean "declared"?",
      "services.yaml:4:6 FORBIDDEN_MODULE "app.js" may not be imported: that package is not a dependency in package.json. Did you mean "./app.js"?",
      "services.yaml:5:6 FORBIDDEN_MODULE "../x.js" may not be imported: it is outside the project (.) and its dependencies. To permit it, list its folder in "allow".",
    ]
  `);
});

test('"allow" replaces the rule', async () => {
  const made = app(yaml('a: ../app-two/a.mjs', 'b: stray', 'c: node:events#EventEmitter'));
  const allow = [made.path('../app-two'), 'stray', 'node:events'];
  expect((await made.load('services.yaml', { allow })).keys()).toEqual(['a', 'b', 'c']);
  made.write('services.yaml', yaml('a: ./app.js#Thing', 'b: declared'));
  expect(await made.problems('services.yaml', { allow })).toEqual(
    Array(2).fill(expect.stringMatching(/FORBIDDEN/)),
  );
});

test('"allow: []" makes a file pure data, and a file cannot widen it', async () => {
  const options = { allow: [], registry: { one: value(1) } };
  expect((await app(yaml('a: { ref: one }')).load('services.yaml', options)).resolve('a')).toBe(1);
  const made = app(`allow: [.]\nimports: [./services.yaml]\n${yaml('a: ./telltale.js')}`);
  const codes = (await made.failure('services.yaml', options)).problems!.map(({ code }) => code);
  expect(codes).toEqual(['INVALID_CONFIG', 'FORBIDDEN_MODULE', 'FORBIDDEN_MODULE']);
});

test.each(['yaml', 'json'])('__proto__ is an ordinary key in %s', async (extension) => {
  const data = '{ "__proto__": { "polluted": true } }';
  const text = `{ "services": { "__proto__": { "value": ${data} }, "constructor": { "class": "./app.js#Thing",
    "deps": { "__proto__": "__proto__" }, "params": ${data} } } }`;
  const container = await project({ [`a.${extension}`]: text }).load(`a.${extension}`);
  const [deps, params] = container.resolve('constructor').args;
  expect(JSON.stringify([deps, params])).toBe(`[{"__proto__":${data}},${data}]`.replaceAll(' ', ''));
  expect([params.polluted, ({} as any).polluted]).toEqual([undefined, undefined]);
});

test.each(['constructor', '__proto__', 'call', 'bind', 'toString', 'prototype'])(
  '%s reaches nothing built in',
  async (name) => {
    const made = app(
      yaml(
        `a: { class: ./app.js#Thing, via: ${name} }`,
        `b: { class: ./app.js#Thing, constructors: { ${name}: {} } }`,
        `c: { factory: ./telltale.js#${name} }`,
      ),
    );
    expect(await made.problems()).toEqual(
      [/no such static/, /no such static/, /has no export/].map((text) => expect.stringMatching(text)),
    );
  },
);

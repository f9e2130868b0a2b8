import { expect, test } from 'vitest';
import { project, yaml } from './project.js';

const layered = (under: string[], over: string[]) =>
  project({ 'base/base.yaml': yaml(...under).replaceAll('./app', '../app'), 'over.yaml': yaml(...over) });
const BOTH = ['base/base.yaml', 'over.yaml'];
const BASE = [
  'dep: { value: 1 }',
  'a: { class: ./app.js#Thing, deps: [dep], params: { x: 1, y: { z: 1 } }, lifetime: singleton, tags: [t] }',
];

test.each([
  ['gives only options', 'a: { params: { y: { w: 2 } } }', [1, { x: 1, y: { w: 2 } }]],
  ['keeps its class', 'a: { class: ./app.js#Thing, params: { x: 2 } }', [1, { x: 2, y: { z: 1 } }]],
  ['names its class alone', 'a: ./app.js#Thing', [1, { x: 1, y: { z: 1 } }]],
  ['changes its class', 'a: ./app.js#Other', []],
])('an entry that %s', async (_, line, args) => {
  const container = await layered(BASE, [line]).load(BOTH);
  expect(container.resolve('a').args).toEqual(args);
  expect(container.resolveAll('t')[0]).toBe(container.resolve('a'));
});

test('a class can become a value, which has no lifetime to keep', async () => {
  expect((await layered(BASE, ['a: { value: 5 }']).load(BOTH)).resolveAll('t')).toEqual([5]);
});

const STORE = [
  'store: { select: { cases: { disk: ./app.js#Disk, cloud: { class: ./app.js#Cloud, params: { retries: 9 } } } } }',
  'a: { ref: store, params: { type: disk, root: "${ROOT:-/data}" }, lifetime: singleton }',
];

test.each([
  ['a: { params: { sync: false } }', { root: '/data', sync: false }],
  ['a: { params: { type: disk, sync: false } }', { root: '/data', sync: false }],
  ['a: { params: { type: cloud, bucket: b } }', { bucket: 'b', retries: 9 }],
  ['a: { ref: store, params: { type: "${KIND:-cloud}", bucket: b } }', { bucket: 'b', retries: 9 }],
])('params merge only while the case stays: %s', async (line, params) => {
  const container = await layered(STORE, [line]).load(BOTH);
  expect(container.resolve('a').args).toEqual([params]);
  expect(container.resolve('a')).toBe(container.resolve('a'));
});

test("a selector's cases are overlaid one by one", async () => {
  const over = ['store: { select: { cases: { cloud: { params: { bucket: b } }, other: ./app.js#Other } } }'];
  const container = await layered(STORE, over).load(BOTH);
  expect(container.resolve('store', 'cloud').args).toEqual([{ bucket: 'b', retries: 9 }]);
  expect(container.resolve('store', 'other').constructor.name).toBe('Other');
  expect(container.resolve('a').args[0].root).toBe('/data');
});

test('what an overlay replaces is neither imported nor expanded', async () => {
  const under = ['a: ./absent.js', 'b: { class: ./app.js#Thing, params: { x: "${UNSET}" } }'];
  const container = await layered(under, ['a: { value: 1 }', 'b: { params: { x: 2 } }']).load(BOTH);
  expect([container.resolve('a'), container.resolve('b').args]).toEqual([1, [{ x: 2 }]]);
});

test('a problem points to the file that wrote that part', async () => {
  const app = layered(['a: { class: ./app.js#Disk, params: { root: 1 } }'], ['a: { params: { sync: 2 } }']);
  expect((await app.problems(BOTH)).map((line) => line.split(' ')[0])).toEqual([
    'base/base.yaml:2:47',
    'over.yaml:2:24',
  ]);
});

test('an overlay may give only options that its entry takes', async () => {
  expect(await layered(BASE, ['dep: { via: x }']).problems(BOTH)).toEqual([
    expect.stringMatching(/^over.yaml:2:10 .*has "value", which takes no "via"/),
  ]);
});

test('a file wins over its imports, and a shared import undoes nothing', async () => {
  const container = await project({
    'base.yaml': yaml('a: { value: base }', 'b: { value: base }', 'c: { value: base }'),
    'left.yaml': 'imports: [base.yaml]\n' + yaml('a: { value: left }', 'b: { value: left }'),
    'right.json': '{ "imports": ["./base.yaml"], "services": { "b": { "value": "right" } } }',
    'services.yaml': yaml('c: { value: top }') + 'imports: [./left.yaml, ./right.json]',
  }).load();
  expect(['a', 'b', 'c'].map((key) => container.resolve(key))).toEqual(['left', 'right', 'top']);
});

test('a module that exports a registry takes its turn among the paths', async () => {
  const app = project({
    'code.js': `import { value } from 'classwright'; export default { a: value('code'), b: value('code') };`,
    'file.yaml': yaml('a: { value: file }', 'c: { ref: b }'),
  });
  const values = async (...paths: string[]) => {
    const container = await app.load(paths);
    return [container.resolve('a'), container.resolve('c')];
  };
  expect(await values('code.js', 'file.yaml')).toEqual(['file', 'code']);
  expect(await values('file.yaml', 'code.js')).toEqual(['code', 'code']);
});

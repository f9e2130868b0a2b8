import { loadContainer } from 'classwright/config';
import { describe, expect, test } from 'vitest';
import { project } from './project.js';

const nest = (levels: number, inner = '') => '['.repeat(levels) + inner + ']'.repeat(levels);
/** Three mappings around a value, in what is both JSON and YAML. */
const around = (value: string) => `{ "services": { "a": { "value": ${value} } } }`;

async function expectLimit(files: (over: number) => Record<string, string>, message: RegExp) {
  const [under, over] = [files(0), files(1)];
  const name = Object.keys(under)[0];
  // The project's own `load` would also emit and compare a million nodes, which takes minutes.
  const container = await loadContainer(project(under).path(name), { env: {} });
  expect(container.has('a')).toBe(true);
  const found = await project(over).problems(name);
  expect(found).toEqual([expect.stringMatching(/ LIMIT_EXCEEDED /)]);
  expect(found[0]).toMatch(message);
}

describe.each(['a.yaml', 'a.json'])('%s', (name) => {
  test('10 MB', () =>
    expectLimit((over) => ({ [name]: around('1').padEnd(10 * 1024 * 1024 + over) }), /larger than 10 MB/));

  test('100 deep', () => expectLimit((over) => ({ [name]: around(nest(97 + over, '1')) }), /100 deep/));

  test.each([
    ['deep', around(nest(1_000_000))],
    ['long', around(`[${'1,'.repeat(2_000_000)}1]`)],
  ])('far too %s', async (_, text) => {
    expect(await project({ [name]: text }).problems(name)).toEqual([expect.stringMatching(/LIMIT_EXCEEDED/)]);
  });
});

test('100 deep by indentation', () => {
  const steps = (count: number) =>
    Array.from({ length: count }, (_, index) => `${' '.repeat(index + 3)}k:\n`).join('');
  return expectLimit((over) => ({ 'a.yaml': `services:\n a:\n  value:\n${steps(97 + over)}` }), /100 deep/);
});

test('100 deep through an alias', () =>
  expectLimit(
    (over) => ({
      'a.yaml': `x-deep: &deep ${nest(50)}\nservices: { a: { value: ${nest(47 + over, '*deep')} } }`,
    }),
    /100 deep/,
  ));

test('1,000,000 nodes in JSON', () =>
  expectLimit((over) => ({ 'a.json': around(`[${Array(999_996 + over).fill(0)}]`) }), /1000000 nodes/));

test('1,000,000 nodes after aliases', () => {
  // Four collections, 999 times a row of 1,000 nodes, and the rest one by one.
  const rows = `&row [${Array(999).fill(0)}], ${Array(998).fill('*row').join(', ')}`;
  return expectLimit(
    (over) => ({ 'a.yaml': around(`[${rows}, ${Array(996 + over).fill(0)}]`) }),
    /1000000 nodes/,
  );
});

test.each([
  [
    'aliases that multiply',
    Array.from({ length: 30 }, (_, n) => `x-${n + 1}: &n${n + 1} [*n${n}, *n${n}, *n${n}]`),
  ],
  [
    'merges that multiply',
    Array.from({ length: 30 }, (_, n) => `x-${n + 1}: &n${n + 1} { <<: [*n${n}, *n${n}] }`),
  ],
  ['an alias inside its anchor', ['x-1: &self [*self]']],
])('%s', async (_, lines) => {
  const app = project({ 'services.yaml': ['x-0: &n0 { a: 1 }', ...lines].join('\n') });
  expect(await app.problems()).toEqual([expect.stringMatching(/LIMIT_EXCEEDED/)]);
});

test('imports 32 deep', () =>
  expectLimit((over) => {
    const chain = Array.from({ length: 32 + over }, (_, n) => [`f${n}.yaml`, `imports: [./f${n + 1}.yaml]`]);
    return { ...Object.fromEntries(chain), [`f${chain.length}.yaml`]: around('1') };
  }, /32 deep/));

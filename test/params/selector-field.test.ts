// A case's schema may declare the selector's field or leave it out. What came before never changes the answer.
import { createContainer, flyweight, provide, select } from 'classwright';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { Spy } from '../support/classes.js';

const n = z.number().optional();
const type = z.literal('a');
const [left, right] = [z.literal('left'), z.literal('right')];
const members = [z.strictObject({ side: left, type }), z.strictObject({ side: right })];
const sides = [
  [{ side: 'left' }, { side: 'left', type: 'a' }],
  [{ side: 'right' }, { side: 'right' }],
];
const optionalOnly = z.union([z.strictObject({ m: n }), z.strictObject({ n })]);
const numbers = [
  [{ n: 1 }, { n: 1 }],
  [{ m: 1 }, { m: 1 }],
  [{}, {}],
];

describe.each(['transient', flyweight()])('a case (%#)', (lifetime) => {
  test.each([
    ['a discriminated union in which one member declares it', z.discriminatedUnion('side', members), sides],
    ['a plain union in which one member declares it', z.union(members), sides],
    ['a union of strict objects with only optional fields', optionalOnly, numbers],
    ['such a union within another', z.union([z.string(), z.lazy(() => optionalOnly)]), numbers],
    ['such a union that waits', optionalOnly.refine(async () => true), numbers],
    ['a union of records', z.union([z.record(z.string(), n), z.record(z.string(), z.boolean())]), numbers],
    ['any numbers, transformed', z.object({}).catchall(n).transform(Object), numbers],
  ])('takes the same params, whatever came before, with %s', async (_, schema, pairs) => {
    const it = select({ cases: { a: provide(Spy, { schema, lifetime }) } });
    const container = createContainer({ it });
    for (let round = 0; round < 3; round++) {
      for (const [params, expected] of pairs)
        expect((await container.resolveAsync('it', { type: 'a', ...params })).args).toEqual([expected]);
    }
  });
});

test('each member of a union loses only the fields that it does not declare', () => {
  const schema = z.union([z.strictObject({ m: z.number() }), z.strictObject({ type, n })]);
  const inner = select({ by: 'sub', cases: { b: provide(Spy, { schema }) } });
  const container = createContainer({ it: select({ cases: { a: inner } }) });
  expect(container.resolve('it', { type: 'a', sub: 'b' }).args).toEqual([{ type: 'a' }]);
});

test.each([
  ['another unknown field', optionalOnly, { x: 1 }],
  ['a wrong value of a field that it declares', z.union([z.object({ type: n }), z.string()]), {}],
])('a union still refuses %s', (_, schema, params) => {
  const container = createContainer({ it: select({ cases: { a: provide(Spy, { schema }) } }) });
  expect(container.validate('it', { type: 'a', ...params })).toHaveLength(1);
});

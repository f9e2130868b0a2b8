import { createContainer, flyweight, input, nested, provide, select } from 'classwright';
import { describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { Spy } from '../support/classes.js';
import { rejected, shown, thrown } from '../support/errors.js';
import { unhandledDuring } from '../support/timing.js';

const named = (check = async (name) => name !== 'taken') =>
  z.object({ name: z.string().refine(check).optional() });

describe('an async schema', () => {
  test('works with resolveAsync, and runs once a resolve', async () => {
    const check = vi.fn(async (name) => name !== 'taken');
    const container = createContainer({ user: provide(Spy, { schema: named(check) }) });
    expect((await container.resolveAsync('user', { name: 'ann' })).args).toEqual([{ name: 'ann' }]);
    expect(await rejected(container.resolveAsync('user', { name: 'taken' }))).toMatchObject({
      code: 'INVALID_PARAMS',
      path: ['user'],
      issues: [{ path: 'name' }],
    });
    expect(check).toHaveBeenCalledTimes(2);
  });

  test('may be any Standard Schema', async () => {
    const schema = { '~standard': { validate: async (n) => ({ value: n + 1 }) } };
    expect((await createContainer({ a: provide(Spy, { schema }) }).resolveAsync('a', 1)).args).toEqual([2]);
  });

  test('is ASYNC_REQUIRED for resolve, validate, cache.delete and createScope', () => {
    const container = createContainer({
      user: provide(Spy, { schema: named(), lifetime: flyweight() }),
      who: input(named()),
    });
    const params = { name: 'ann' };
    expect(thrown(() => container.resolve('user', params))).toMatchObject({
      code: 'ASYNC_REQUIRED',
      path: ['user'],
    });
    expect(thrown(() => container.validate('user', params)).code).toBe('ASYNC_REQUIRED');
    expect(thrown(() => container.cache('user').delete(params)).code).toBe('ASYNC_REQUIRED');
    expect(shown(thrown(() => container.createScope({ who: params })))).toMatchInlineSnapshot(`
      "ASYNC_REQUIRED: the schema of input "who" is asynchronous, and createScope() can't wait.
      Validate the value before you open the scope."
    `);
  });

  test.each([
    ['first', () => {}],
    [
      'after params that failed before the async step',
      (container) => container.validate('user', { name: 1 }),
    ],
    ['after params that had no async step', (container) => container.resolve('user', {})],
  ])('never rejects unhandled, when used %s', async (_, prepare) => {
    const cause = new Error('down');
    const container = createContainer({ user: provide(Spy, { schema: named(() => Promise.reject(cause)) }) });
    const unhandled = await unhandledDuring(async () => {
      prepare(container);
      expect(thrown(() => container.resolve('user', { name: 'ann' })).code).toBe('ASYNC_REQUIRED');
      expect((await rejected(container.resolveAsync('user', { name: 'ann' }))).cause).toBe(cause);
    });
    expect(unhandled).toEqual([]);
  });

  test.each(['singleton', 'scoped', 'transient', flyweight()])(
    'checks bound params when they are needed (%#)',
    async (lifetime) => {
      const open = (name) =>
        createContainer({
          user: provide(Spy, { schema: named(), params: { name }, lifetime }),
          page: provide(Spy, { deps: ['user'] }),
        }).createScope();
      expect((await open('ann').resolveAsync('page')).args[0].args).toEqual([{ name: 'ann' }]);
      expect(await rejected(open('taken').resolveAsync('page'))).toMatchObject({
        code: 'INVALID_PARAMS',
        path: ['page', 'user'],
      });
    },
  );

  test('gives overlapping resolves one flyweight', async () => {
    const container = createContainer({ user: provide(Spy, { schema: named(), lifetime: flyweight() }) });
    const [a, b] = await Promise.all([1, 2].map(() => container.resolveAsync('user', { name: 'ann' })));
    expect(a).toBe(b);
  });

  test('works in a strict case inside a nested tree', async () => {
    const container = createContainer({
      member: select({ cases: { user: provide(Spy, { schema: named().strict() }) } }),
      team: provide(Spy, { deps: [nested('members', 'member')] }),
    });
    const team = (...names) =>
      container.resolveAsync('team', { members: names.map((name) => ({ type: 'user', name })) });
    expect((await team('ann', 'bob')).args[0].map(({ args }) => args[0].name)).toEqual(['ann', 'bob']);
    expect((await rejected(team('ann', 'taken'))).issues).toMatchObject([{ path: 'members[1].name' }]);
  });
});

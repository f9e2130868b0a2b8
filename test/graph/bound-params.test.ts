import { createContainer, nested, provide, ref, select } from 'classwright';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { Spy, Square, throwing } from '../support/classes.js';
import { problem, problems } from '../support/errors.js';

const needing = (...deps) => provide(Spy, { deps });
const singleSquare = provide(Square, { lifetime: 'singleton' });

describe('creation refuses', () => {
  test('each of two inline deps whose params are bad alike', () => {
    const bad = () => provide(Square, { params: { length: -1 } });
    expect(problems({ a: needing(bad(), bad()) }).map(({ message }) => message.split('\n')[0])).toEqual([
      'invalid params for argument 1 of "a":',
      'invalid params for argument 2 of "a":',
    ]);
  });

  test('each of two inline refs that bind bad params to one entry, with the dep that binds them', () => {
    const bad = () => ref('square', { params: { length: -1 } });
    const found = problems({ square: Square, a: needing(bad(), bad()) });
    expect(found.map(({ message }) => message.split('\n').at(-1))).toEqual([
      'needed by: a (argument 1)',
      'needed by: a (argument 2)',
    ]);
  });

  test.each(['left', 'right'])('bad nested params for one entry in each ref that binds them (%s)', (side) => {
    const found = problems({
      square: Square,
      pair: needing(nested('left', 'square'), nested('right', 'square')),
      a: needing(ref('pair', { params: { left: { length: 'long' } } })),
      b: needing(ref('pair', { params: { [side]: { length: -1 } } })),
    });
    expect(found.map(({ path, issues }) => [path[0], issues[0].path])).toEqual([
      ['a', 'left.length'],
      ['b', `${side}.length`],
    ]);
  });

  test('a plain dep whose schema throws', () => {
    const cause = new Error('boom');
    const part = provide(Spy, { schema: z.object({ id: z.number().default(throwing(cause)) }) });
    expect(problem({ part, user: needing('part') })).toMatchObject({ path: ['user', 'part'], cause });
  });

  test('an async "by" as soon as bound params reach it', () => {
    const pick = select({ by: async () => 'a', cases: { a: Spy }, params: {} });
    expect(problem({ pick }).message).toContain('the "by" function of "pick" returned a promise');
  });

  test.each([
    ['a plain dep', needing('pick')],
    [
      'a bound tree',
      provide(Spy, { deps: [nested('part', 'pick')], params: { part: {} }, lifetime: 'singleton' }),
    ],
  ])('a singleton case with no params, once %s chooses it', (_, user) => {
    const pick = select({ by: () => 'square', cases: { square: singleSquare } });
    expect(createContainer({ pick }).has('pick')).toBe(true);
    expect(problem({ pick, user })).toMatchObject({ code: 'INVALID_PARAMS', issues: [{ path: 'length' }] });
  });
});

describe('creation lets pass', () => {
  test('a "by" that throws on params that the caller has yet to complete', () => {
    const container = createContainer({
      pick: select({ by: ({ file }) => file.split('.')[1], cases: { svg: Spy } }),
      large: ref('pick', { params: { size: 9 } }),
    });
    expect(container.resolve('large', { file: 'logo.svg' }).args).toEqual([{ size: 9, file: 'logo.svg' }]);
  });

  test('bad params that only a case which nothing chooses would bind', async () => {
    const container = createContainer({
      shape: select({ cases: { square: singleSquare } }),
      logo: select({
        default: 'none',
        cases: { none: Spy, boxed: ref('shape', { params: { type: 'square', length: -1 } }) },
      }),
    });
    await container.start();
    expect(container.resolve('logo')).toBeInstanceOf(Spy);
  });
});

test('"needed by" names a plain dep before a nested field, which the params may lack', () => {
  const found = problem({
    top: needing(nested('part', 'leaf')),
    mid: needing('leaf'),
    leaf: needing('nope'),
  });
  expect(found.path).toEqual(['mid', 'leaf', 'nope']);
});

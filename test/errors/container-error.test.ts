import { ContainerError, createContainer, factory, flyweight, lazy, provide, ref, select } from 'classwright';
import { describe, expect, test } from 'vitest';
import { Spy, throwing } from '../support/classes.js';
import { rejected, shown, thrown } from '../support/errors.js';

describe('ContainerError', () => {
  test('is an Error with a name, a code and a path, and no members that do not apply', () => {
    const error = thrown(() => createContainer({}).resolve('gone'));
    expect(error).toBeInstanceOf(Error);
    expect(error.stack).toMatch(/^ContainerError: "gone" is not registered/);
    expect({ ...error }).toStrictEqual({ code: 'UNKNOWN_KEY', path: ['gone'] });
    expect('cause' in error).toBe(false);
  });

  test('is not what other values are, nor what its subclasses are', () => {
    class Special extends ContainerError {}
    for (const other of [new Error(), { code: 'CYCLE' }, null, undefined, 'text'])
      expect(other instanceof ContainerError).toBe(false);
    expect(new Special('CYCLE', '') instanceof ContainerError).toBe(true);
    expect(new Special('CYCLE', '') instanceof Special).toBe(true);
    expect(new ContainerError('CYCLE', '') instanceof Special).toBe(false);
  });

  test('can be spread, written as JSON and assigned to, with all its members', () => {
    const issues = [{ path: 'size', message: 'Too big' }];
    const problems = [new ContainerError('INVALID_PARAMS', '', { issues })];
    const error = new ContainerError('INVALID_REGISTRY', '', { problems });
    expect({ ...error }).toStrictEqual({ code: 'INVALID_REGISTRY', path: [], problems });
    expect(JSON.parse(JSON.stringify(error)).problems).toEqual([
      { code: 'INVALID_PARAMS', path: [], issues },
    ]);
    expect(Object.assign(error, { problems: [] }).problems).toEqual([]);
  });

  test.each([[['a']], [['a', 'b']]])('lists its errors %j, but not its cause', (errors) => {
    const error = new ContainerError('DISPOSAL_FAILED', '', { errors, cause: 'a' });
    expect({ ...error }).toStrictEqual({ code: 'DISPOSAL_FAILED', path: [], errors });
    expect(error.cause).toBe('a');
  });

  test('comes as a rejection from the async members', async () => {
    const container = createContainer({});
    expect((await rejected(container.resolveAsync('gone'))).code).toBe('UNKNOWN_KEY');
  });
});

describe("a user's error", () => {
  const cause = Object.freeze(new TypeError('boom'));
  const fail = throwing(cause);
  const failLater = () => Promise.reject(cause);
  class Broken {
    constructor() {
      fail();
    }
    static make = fail;
  }
  const chain = (db) =>
    createContainer({
      db,
      orders: provide(Spy, { deps: { spy: provide(Spy), db: 'db' } }),
      alias: ref('orders'),
      checkout: select({
        default: 'a',
        cases: { a: provide(Spy, { deps: ['alias'], lifetime: flyweight({ scoped: true }) }) },
      }),
    }).createScope();
  const path = ['checkout', 'alias', 'orders', 'db'];

  test.each([
    ['a constructor', provide(Broken)],
    ['a singleton', provide(Broken, { lifetime: 'singleton' })],
    ['a scoped entry', provide(Broken, { lifetime: 'scoped' })],
    ['a flyweight', provide(Broken, { lifetime: flyweight() })],
    ['a static method', provide(Broken, { via: 'make' })],
    ['a factory', factory(fail)],
    ['init', provide(Spy, { init: fail })],
    ['an inline dep', provide(Spy, { deps: [factory(fail)] })],
  ])('from %s is wrapped once, with the keys that led to it', (_, db) => {
    const error = thrown(() => chain(db).resolve('checkout'));
    expect(error).toMatchObject({ code: 'CONSTRUCTION_FAILED', path });
    expect(error.cause).toBe(cause);
  });

  test.each([
    ['a factory', factory(failLater)],
    ['a singleton', factory(failLater, { lifetime: 'singleton' })],
    ['init', provide(Spy, { init: failLater })],
    ['a constructor that had to wait', provide(Broken, { deps: [factory(async () => 1)] })],
  ])('from %s is wrapped alike when it comes late', async (_, db) => {
    const error = await rejected(chain(db).resolveAsync('checkout'));
    expect(error).toMatchObject({ code: 'CONSTRUCTION_FAILED', path });
    expect(error.cause).toBe(cause);
  });

  test('reads as what failed and how it was reached', () => {
    expect(shown(thrown(() => chain(Broken).resolve('checkout')))).toMatchInlineSnapshot(`
      "CONSTRUCTION_FAILED: building "db" failed: boom
      path: checkout -> alias -> orders -> db"
    `);
  });

  test('gives each waiter a path of its own', async () => {
    const container = createContainer({
      db: factory(failLater, { lifetime: 'singleton' }),
      a: provide(Spy, { deps: ['db'] }),
      b: ref('a'),
    });
    const errors = await Promise.all(['a', 'b', 'db'].map((key) => rejected(container.resolveAsync(key))));
    expect(errors.map(({ path }) => path)).toEqual([['a', 'db'], ['b', 'a', 'db'], ['db']]);
  });

  test('keeps its path through a selector that has been used before', async () => {
    const container = createContainer({
      any: select({ cases: { now: factory(fail), later: factory(failLater) } }),
    });
    for (const type of ['now', 'now', 'later', 'later']) {
      expect(await rejected(container.resolveAsync('any', { type }))).toMatchObject({ path: ['any'], cause });
    }
  });

  test('is not wrapped again on its way back through lazy', () => {
    const container = createContainer({ db: Broken, eager: factory((db) => db(), { deps: [lazy('db')] }) });
    const error = thrown(() => container.resolve('eager'));
    expect(error.path).toEqual(['eager', 'db']);
    expect(error.cause).toBe(cause);
  });

  test.each([[undefined], [null], [0], ['text'], [Symbol('odd')], [Object.create(null)]])(
    'may be any value (%#)',
    async (odd) => {
      const container = createContainer({
        now: factory(() => {
          throw odd;
        }),
        later: factory(() => Promise.reject(odd)),
      });
      for (const error of [
        thrown(() => container.resolve('now')),
        await rejected(container.resolveAsync('later')),
      ]) {
        expect(error.code).toBe('CONSTRUCTION_FAILED');
        expect(Object.getOwnPropertyDescriptor(error, 'cause').value).toBe(odd);
      }
    },
  );
});

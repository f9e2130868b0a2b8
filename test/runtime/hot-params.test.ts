// A key that is often resolved with params gets generated code of its own. Each test warms it up first.
import { createContainer, factory, flyweight, provide, select } from 'classwright';
import { describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { journal, shape, Spy, Square, throwing, Triangle } from '../support/classes.js';
import { rejected, thrown } from '../support/errors.js';
import { gate, unhandledDuring } from '../support/timing.js';

const Id = z.object({ id: z.number() });
const square = { sides: 4, length: 2 };
const triangle = { sides: 3, base: 2, height: 12 };
const facts = ({ code, path, message, issues, cause }) => ({ code, path, message, issues, cause });

describe.each([
  ['on this engine', {}, 3],
  ['once it has become hot', { compile: undefined }, 150],
])('%s', (_, options, rounds) => {
  const warm = (from, key, ...paramsList) => {
    for (let round = 0; round < rounds; round++) for (const params of paramsList) from.resolve(key, params);
    return from;
  };
  const hot = (it, ...paramsList) => warm(createContainer({ it }, options), 'it', ...paramsList);
  /** The error of a container that has never seen the key. */
  const coldError = (it, params) =>
    facts(thrown(() => createContainer({ it }, { compile: false }).resolve('it', params)));

  describe('a selector', () => {
    test('learns a case that comes later, and keeps those that it knew', () => {
      const container = hot(shape(), square);
      expect(container.resolve('it', triangle)).toStrictEqual(new Triangle(triangle));
      warm(container, 'it', triangle, { ...square, sides: '4' });
      expect(container.resolve('it', triangle)).toStrictEqual(new Triangle(triangle));
      for (const sides of [4, '4'])
        expect(container.resolve('it', { sides, length: 3 })).toStrictEqual(new Square({ length: 3 }));
    });

    test.each([16, 17, 40])('tells %i cases apart', (count) => {
      const types = Array.from({ length: count }, (_, index) => `type ${index}`);
      const cases = Object.fromEntries(types.map((type) => [type, factory(() => type)]));
      const container = hot(select({ cases }), ...types.map((type) => ({ type })));
      expect(types.map((type) => container.resolve('it', { type }))).toEqual(types);
      expect(thrown(() => container.resolve('it', { type: 'other' })).code).toBe('UNKNOWN_CASE');
    });

    test('still takes its default, its fallback, a bare name and a singleton case', () => {
      const it = select({
        cases: { a: factory(() => 'a'), b: factory(() => 'b'), one: provide(Spy, { lifetime: 'singleton' }) },
        default: 'b',
        fallback: factory(() => 'other'),
      });
      const container = hot(it, { type: 'a' }, { type: 'z' }, { type: 'one' }, {}, 'a');
      const given = [{ type: 'a' }, { type: 'z' }, {}, 'a', 'b'];
      expect(given.map((params) => container.resolve('it', params)).join()).toBe('a,other,b,a,b');
      expect(container.resolve('it', { type: 'one' })).toBe(container.resolve('it', 'one'));
    });

    test.each([
      ['a bad field', { sides: 4, length: -1 }, 'INVALID_PARAMS'],
      ['a missing field', { sides: 4 }, 'INVALID_PARAMS'],
      ['an unknown case', { sides: 9 }, 'UNKNOWN_CASE'],
      ['no case', {}, 'UNKNOWN_CASE'],
      ['null', null, 'UNKNOWN_CASE'],
      ['a bare name', 4, 'INVALID_PARAMS'],
    ])('refuses %s as it did when cold', (_, params, code) => {
      const container = hot(shape(), square, triangle);
      const error = facts(thrown(() => container.resolve('it', params)));
      expect(error).toEqual({ ...coldError(shape(), params), code });
      expect(container.resolve('it', square).area).toBe(4);
    });

    test("is on the path of a case's failure", () => {
      const cause = new Error('boom');
      const it = select({ cases: { a: factory(({ id }) => id || throwing(cause)(), { schema: Id }) } });
      const error = facts(thrown(() => hot(it, { type: 'a', id: 1 }).resolve('it', { type: 'a', id: 0 })));
      expect(error).toEqual(coldError(it, { type: 'a', id: 0 }));
      expect(error).toMatchObject({ code: 'CONSTRUCTION_FAILED', path: ['it'], cause });
    });

    test('awaits a case that turns out to be async, and reports its failure', async () => {
      const it = select({ cases: { a: factory(({ make }) => make()) } });
      const container = hot(it, { type: 'a', make: () => 1 });
      const failing = { type: 'a', make: async () => throwing()() };
      expect(await container.resolveAsync('it', { type: 'a', make: async () => 2 })).toBe(2);
      expect(await rejected(container.resolveAsync('it', failing))).toMatchObject({
        code: 'CONSTRUCTION_FAILED',
        path: ['it'],
      });
      const unhandled = await unhandledDuring(() => {
        const error = facts(thrown(() => container.resolve('it', failing)));
        expect(error).toEqual({ ...coldError(it, failing), code: 'ASYNC_REQUIRED' });
      });
      expect(unhandled).toEqual([]);
    });

    test('gives each scope its own deps, and what it builds to dispose', async () => {
      const { entry, closed } = journal();
      const it = select({ cases: { a: entry('a', 'transient', [entry('session', 'scoped')]) } });
      const container = createContainer({ it }, options);
      const [first, second] = [warm(container.createScope(), 'it', { type: 'a' }), container.createScope()];
      const made = second.resolve('it', { type: 'a', id: 2 });
      expect(made.args[0]).not.toBe(first.resolve('it', { type: 'a' }).args[0]);
      await second.dispose();
      expect(closed).toEqual(['a 2', 'session']);
    });
  });

  describe.each([
    ['a class', (it) => it, 'transient'],
    ['a case', (a) => select({ cases: { a } }), 'transient'],
    ['a flyweight', (it) => it, flyweight()],
    ['a flyweight case', (a) => select({ cases: { a } }), flyweight()],
  ])('%s', (_, place, lifetime) => {
    const params = (id?) => ({ type: 'a', id });

    test('runs its schema once for each resolve, whatever it says', () => {
      const check = vi.fn((id) => id > 0);
      const schema = z.object({ id: z.number().refine(check) });
      const container = hot(place(provide(Spy, { schema, lifetime })), params(1));
      check.mockClear();
      for (const id of [1, 2]) expect(container.resolve('it', params(id)).args).toEqual([{ id }]);
      expect(thrown(() => container.resolve('it', params(0))).issues).toMatchObject([{ path: 'id' }]);
      expect(check.mock.calls.map(([id]) => id)).toEqual([1, 2, 0]);
    });

    test('wraps what a default of its schema throws, as it did when cold', () => {
      const cause = new Error('boom');
      const schema = z.object({ id: z.number().default(throwing(cause)) });
      const it = place(provide(Spy, { schema, lifetime }));
      const error = facts(thrown(() => hot(it, params(1)).resolve('it', params())));
      expect(error).toEqual(coldError(it, params()));
      expect(error).toMatchObject({ path: ['it'], cause });
    });

    test('has nothing of a failed start once that is tried again', async () => {
      const { entry, closed } = journal();
      const boot = gate();
      const attempts = [boot.promise, 'booted'];
      const container = createContainer(
        {
          db: entry('db', 'singleton'),
          boot: factory(() => attempts.shift(), { lifetime: 'singleton' }),
          it: place(entry('it', lifetime, ['db'], { schema: Id })),
        },
        options,
      );
      const starting = rejected(container.start());
      const before = warm(container, 'it', params(1)).resolve('it', params(1));
      boot.fail(new Error('boom'));
      await starting;
      expect(closed.at(-1)).toBe('db');

      await container.start();
      const after = container.resolve('it', params(1));
      expect(after).not.toBe(before);
      expect(after.args[0]).not.toBe(before.args[0]);
      expect(after.args[0]).toBe(container.resolve('db'));
    });
  });

  describe('a flyweight', () => {
    test.each([1, 2, 3, 4])('tells params of %i fields apart', (count) => {
      const names = ['a', 'b', 'c', 'd'].slice(0, count);
      const fields = (make) => Object.fromEntries(names.map((name) => [name, make(name)]));
      const schema = z.object(fields(() => z.unknown().optional()));
      const others = ['1', 1n, null, undefined, NaN, [1], { a: 1 }];
      const all = [{}, fields(() => 1)];
      for (const name of names) for (const other of others) all.push({ ...all[1], [name]: other });
      const container = hot(provide(Spy, { schema, lifetime: flyweight() }), ...all);
      for (const params of all)
        expect(container.resolve('it', structuredClone(params)).args).toStrictEqual([params]);
      expect(container.cache('it')).toMatchObject({ size: all.length, misses: all.length });
    });

    test('counts each hit, and evicts the least recently used', () => {
      const { entry, closed } = journal();
      const container = hot(entry('it', flyweight({ max: 2 }), [], { schema: Id }), { id: 1 });
      for (const id of [2, 1, 3, 1, 2]) container.resolve('it', { id });
      expect(closed).toEqual(['it 2', 'it 3']);
      expect(container.cache('it')).toMatchObject({ size: 2, misses: 4, hits: rounds + 1 });
    });

    test.each([
      ['delete', (cache) => cache.delete({ id: 1 })],
      ['clear', (cache) => cache.clear()],
    ])('is built anew after %s, and stays open for a scope that hit it', async (_, evict) => {
      const { entry, closed } = journal();
      const container = hot(entry('it', flyweight(), [], { schema: Id }), { id: 1 });
      const scope = container.createScope();
      const held = scope.resolve('it', { id: 1 });
      evict(container.cache('it'));
      expect(container.resolve('it', { id: 1 })).not.toBe(held);
      expect(closed).toEqual([]);
      await scope.dispose();
      expect(closed).toEqual(['it 1']);
    });

    test('shares a construction under way, and forgets one that fails', async () => {
      const slow = gate();
      const results = ['ready', slow.promise, 'again'];
      const it = factory(() => results.shift(), { schema: Id, lifetime: flyweight() });
      const container = hot(it, { id: 1 });
      const waiters = [1, 2].map(() => rejected(container.resolveAsync('it', { id: 2 })));
      expect(thrown(() => container.resolve('it', { id: 2 })).code).toBe('ASYNC_REQUIRED');
      slow.fail(new Error('boom'));
      for (const waiter of waiters) expect((await waiter).code).toBe('CONSTRUCTION_FAILED');
      expect(container.resolve('it', { id: 2 })).toBe('again');
    });

    test('goes by its key, or by its scope, where it has one', () => {
      const it = (settings) => provide(Spy, { schema: Id, lifetime: flyweight(settings) });
      const keyed = hot(it({ key: ({ id }) => id % 2 }), { id: 1 });
      expect(keyed.resolve('it', { id: 3 }).args).toEqual([{ id: 1 }]);
      const container = createContainer({ it: it({ scoped: true }) }, options);
      const first = warm(container.createScope(), 'it', { id: 1 }).resolve('it', { id: 1 });
      expect(container.createScope().resolve('it', { id: 1 })).not.toBe(first);
    });
  });
});

import {
  createContainer,
  definePlugin,
  factory,
  flyweight,
  input,
  lazy,
  nested,
  param,
  provide,
  ref,
  select,
  value,
} from 'classwright';
import { describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { journal, Logger, shape, Spy, throwing } from '../support/classes.js';
import { problem, thrown } from '../support/errors.js';
import { cachingLifetimes, routes } from '../support/routes.js';

const plugins = (...wraps) => ({
  plugins: wraps.map((wrap, index) => definePlugin({ name: `p${index + 1}`, wrap })),
});
const wrapped = (registry, ...wraps) => createContainer(registry, plugins(...wraps));
const box = (inner) => ({ inner });

describe('a wrap', () => {
  test('is what every way to the entry gives', () => {
    const container = wrapped(
      {
        logger: provide(Logger, { tags: ['t'] }),
        alias: ref('logger'),
        user: provide(Spy, { deps: ['logger', Logger, lazy('logger')] }),
      },
      { logger: box },
    );
    const [a, b, c] = container.resolve('user').args;
    for (const got of [a, b, c(), container.resolve('alias'), ...container.resolveAll('t')])
      expect(got).toStrictEqual(box(new Logger()));
  });

  test('may be a factory with deps, async too, and later plugins wrap earlier ones', async () => {
    const container = wrapped(
      { text: factory(async () => 'a'), b: value('b') },
      { text: factory(async (inner, b) => inner + b, { deps: ['b'] }) },
      { text: factory((inner, { c }) => inner + c, { deps: { c: value('c') } }) },
    );
    expect(await container.resolveAsync('text')).toBe('abc');
  });

  test.each(cachingLifetimes)('runs once for each instance of a %s', (_, lifetime) => {
    const wrap = vi.fn(box);
    const scope = wrapped({ spy: provide(Spy, { lifetime }) }, { spy: wrap }).createScope();
    expect(scope.resolve('spy')).toBe(scope.resolve('spy'));
    expect(wrap).toHaveBeenCalledOnce();
  });

  test.each(routes)('decorates what comes through %s, which is still disposed once', async (_, route) => {
    const dispose = vi.fn();
    const container = wrapped(
      route(() => ({ real: true }), { lifetime: 'singleton', dispose }),
      { it: box },
    );
    expect(container.resolve('it')).toEqual(box({ real: true }));
    await container.dispose();
    expect(dispose.mock.calls).toEqual([[{ real: true }]]);
  });

  test('leaves params, their validation and the cache key to the entry', () => {
    const schema = z.object({ id: z.number(), note: z.string().optional(), part: z.unknown().optional() });
    const lifetime = flyweight({ key: ({ id }) => id });
    const container = wrapped(
      { part: Spy, spy: provide(Spy, { schema, lifetime, deps: [param('id'), nested('part', 'part')] }) },
      { spy: box },
    );
    expect(container.resolve('spy', { id: 1, part: 2 }).inner.args).toEqual([1, new Spy(2)]);
    expect(container.resolve('spy', { id: 1, note: 'x' })).toBe(container.resolve('spy', { id: 1 }));
    expect(thrown(() => container.resolve('spy', {}))).toMatchObject({
      path: ['spy'],
      message: expect.stringContaining('for "spy"'),
    });
    expect(container.cache('spy').delete({ id: 1 })).toBe(true);
  });

  test('keeps the params that a singleton is bound to', () => {
    const db = provide(Spy, { lifetime: 'singleton', params: { a: 1 } });
    const container = wrapped({ db, main: ref('db', { params: { b: 2 } }) }, { db: box });
    expect(container.resolve('db').inner.args).toEqual([{ a: 1, b: 2 }]);
    expect(problem({ db, main: ref('db', { params: { a: 2 } }) }, plugins({ db: box })).code).toBe(
      'INVALID_PARAMS',
    );
  });

  test('gets an instance whose init has run, and is disposed before it', async () => {
    const { entry, resource, closed } = journal();
    const Outer = resource('outer');
    const init = (db) => (db.ready = true);
    const container = wrapped(
      { db: entry('db', 'singleton', [], { init }) },
      { db: ({ ready }) => new Outer(ready) },
    );
    expect(container.resolve('db').args).toEqual([true]);
    await container.dispose();
    expect(closed).toEqual(['outer', 'db']);
  });

  test.each([
    ['transient', undefined, 1],
    ['scoped', undefined, 1],
    ['singleton', undefined, 1],
    ['singleton', false, 0],
    ['scoped', false, 0],
    [flyweight({ weak: true }), undefined, 0],
  ])(
    'that returns the instance itself changes nothing about its disposal (%#)',
    async (lifetime, dispose, times) => {
      const { entry, closed } = journal();
      const container = wrapped({ db: entry('db', lifetime, [], { dispose }) }, { db: (db) => db });
      container.createScope().resolve('db');
      await container.dispose();
      expect(closed).toHaveLength(times);
    },
  );

  test('covers a value and an input', () => {
    const container = wrapped({ n: value(1), user: input(z.string()) }, { n: box, user: box });
    const scope = container.createScope({ user: 'ann' });
    expect([scope.resolve('n'), scope.createScope().resolve('user')]).toEqual([box(1), box('ann')]);
    expect(scope.resolve('n')).toBe(container.resolve('n'));
    expect(thrown(() => container.createScope({ user: 1 }))).toMatchObject({
      code: 'INVALID_PARAMS',
      path: ['user'],
    });
    expect(thrown(() => container.createScope().resolve('user'))).toMatchObject({
      code: 'MISSING_INPUT',
      path: ['user'],
    });
  });

  test("covers each case of a selector once, a plugin's too", () => {
    const container = createContainer(
      { one: provide(Spy, { lifetime: 'singleton' }), shape: shape({ fallback: ref('one') }) },
      {
        plugins: [
          definePlugin({ name: 'a', wrap: { shape: box } }),
          definePlugin({ name: 'b', cases: { shape: { 5: value('five') } } }),
        ],
      },
    );
    expect(container.resolve('shape', { sides: 4, length: 2 }).inner.area).toBe(4);
    expect(container.resolve('shape', 5)).toEqual(box('five'));
    expect(container.resolve('shape', 9)).toBe(container.resolve('shape', 8));
    expect(container.resolve('shape', 9).inner).toBe(container.resolve('one'));
  });

  test('on an alias leaves the target bare, and wraps each of its instances once', () => {
    const container = wrapped(
      {
        any: select({
          cases: { one: provide(Spy, { lifetime: 'singleton' }) },
          fallback: provide(Spy, { lifetime: flyweight() }),
        }),
        alias: ref('any'),
      },
      { alias: box },
    );
    for (const name of ['one', 'x', 'y']) {
      expect(container.resolve('alias', name)).toBe(container.resolve('alias', name));
      expect(container.resolve('alias', name).inner).toBe(container.resolve('any', name));
    }
  });

  test('covers named constructors once each, or just the one that it names', () => {
    const text = provide(Spy, { constructors: { copy: { convert: String } } });
    const number = provide(Number, { constructors: { parseInt: {}, parseFloat: {} } });
    const container = wrapped({ text, number }, { text: box, number: box }, { 'number.parseFloat': box });
    expect(container.resolve('text.copy', 1)).toEqual(box(new Spy('1')));
    expect([container.resolve('number.parseInt', '1'), container.resolve('number.parseFloat', '1')]).toEqual([
      box(1),
      box(box(1)),
    ]);
  });

  test('applies through a chain of aliases, in whichever order they are named', () => {
    const registry = { text: value('a'), near: ref('text'), far: ref('near') };
    const [near, far] = [(text) => `${text}b`, (text) => `${text}c`];
    for (const wraps of [
      { near, far },
      { far, near },
    ])
      expect(wrapped(registry, wraps).resolve('far')).toBe('abc');
  });

  test("covers a selector's named constructors, of inline cases and of aliases", () => {
    const clock = provide(Date, { constructors: { now: {} } });
    const container = wrapped({ clock, any: select({ cases: { a: clock, b: ref('clock') } }) }, { any: box });
    for (const name of ['a', 'b'])
      expect(container.resolve('any.now', name)).toEqual(box(expect.any(Number)));
    expect(container.resolve('clock.now')).toBeTypeOf('number');
  });

  test('may not be a class, and adds no problem to an entry that is malformed', () => {
    expect(problem({ a: Spy }, plugins({ a: Logger })).message).toContain('is a class');
    expect(problem({ a: undefined }, plugins({ a: box })).message).toContain('circular import');
  });

  test('on an alias runs once for an instance that two cases lead to', () => {
    const container = wrapped(
      {
        one: provide(Spy, { lifetime: 'singleton' }),
        any: select({ cases: { a: ref('one'), b: ref('one') } }),
        alias: ref('any'),
      },
      { alias: box },
    );
    expect(container.resolve('alias', 'a')).toBe(container.resolve('alias', 'b'));
  });

  test.each(['level', 'debug'])('on %s lets bound params choose a value', (key) => {
    const registry = {
      debug: value(7),
      level: select({ by: 'name', cases: { debug: ref('debug'), quiet: value(0) } }),
      byParams: ref('level', { params: { name: 'debug' } }),
      bySource: ref('level', { paramsFrom: value({ name: 'debug' }) }),
    };
    const container = wrapped(registry, { [key]: box }, { [key]: box });
    expect(container.resolve('byParams')).toEqual(box(box(7)));
    expect(container.resolve('bySource')).toEqual(box(box(7)));
  });

  test('lets bound params choose an input, which a singleton still may not keep', () => {
    const registry = {
      user: input(),
      actor: select({
        by: 'as',
        cases: { user: ref('user'), robot: value('robot') },
        params: { as: 'user' },
      }),
    };
    expect(wrapped(registry, { actor: box }).createScope({ user: 'ada' }).resolve('actor')).toEqual(
      box('ada'),
    );
    const audit = provide(Spy, { deps: ['actor'], lifetime: 'singleton' });
    expect(problem({ ...registry, audit }, plugins({ actor: box })).code).toBe('CAPTIVE_DEPENDENCY');
  });

  test("on a selector takes a singleton's params from the entry, or from a case that points to it", () => {
    const params = { port: 1 };
    const store = (own, bound) =>
      wrapped(
        {
          db: provide(Spy, { lifetime: 'singleton', params: own }),
          store: select({ cases: { sql: ref('db', { params: bound }) } }),
        },
        { store: box },
      ).resolve('store', 'sql');
    expect(store(undefined, params).inner.args).toEqual([params]);
    expect(store(params, undefined).inner.args).toEqual([params]);
  });

  test('that needs its own entry is a cycle', () => {
    expect(problem({ a: Spy }, plugins({ a: factory(box, { deps: ['a'] }) })).code).toBe('CYCLE');
  });

  test('that throws is blamed on its plugin', () => {
    const error = thrown(() => wrapped({ a: Spy }, { a: throwing() }).resolve('a'));
    expect(error).toMatchObject({
      code: 'CONSTRUCTION_FAILED',
      path: ['a'],
      message: expect.stringContaining('"p1"'),
    });
  });

  test('that returns nothing is refused', () => {
    expect(thrown(() => wrapped({ a: Spy }, { a: () => {} }).resolve('a')).code).toBe('INVALID_DEFINITION');
  });
});

test.each(['singleton', 'scoped'])(
  'a wrapped ref to a converting constructor binds the converted params of a %s entry',
  (lifetime) => {
    const constructors = { fromUrl: { convert: ({ url }) => ({ host: url }) } };
    const scope = createContainer(
      { db: provide(Spy, { lifetime, constructors }), main: ref('db.fromUrl', { params: { url: 'u' } }) },
      plugins({ main: (inner) => ({ inner }) }),
    ).createScope();
    expect(scope.resolve('main').inner).toBe(scope.resolve('db'));
    expect(scope.resolve('db').args).toEqual([{ host: 'u' }]);
  },
);

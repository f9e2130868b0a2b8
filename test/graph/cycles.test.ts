import {
  all,
  createContainer,
  definePlugin,
  flyweight,
  lazy,
  nested,
  optional,
  provide,
  ref,
  select,
} from 'classwright';
import { describe, expect, test } from 'vitest';
import { Spy } from '../support/classes.js';
import { problem, problems, shown } from '../support/errors.js';

const needing = (...deps) => provide(Spy, { deps });

describe('a cycle', () => {
  test('is shown as its loop, with a remedy', () => {
    expect(shown(problem({ a: needing('b'), b: needing('c'), c: needing('a') }))).toMatchInlineSnapshot(`
      "CYCLE: "a" needs itself.
      loop: a -> b -> c -> a
      Make one of these deps lazy()."
    `);
    expect(shown(problem({ a: ref('b'), b: ref('a') }))).toMatchInlineSnapshot(`
      "CYCLE: "a" needs itself.
      loop: a -> b -> a
      Point one of them at another entry."
    `);
  });

  test.each([
    ['itself', { a: needing('a') }, 'a a'],
    ['a ref to itself', { a: ref('a') }, 'a a'],
    ['its own tag', { a: provide(Spy, { deps: [all('t')], tags: ['t'] }) }, 'a a'],
    ['its own class', { a: needing(Spy) }, 'a a'],
    ['an optional dep', { a: needing(optional('b')), b: needing('a') }, 'a b a'],
    ['a record', { a: provide(Spy, { deps: { b: 'b' } }), b: needing('a') }, 'a b a'],
    ['an inline dep', { a: needing(needing('a')) }, 'a a'],
    [
      'singletons',
      { a: provide(Spy, { deps: ['b'], lifetime: 'singleton' }), b: ref('a', { lifetime: 'singleton' }) },
      'a b a',
    ],
    ['flyweights', { a: provide(Spy, { deps: ['b'], lifetime: flyweight() }), b: needing('a') }, 'a b a'],
    ['a case that points back', { a: select({ cases: { x: ref('a') } }) }, 'a a'],
    ['a fallback that points back', { a: select({ cases: {}, fallback: ref('a') }) }, 'a a'],
    ['a bound case', { a: select({ cases: { x: needing('b') } }), b: ref('a', { params: 'x' }) }, 'a b a'],
    [
      'a named constructor',
      { a: provide(Date, { constructors: { now: { deps: ['a.now'] } } }) },
      'a.now a.now',
    ],
  ])('is found through %s', (_, registry, loop) => {
    const { code, path } = problem(registry);
    const keys = loop.split(' ');
    expect([code, path.length, path.at(-1)]).toEqual(['CYCLE', keys.length, path[0]]);
    expect(new Set(path)).toEqual(new Set(keys));
  });

  test('is blamed alone, beside a valid tag list and whatever leads into it', () => {
    const { path } = problem({
      app: needing(all('step'), 'hen'),
      one: provide(Spy, { tags: ['step'] }),
      two: provide(Spy, { tags: ['step'], deps: ['one'] }),
      hen: needing(all('step'), 'egg'),
      egg: needing('hen'),
    });
    expect(path).toEqual(['hen', 'egg', 'hen']);
  });

  test('is shown by its shortest loop where there are longer ones through it', () => {
    expect(problems({ a: needing('b', 'c'), b: needing('c'), c: needing('a') })[0].path).toHaveLength(3);
  });

  test('is reported once for each separate loop', () => {
    const found = problems({ a: needing('b'), b: needing('a', 'c'), c: needing('d'), d: needing('c') });
    expect(found.map(({ path }) => path.join('')).sort()).toEqual(['aba', 'cdc']);
  });

  test('is reported for each loop through one entry, unless the loops share more than that', () => {
    const loops = (registry) => problems(registry).map(({ path }) => path.join(''));
    expect(loops({ a: needing('b', 'c'), b: needing('a'), c: needing('a') })).toEqual(['aba', 'aca']);
    expect(loops({ a: needing('b'), b: needing('c', 'd'), c: needing('a'), d: needing('a') })).toEqual([
      'abca',
    ]);
  });

  test('starts and ends at a key, although it is entered at a case', () => {
    const registry = {
      pick: select({ cases: { x: provide(Spy, { deps: ['user'], lifetime: 'singleton' }) } }),
      user: needing(ref('pick', { params: 'x' })),
    };
    expect(shown(problem(registry))).toMatchInlineSnapshot(`
      "CYCLE: "user" needs itself.
      loop: user -> pick -> user
      Make one of these deps lazy()."
    `);
  });

  test('of aliases is the only problem, whatever binds params for it, needs it or wraps it', () => {
    const registry = {
      a: ref('b', { params: { id: 1 } }),
      b: ref('a'),
      kept: ref('a', { lifetime: 'singleton' }),
      user: needing('a'),
    };
    const plugins = [definePlugin({ name: 'audit', wrap: { a: (inner) => inner } })];
    for (const options of [{}, { plugins }])
      expect(problem(registry, options)).toMatchObject({ code: 'CYCLE', path: ['a', 'b', 'a'] });
  });

  test('of 20,000 entries is found, and shown without its middle', () => {
    const size = 20_000;
    const { code, path, message } = problem(
      Object.fromEntries(Array.from({ length: size }, (_, i) => [`k${i}`, needing(`k${(i + 1) % size}`)])),
    );
    expect([code, path.length]).toEqual(['CYCLE', size + 1]);
    expect(message.length).toBeLessThan(400);
  });
});

describe('it is no cycle', () => {
  test.each([
    ['to reach an entry twice', { a: needing('b', 'c'), b: needing('d'), c: needing('d'), d: Spy }],
    ['to go through lazy', { a: needing(lazy('a')) }],
    ['to go through nested', { a: needing(nested('child', 'a')) }],
    [
      'for a case to need another case of its selector',
      {
        a: select({ default: 'cached', cases: { disk: Spy, cached: needing(ref('a', { params: 'disk' })) } }),
      },
    ],
    [
      'for a case that is not chosen to need the chosen one',
      { a: select({ default: 'disk', cases: { disk: Spy, cached: needing('a') } }) },
    ],
  ])('%s', (_, registry) => {
    expect(createContainer(registry).resolve('a')).toBeInstanceOf(Spy);
  });
});

import { createContainer, factory, flyweight, provide, ref, select } from 'classwright';
import { describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { Spy, throwing } from '../support/classes.js';
import { shown, thrown } from '../support/errors.js';

function cached(lifetime?, options?) {
  const container = createContainer({ it: provide(Spy, { lifetime: flyweight(lifetime), ...options }) });
  return { make: container.resolver('it'), cache: container.cache('it') };
}

describe('a flyweight', () => {
  test('is constructed and initialised once for equal params', () => {
    const init = vi.fn();
    const { make } = cached({}, { init });
    expect(make({ a: 1 })).toBe(make({ a: 1 }));
    expect(make()).toBe(make());
    expect(init).toHaveBeenCalledTimes(2);
  });

  test("has a cache for each entry, so a subclass never meets its parent's instances", () => {
    class Child extends Spy {}
    const lifetime = flyweight();
    const container = createContainer({
      parent: provide(Spy, { lifetime }),
      child: provide(Child, { lifetime }),
    });
    container.resolve('parent', 1);
    expect(container.resolve('child', 1)).toBeInstanceOf(Child);
  });

  test('goes by the validated params', () => {
    const { make } = cached(
      {},
      { schema: z.object({ name: z.string().toLowerCase(), size: z.number().default(1) }) },
    );
    expect(make({ name: 'A', other: 1 })).toBe(make({ size: 1, name: 'a' }));
    expect(make({ name: 'a', size: 2 })).not.toBe(make({ name: 'a' }));
  });

  test('is the same as a dep, through a ref and through a case', () => {
    const container = createContainer({
      color: provide(Spy, { lifetime: flyweight(), schema: z.object({ n: z.number() }) }),
      red: ref('color', { params: { n: 1 } }),
      any: select({ cases: { color: ref('color') } }),
      user: provide(Spy, { deps: ['red'] }),
    });
    const ways = [
      container.resolve('user').args[0],
      container.resolve('any', { type: 'color', n: 1 }),
      container.resolve('color', { n: 1 }),
    ];
    expect(new Set(ways).size).toBe(1);
  });

  test('over a selector keeps cases with equal params apart', () => {
    const one = (name) => factory(() => ({ name }), { schema: z.object({}) });
    const container = createContainer({
      any: select({ cases: { a: one('a'), b: one('b') } }),
      cached: ref('any', { lifetime: flyweight() }),
    });
    expect(['a', 'b'].map((name) => container.resolve('cached', name).name)).toEqual(['a', 'b']);
    expect(container.resolve('cached', 'a')).toBe(container.resolve('cached', { type: 'a' }));
  });

  test('is not misled by params that change afterwards', () => {
    const { make } = cached();
    const params = { list: [1] };
    const first = make(params);
    params.list.push(2);
    expect(make(params)).not.toBe(first);
    expect(make({ list: [1] })).toBe(first);
  });
});

describe('equality', () => {
  const [instance, symbol] = [new Spy(), Symbol('s')];

  test.each([
    ['fields in another order', { a: 1, b: { c: 2, d: 3 } }, { b: { d: 3, c: 2 }, a: 1 }],
    ['NaN', NaN, NaN],
    ['dates', new Date(5), new Date(5)],
    [
      'maps',
      new Map([
        [1, {}],
        [2, []],
      ]),
      new Map([
        [2, []],
        [1, {}],
      ]),
    ],
    ['sets', new Set([1, 2]), new Set([2, 1])],
    ['typed arrays', Uint8Array.of(1, 2), Uint8Array.of(1, 2)],
    [
      'one instance, function and symbol',
      [instance, Spy, symbol, Symbol.for('s')],
      [instance, Spy, symbol, Symbol.for('s')],
    ],
  ])('holds for %s', (_, a, b) => {
    const { make } = cached();
    expect(make(a)).toBe(make(b));
  });

  test('tells these all apart', () => {
    const values = [
      1,
      '1',
      1n,
      [1],
      { 0: 1 },
      true,
      'true',
      null,
      'null',
      undefined,
      '',
      [],
      {},
      ['a', 'b'],
      ['a,b'],
      ['b', 'a'],
      new Date(1),
      new Date(2),
      new Set([1]),
      new Map([[1, 1]]),
      new Map([[1, 2]]),
      Uint8Array.of(1),
      Int8Array.of(1),
      2n,
      [null],
      new Set([2]),
      Symbol.for('s'),
      Symbol.for('t'),
      's',
      new Spy(),
      new Spy(),
      () => {},
      () => {},
      symbol,
      Symbol('s'),
      { [symbol]: 1 },
      { [symbol]: 2 },
    ];
    for (const schema of [undefined, z.object({ field: z.unknown() })]) {
      const { make } = cached({}, { schema });
      expect(new Set(values.map((field) => make({ field }))).size).toBe(values.length);
    }
  });

  test('tells optional and extra fields apart, in any order', () => {
    const { make } = cached(
      {},
      { schema: z.looseObject({ a: z.number().optional(), b: z.number().optional() }) },
    );
    expect(
      new Set([{}, { a: 1 }, { b: 1 }, { a: 1, b: 1 }, { a: 1, c: 1 }, { a: 1, b: 1, c: 1 }].map(make)).size,
    ).toBe(6);
    expect(make({ c: 1, d: 2 })).toBe(make({ d: 2, c: 1 }));
  });

  test("goes by identity for the caller's own objects that a schema lets through", () => {
    const { make } = cached({}, { schema: z.object({ owner: z.instanceof(Spy) }) });
    const [a, b] = [new Spy(), new Spy()];
    expect(new Set([a, b, a, b].map((owner) => make({ owner }))).size).toBe(2);
  });

  test('ignores the order in which a schema gives its fields', () => {
    const schema = z
      .object({ a: z.number(), b: z.number(), flip: z.boolean().optional() })
      .overwrite(({ a, b, flip }) => (flip ? { flip: false, b, a } : { a, b, flip: false }));
    const { make } = cached({}, { schema });
    expect(make({ a: 1, b: 2, flip: true })).toBe(make({ a: 1, b: 2 }));
    expect(make({ a: 2, b: 1, flip: true })).not.toBe(make({ a: 1, b: 2 }));
  });

  test('is what "key" says of the validated params', () => {
    const { make } = cached(
      { key: ({ id }) => id },
      { schema: z.object({ id: z.coerce.number(), note: z.string() }) },
    );
    expect(make({ id: '1', note: 'a' })).toBe(make({ id: 1, note: 'b' }));
    expect(make({ id: 2, note: 'a' }).args).toEqual([{ id: 2, note: 'a' }]);
  });

  test('wraps what "key" throws', () => {
    const { make } = cached({ key: (n) => n || throwing()() });
    for (let round = 0; round < 2; round++, make(1))
      expect(thrown(() => make(0))).toMatchObject({ code: 'CONSTRUCTION_FAILED', path: ['it'] });
  });

  test('asks for "key" where the schema makes an object that goes by identity', () => {
    const schema = z.object({
      url: z
        .string()
        .transform((text) => new URL(text))
        .optional(),
    });
    const params = { url: 'https://example.com' };
    const { make, cache } = cached({}, { schema });
    expect(shown(thrown(() => make(params)))).toMatchInlineSnapshot(`
      "INVALID_DEFINITION: the schema of flyweight "it" makes a new object each time, so no two params are equal.
      Give flyweight() a "key" function."
    `);
    make({});
    expect(thrown(() => make(params)).code).toBe('INVALID_DEFINITION');
    expect(cache.size).toBe(1);
    const keyed = cached({ key: ({ url }) => url.href }, { schema }).make;
    expect(keyed(params)).toBe(keyed(params));
  });
});

describe('the cache', () => {
  test('counts its size, hits and misses', () => {
    const { make, cache } = cached();
    expect(cache).toMatchObject({ size: 0, hits: 0, misses: 0 });
    [1, 2, 1, 1, 3].forEach((n) => make(n));
    expect(cache).toMatchObject({ size: 3, hits: 2, misses: 3 });
  });

  test('evicts the least recently used past max', () => {
    const { make, cache } = cached({ max: 3 });
    const first = [1, 2, 3].map((n) => make(n));
    [2, 1, 1, 4].forEach((n) => make(n));
    expect(cache.size).toBe(3);
    expect([1, 2, 3].map((n) => make(n) === first[n - 1])).toEqual([true, true, false]);
    expect(cache.delete(4)).toBe(false);
  });

  test('evicts nothing for a construction that fails', () => {
    const { make, cache } = cached({ max: 1 }, { init: ({ args }) => args[0] || throwing()() });
    const kept = make(1);
    thrown(() => make(0));
    expect(make(1)).toBe(kept);
    expect(cache.size).toBe(1);
  });

  test('deletes by params, validated first, and clears', () => {
    const { make, cache } = cached({}, { schema: z.coerce.number() });
    const [one, two] = [make(1), make(2)];
    expect([cache.delete('1'), cache.delete('1'), cache.size]).toEqual([true, false, 1]);
    expect(thrown(() => cache.delete('x')).code).toBe('INVALID_PARAMS');
    expect([make(1) === one, make(2) === two]).toEqual([false, true]);
    cache.clear();
    expect(cache.size).toBe(0);
    expect(make(2)).not.toBe(two);
  });

  test('is bounded in each scope apart, if scoped', () => {
    const container = createContainer({
      it: provide(Spy, { lifetime: flyweight({ scoped: true, max: 1 }) }),
    });
    const [a, b] = [container.createScope(), container.createScope()];
    const kept = a.resolve('it', 1);
    b.resolve('it', 2);
    expect(a.resolve('it', 1)).toBe(kept);
    a.resolve('it', 2);
    expect(a.resolve('it', 1)).not.toBe(kept);
    expect(thrown(() => container.resolve('it', 1)).code).toBe('SCOPE_REQUIRED');
  });
});

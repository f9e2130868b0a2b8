// Params that a schema makes of a few primitives are looked up field by field.
import { createContainer, flyweight, provide } from 'classwright';
import { describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { Spy } from '../support/classes.js';
import { survivors } from '../support/timing.js';

function cached(schema) {
  const container = createContainer({ a: provide(Spy, { schema, lifetime: flyweight() }) });
  return { make: container.resolver('a'), cache: container.cache('a') };
}

describe('a flyweight whose schema', () => {
  test('has no fields is one instance', () => {
    const { make, cache } = cached(z.object({}));
    expect(make({ stripped: 1 })).toBeInstanceOf(Spy);
    expect(make({ stripped: 2 })).toBe(make());
    expect(cache.size).toBe(1);
  });

  test('has an optional field tells absent from undefined', () => {
    const { make } = cached(z.object({ id: z.number().optional() }));
    expect([make({}).args, make({ id: undefined }).args]).toStrictEqual([[{}], [{ id: undefined }]]);
  });

  test('gives only plain data runs it once for each resolve', () => {
    const check = vi.fn(() => true);
    const { make } = cached(z.object({ ids: z.array(z.number()).refine(check) }));
    for (const id of [1, 1, 2]) make({ ids: [id] });
    expect(check).toHaveBeenCalledTimes(3);
  });
});

describe('a cache by fields', () => {
  const Point = z.object({ x: z.unknown(), y: z.unknown(), z: z.unknown() });
  const points = ['111', '112', '121', '211'].map(([x, y, z]) => ({ x, y, z }));

  test.each(points)('deletes one instance, and keeps those that share its first fields (%#)', (gone) => {
    const { make, cache } = cached(Point);
    const before = points.map((point) => make(point));
    expect([cache.delete(gone), cache.delete(gone)]).toEqual([true, false]);
    expect(points.map((point, index) => make(point) === before[index])).toEqual(
      points.map((point) => point !== gone),
    );
  });

  test('is cleared whole, with the instances whose params hold an object', () => {
    const { make, cache } = cached(Point);
    const all = [...points, { x: [], y: 1, z: 1 }];
    const before = all.map((point) => make(point));
    cache.clear();
    expect(cache.size).toBe(0);
    all.forEach((point, index) => expect(make(point)).not.toBe(before[index]));
  });

  test('keeps nothing of the params that it has deleted', async () => {
    const { make, cache } = cached(Point);
    const use = (x) => {
      make({ x, y: 1, z: 1 });
      cache.delete({ x, y: 1, z: 1 });
      return new WeakRef(x);
    };
    expect(await survivors([use(Symbol())])).toBe(0);
    expect(cache.misses).toBe(1);
  });
});

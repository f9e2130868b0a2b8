import { isDeepStrictEqual } from 'node:util';
import { createContainer, flyweight, provide } from 'classwright';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { settings, timeout } from './support/settings.js';

class Shade {
  constructor(readonly params: unknown) {}
}

class Point {
  x = 1;
}

/** Alike in all but identity. */
const opaque = [
  new Point(),
  new Point(),
  () => 1,
  () => 1,
  Symbol('a'),
  Symbol('a'),
  Symbol.for('a'),
  /a/,
  /a/,
];

/** Few enough that equal values meet, and chosen to collide if a key were naively joined text. */
const texts = [
  '',
  'a',
  'b',
  'a,b',
  '1',
  '1,',
  '1n',
  '1"a',
  '"',
  ')',
  'null',
  'undefined',
  'NaN',
  'true',
  '#1,',
];
const atoms = [
  undefined,
  null,
  true,
  false,
  0,
  -0,
  1,
  11,
  -1,
  0.1,
  NaN,
  Infinity,
  0n,
  1n,
  ...texts,
  ...opaque,
];
const names = fc.constantFrom<PropertyKey>(
  ...texts,
  '__proto__',
  'constructor',
  'length',
  ...opaque.filter((one) => typeof one === 'symbol'),
);
const numbers = fc.array(fc.constantFrom(0, 1, 11), { maxLength: 3 });

const { params } = fc.letrec<{ params: unknown }>((tie) => {
  const few = <T>(item: fc.Arbitrary<T>) => fc.array(item, { maxLength: 3 });
  return {
    params: fc.oneof(
      { maxDepth: 3, depthSize: 'medium' },
      fc.constantFrom(...atoms),
      fc.constantFrom(0, 1, NaN).map((time) => new Date(time)),
      fc
        .tuple(fc.constantFrom<any>(Uint8Array, Int8Array, Float64Array), numbers)
        .map(([Type, items]) => Type.from(items)),
      few(tie('params')),
      few(fc.tuple(names, tie('params'))).map(Object.fromEntries),
      few(tie('params')).map((items) => new Set(items)),
      few(fc.tuple(tie('params'), tie('params'))).map((entries) => new Map(entries)),
    ),
  };
});

/** The containers that params are made of: how to take each apart, and to put one together. */
const forms = {
  list: { ordered: true, parts: (list: unknown[]) => list, of: (parts: any[]) => parts },
  set: { ordered: false, parts: (set: Set<unknown>) => [...set], of: (parts: any[]) => new Set(parts) },
  map: {
    ordered: false,
    parts: (map: Map<unknown, unknown>) => [...map],
    of: (parts: any[]) => new Map(parts),
  },
  object: {
    ordered: false,
    parts: (object: any) => Reflect.ownKeys(object).map((name) => [name, object[name]]),
    of: (parts: any[]) => Object.fromEntries(parts),
  },
};

function formOf(
  value: any,
): { ordered: boolean; parts(value: any): any[]; of(parts: any[]): any } | undefined {
  if (Array.isArray(value)) return forms.list;
  if (value instanceof Set) return forms.set;
  if (value instanceof Map) return forms.map;
  return value && Object.getPrototypeOf(value) === Object.prototype ? forms.object : undefined;
}

/** Equality as the manual states it, by comparing and not by making keys. */
function equal(a: any, b: any): boolean {
  if (a === b || Object.is(a, b)) return true;
  if (a instanceof Date && b instanceof Date) return Object.is(a.getTime(), b.getTime());
  if (ArrayBuffer.isView(a)) return isDeepStrictEqual(a, b);
  const form = formOf(a);
  if (!form || form !== formOf(b)) return false;
  const unmatched = [...form.parts(b)];
  for (const part of form.parts(a)) {
    const at = unmatched.findIndex((other) => equal(part, other));
    if (at < 0 || (form.ordered && at > 0)) return false;
    unmatched.splice(at, 1);
  }
  return !unmatched.length;
}

/** An equal value that shares no container with the original, and has all that is unordered reversed. */
function twin(value: any): unknown {
  if (value === 0) return -value;
  if (value instanceof Date || ArrayBuffer.isView(value)) return structuredClone(value);
  const form = formOf(value);
  if (!form) return value;
  const parts = form.parts(value).map(twin);
  return form.of(form.ordered ? parts : parts.reverse());
}

/** Values one small change away: the pairs that a faulty key would confuse. */
function* neighbours(value: any): Generator<unknown> {
  yield* [[value], new Set([value])];
  const form = formOf(value);
  if (!form)
    return yield* [String(value), ...(ArrayBuffer.isView(value) ? [Array.from(value as Uint8Array)] : atoms)];
  const parts = form.parts(value);
  const paired = form === forms.map || form === forms.object;
  yield* [parts, parts.flat(), new Set(parts), form.of(parts.toReversed()), form.of(parts.slice(1))];
  yield form.of([...parts, paired ? ['extra', undefined] : undefined]);
  if (paired) yield* [new Map(parts), form.of(parts.map(([name], at) => [name, parts.at(at - 1)[1]]))];
  for (const [at, part] of parts.entries()) {
    for (const near of neighbours(paired ? part[1] : part))
      yield form.of(parts.with(at, paired ? [part[0], near] : near));
  }
}

/** Whether two values share an instance: as the params themselves, and as a field that a schema lets through. */
function sharing(compile = false) {
  const schema = z.object({ tone: z.unknown() });
  const container: any = createContainer(
    {
      bare: provide(Shade, { lifetime: flyweight() }),
      checked: provide(Shade, { lifetime: flyweight(), schema }),
    },
    { compile },
  );
  return (a: unknown, b: unknown) => {
    const bare = container.resolve('bare', a) === container.resolve('bare', b);
    const checked = container.resolve('checked', { tone: a }) === container.resolve('checked', { tone: b });
    return bare === checked ? bare : 'the two disagree';
  };
}

test('params that are written differently but equal give one instance', { timeout }, () => {
  fc.assert(
    fc.property(params, fc.boolean(), (value, compile) => sharing(compile)(value, twin(value)) === true),
    settings(300),
  );
});

test('two params give one instance exactly when they are equal', { timeout }, () => {
  const pairs = { equal: 0, different: 0 };
  fc.assert(
    fc.property(params, params, (value, unrelated) => {
      const share = sharing();
      for (const other of [unrelated, ...neighbours(value)]) {
        const expected = equal(value, other);
        pairs[expected ? 'equal' : 'different']++;
        if (share(value, other) !== expected)
          expect.fail(`${fc.stringify(other)} should ${expected ? '' : 'not '}match`);
      }
    }),
    settings(150),
  );
  expect(Math.min(pairs.equal, pairs.different)).toBeGreaterThan(0);
});

test.each([
  [{ a: 1, b: 2 }, { b: 2, a: 1 }, true],
  [{ a: 0 }, { a: -0 }, true],
  [{ a: NaN }, { a: NaN }, true],
  [{ a: undefined }, {}, false],
  [{ a: 1 }, { a: '1' }, false],
  [{ a: 1 }, { a: 1n }, false],
  [['a', 'b'], ['a,b'], false],
  [[1, 1], [11], false],
  [[[1], 1], [[1, 1]], false],
])('%o and %o share an instance: %s', (a, b, expected) => {
  expect(sharing()(a, b)).toBe(expected);
});

test('the fields that a schema gives count one by one, present or absent', { timeout }, () => {
  const field = fc.constantFrom(undefined, 1, 11, '1', '', '1,');
  const fields = fc.record({ a: field, b: field, extra: field }, { requiredKeys: [], noNullPrototype: true });
  const shape = { a: z.unknown().optional(), b: z.unknown().optional() };
  const schemas = fc.constantFrom<z.ZodType>(z.object(shape), z.looseObject(shape));
  const property = fc.property(schemas, fc.array(fields, { minLength: 10 }), (schema, all) => {
    const container = createContainer({ shade: provide(Shade, { lifetime: flyweight(), schema }) });
    const seen = all.map((one) => ({ parsed: schema.parse(one), shade: container.resolve('shade', one) }));
    return seen.every((a) => seen.every((b) => (a.shade === b.shade) === equal(a.parsed, b.parsed)));
  });
  fc.assert(property, settings(100));
});

test('changing params after a resolve does not move the instance in the cache', () => {
  const container = createContainer({ shade: provide(Shade, { lifetime: flyweight() }) });
  const params = { tones: [1] };
  const first = container.resolve('shade', params);
  params.tones.push(2);
  expect(container.resolve('shade', params)).not.toBe(first);
  expect(container.resolve('shade', { tones: [1] })).toBe(first);
});

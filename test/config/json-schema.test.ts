import { Ajv } from 'ajv';
import { scope, type } from 'arktype';
import { createContainer, definePlugin, flyweight, nested, provide, ref, select, value } from 'classwright';
import { toJsonSchema } from 'classwright/config';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { z as olderZod } from 'zod-4.3';

class Thing {
  constructor(...args: unknown[]) {
    Object.assign(this, args);
  }

  static fromText(text: string) {
    return new this(text);
  }
}

const thing = (schema: any, options: any = {}) => provide(Thing, { schema, ...options });
const triangle = thing(z.object({ base: z.number(), height: z.number().default(1) }));
const square = thing(z.strictObject({ length: z.number().positive() }));
const shape = select({ by: 'sides', cases: { 3: triangle, 4: square } });

function validatorFor(container: any, key: any) {
  const schema = JSON.parse(JSON.stringify(toJsonSchema(container, key)));
  return new Ajv({ strictTypes: true, allowUnionTypes: true, strictTuples: false }).compile(schema);
}

/** Holds the schema and the container itself to the same verdicts. */
function expectVerdicts(registry: any, good: unknown[], bad: unknown[], plugins: any[] = []) {
  const container: any = createContainer(registry, { plugins });
  const accepts = validatorFor(container, 'it');
  const verdicts = (params: unknown) => [params, accepts(params), !container.validate('it', params).length];
  expect(good.map(verdicts)).toEqual(good.map((params) => [params, true, true]));
  expect(bad.map(verdicts)).toEqual(bad.map((params) => [params, false, false]));
}

describe('paramsFrom', () => {
  const sources = { two: value(2), tile: value({ sides: 4, length: 2 }) };

  test('a record makes its own fields optional', () => {
    const it = thing(z.object({ a: z.number(), b: z.number() }), { paramsFrom: { a: 'two' } });
    expectVerdicts({ ...sources, it }, [{ b: 1 }, { a: 1, b: 1 }], [{ a: 1 }, { a: 'x', b: 1 }]);
  });

  test("a whole source makes every field optional, the selector's too", () => {
    const it = ref('shape', { paramsFrom: 'tile' } as any);
    expectVerdicts({ ...sources, shape, it }, [{}, { sides: 3 }], [{ sides: 5 }, { sides: 4, length: -1 }]);
  });
});

test('a keyed nested field is a record of params', () => {
  const it = thing(z.object({ parts: z.unknown() }), { deps: [nested('parts', 'square', { keyed: true })] });
  expectVerdicts(
    { square, it },
    [{ parts: { a: { length: 1 } } }],
    [{ parts: { length: 1 } }, { parts: [] }],
  );
});

describe('an entry', () => {
  test('takes the input of its schema, with defaults optional and descriptions kept', () => {
    const schema = z.object({
      at: z.string().describe('When.').transform(Date.parse),
      n: z.number().default(1),
    });
    expect(toJsonSchema(createContainer({ it: thing(schema) }), 'it')).toEqual({
      $schema: 'http://json-schema.org/draft-07/schema#',
      type: 'object',
      properties: { at: { type: 'string', description: 'When.' }, n: { type: 'number', default: 1 } },
      required: ['at'],
    });
  });

  test('with no schema takes anything', () => expectVerdicts({ it: Thing }, [1, 'a', { a: 1 }], []));

  test('makes bound params optional, and never shows them', () => {
    const registry = { it: ref('triangle', { params: { base: 987 } }), triangle };
    expectVerdicts(registry, [{}, { base: 2 }], [{ base: 'wide' }]);
    expect(JSON.stringify(toJsonSchema(createContainer(registry), 'it'))).not.toContain('987');
  });

  test('that is a singleton or a value takes none', () => {
    const singleton = thing(z.object({ a: z.number() }), { lifetime: 'singleton', params: { a: 1 } });
    expectVerdicts({ it: singleton }, [{}], [{ a: 2 }]);
    expectVerdicts({ it: value(1) }, [{}], [{ a: 2 }]);
  });

  test('is seen through a wrap', () => {
    const plugin = definePlugin({ name: 'wraps', wrap: { it: (inner: unknown) => inner } });
    expectVerdicts({ it: square }, [{ length: 1 }], [{ length: 0 }], [plugin]);
  });

  test.each([{}, { convert: (text: string) => ({ n: text.length }) }])(
    'has named constructors',
    (options) => {
      const constructors = { fromText: { schema: z.string().min(2), ...options } };
      const main = thing(z.object({ n: z.number() }), { constructors, lifetime: flyweight() });
      expectVerdicts({ it: ref('main.fromText'), main }, ['ab'], ['a', { n: 1 }]);
    },
  );

  test('may be named by its class, and an unknown key gets a suggestion', () => {
    const container: any = createContainer({ square });
    expect(toJsonSchema(container, Thing)).toEqual(toJsonSchema(container, 'square'));
    expect(() => toJsonSchema(container, 'sqare')).toThrow(
      '"sqare" is not registered. Did you mean "square"?',
    );
    expect(() => toJsonSchema({} as any, 'square')).toThrow(
      'toJsonSchema() takes a container, not an object.',
    );
  });

  test('may have a schema from another library', () => {
    const validate = (value: unknown) =>
      typeof value === 'number' ? { value } : { issues: [{ message: 'no' }] };
    const jsonSchema = { input: () => ({ type: 'number' }) };
    expectVerdicts({ it: thing({ '~standard': { validate, jsonSchema } }) }, [1], ['1']);
    expectVerdicts({ it: thing({ '~standard': { validate } }) }, [1], []);
  });
});

describe('a selector', () => {
  test("holds each case to its own params, a plugin's too", () => {
    const plugin = definePlugin({
      name: 'five',
      cases: { it: { 5: thing(z.object({ radius: z.number() })) } },
    });
    expectVerdicts(
      { it: shape },
      [
        { sides: 3, base: 1 },
        { sides: '4', length: 1 },
        { sides: 5, radius: 1 },
      ],
      [{ sides: 3, length: 1 }, { sides: 4, length: 1, base: 1 }, { sides: 6 }, { base: 1 }, 3],
      [plugin],
    );
  });

  test('knows its default, its fallback and the short form', () => {
    const cases = { fly: Thing, walk: square, rest: provide(Thing, { lifetime: 'singleton' }) };
    expectVerdicts(
      { it: select({ cases, default: 'walk', fallback: triangle }) },
      ['fly', 'rest', { type: 'rest' }, { length: 1 }, { type: 'swim', base: 1 }],
      ['walk', 'swim', { base: 1 }, { type: 'walk', base: 1 }, { type: 'rest', base: 1 }],
    );
  });

  test('may have its field bound, or declared by a case', () => {
    const declared = thing(z.strictObject({ sides: z.literal(5) }));
    const shapes = select({ by: 'sides', cases: { 3: triangle, 5: declared } });
    expectVerdicts(
      { it: ref('shapes', { params: { sides: 3 } }), shapes },
      [{ base: 1 }, { sides: 5 }],
      [{}, { sides: '5' }],
    );
  });

  test('may choose another selector, a union, or by a function', () => {
    const either = thing(z.union([z.strictObject({ a: z.number() }), z.strictObject({ b: z.number() })]));
    const computed = select({ by: () => 'only', cases: { only: triangle } });
    expectVerdicts(
      { it: select({ cases: { shape, computed } }) },
      [
        { type: 'shape', sides: 4, length: 1 },
        { type: 'computed', base: 1, more: 1 },
      ],
      [{ type: 'shape', length: 1 }, { type: 'computed' }],
    );
    const accepts = validatorFor(createContainer({ it: select({ cases: { either } }) }), 'it');
    expect([{ a: 1 }, { b: 1 }, {}].map((rest) => accepts({ type: 'either', ...rest }))).toEqual([
      true,
      true,
      false,
    ]);
  });

  test('agrees with the container on random params', () => {
    const container: any = createContainer({ shape });
    const accepts = validatorFor(container, 'shape');
    const field = fc.constantFrom(0, 2, '2', null);
    const sides = fc.constantFrom(3, 4, '3', 5, null);
    const params = fc.record({ sides, base: field, height: field, length: field }, { requiredKeys: [] });
    fc.assert(
      fc.property(params, (given) => accepts(given) === !container.validate('shape', given).length),
      { seed: 4, numRuns: 1000 },
    );
  });

  test('whose ways double at each layer is refused, not followed for ever', () => {
    const registry: any = { layer40: Thing };
    for (let index = 0; index < 40; index++) {
      const next = () => ref(`layer${index + 1}`);
      registry[`layer${index}`] = select({ by: `f${index}`, cases: { a: next(), b: next() } });
    }
    const container: any = createContainer(registry);
    expect(() => toJsonSchema(container, 'layer0')).toThrow(
      expect.objectContaining({ code: 'LIMIT_EXCEEDED' }),
    );
  });
});

describe("a part that the schema's library can't convert", () => {
  const refuse = () => {
    throw new Error('no');
  };
  const verdicts = (schema: unknown) => {
    const accepts = validatorFor(createContainer({ it: thing(schema) }), 'it');
    return [{ odd: 1, size: 1 }, { odd: 1, size: 'big' }, { odd: 1 }].map((params) => accepts(params));
  };

  describe.each<[string, any]>([
    ['this zod', z],
    ['zod 4.3', olderZod],
  ])('in %s', (_, zod) => {
    test.each([
      ['a bigint default', zod.bigint().default(1n)],
      ['a bigint prefault in a lazy part', zod.lazy(() => zod.bigint().prefault(1n))],
      ['a default that throws', zod.number().default(refuse)],
      ['a function for a default', zod.any().default(() => refuse)],
      ['a catch that reads its input', zod.number().catch(({ value }) => value.length)],
      ['a bigint for a catch', zod.bigint().catch(1n)],
      [
        'bigints for a bound and an example',
        zod
          .bigint()
          .min(1n)
          .meta({ examples: [1n] }),
      ],
      ['one id twice', zod.union([zod.number().meta({ id: 'twice' }), zod.string().meta({ id: 'twice' })])],
    ])('%s leaves the rest in force', (_, odd) => {
      expect(verdicts(zod.object({ odd, size: zod.number() }))).toEqual([true, false, false]);
    });
  });

  test("leaves the user's schema as it was", () => {
    const odd = olderZod.bigint().default(1n);
    verdicts(olderZod.object({ odd }));
    expect(() => olderZod.toJSONSchema(odd, { unrepresentable: 'any' })).toThrow('BigInt');
  });

  test("arktype's Date accepts anything, even where arktype would throw", () => {
    const throwing = scope({}, { toJsonSchema: { fallback: refuse } });
    for (const schema of [
      type({ odd: 'Date', size: 'number' }),
      throwing.type({ odd: 'Date', size: 'number' }),
    ])
      expect(verdicts(schema)).toEqual([true, false, false]);
  });

  test('a schema that converts to nothing at all accepts anything', () => {
    const validate = (value: unknown) => ({ value });
    const Tree = (T: z.ZodType): z.ZodType =>
      z.object({
        T,
        get children() {
          return z.array(Tree(T));
        },
      });
    for (const schema of [{ '~standard': { validate, jsonSchema: { input: refuse } } }, Tree(z.number())])
      expect(verdicts(schema)).toEqual([true, true, true]);
  });
});

describe('recursion', () => {
  test('nested params are checked all the way down', () => {
    const group = thing(z.object({ children: z.array(z.unknown()) }), { deps: [nested('children', 'it')] });
    const tree = (leaf: object) => ({ type: 'group', children: [{ type: 'group', children: [leaf] }] });
    expectVerdicts(
      { it: select({ cases: { group, square } }) },
      [tree({ type: 'square', length: 1 })],
      [tree({ type: 'square', length: -1 }), tree({ type: 'circle' })],
    );
  });

  test("two cases' recursive schemas each keep their own pointers", () => {
    const list = (item: z.ZodType) => {
      const List: z.ZodType = z.object({ item, next: z.lazy(() => List).optional() });
      return thing(List);
    };
    expectVerdicts(
      {
        it: select({ cases: { numbers: list(z.number()), words: list(z.string().meta({ id: 'a/word' })) } }),
      },
      [
        { type: 'numbers', item: 1, next: { item: 2 } },
        { type: 'words', item: 'a', next: { item: 'b' } },
      ],
      [
        { type: 'numbers', item: 1, next: { item: 'b' } },
        { type: 'words', item: 'a', next: { item: 2 } },
      ],
    );
  });
});

import { createContainer, factory, flyweight, provide, ref, select, value } from 'classwright';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { journal, Logger, Shape, shape, Spy, Square, throwing, Triangle } from '../support/classes.js';
import { problem, shown, thrown } from '../support/errors.js';

const chooser = (options) => createContainer({ rule: select(options) }).resolver('rule');
const cases = { fly: value('flying'), swim: value('swimming') };

describe('choosing a case', () => {
  test('goes by a field, and builds with the rest', () => {
    const make = createContainer({ shape: shape() }).resolver('shape');
    for (let round = 0; round < 2; round++) {
      expect(make({ sides: 3, base: 2, height: 12 })).toStrictEqual(new Triangle({ base: 2, height: 12 }));
      expect(make({ sides: 4, length: 2 })).toStrictEqual(new Square({ length: 2 }));
      expect(make({ sides: '4', length: 3 }).area).toBe(9);
      expect(thrown(() => make({ sides: 4 }))).toMatchObject({ code: 'INVALID_PARAMS', path: ['shape'] });
      expect(thrown(() => make({ sides: 5 })).code).toBe('UNKNOWN_CASE');
      expect(thrown(() => make(null)).code).toBe('UNKNOWN_CASE');
    }
  });

  test('goes by "type" unless told otherwise, and a bare name is short for the field', () => {
    const rule = chooser({ cases: { ...cases, walk: Spy, 0: value('zero'), false: value('no') } });
    expect([{ type: 'fly' }, 'swim', 0, false].map(rule)).toEqual(['flying', 'swimming', 'zero', 'no']);
    expect(rule('walk').args).toEqual([{ type: 'walk' }]);
  });

  test('a bare name goes over bound params as the field would', () => {
    const container = createContainer({
      rule: select({ cases: { walk: Spy } }),
      slow: ref('rule', { params: { speed: 1 } }),
      stroll: ref('slow', { params: 'walk' }),
    });
    expect(container.resolve('slow', 'walk').args).toEqual([{ type: 'walk', speed: 1 }]);
    expect(container.resolve('stroll').args).toEqual([{ type: 'walk', speed: 1 }]);
  });

  test('may go by a function of the params', () => {
    const rule = chooser({ by: (params) => (params.wings ? 'fly' : params.other), cases, default: 'swim' });
    expect([{ wings: 2 }, {}, undefined].map(rule)).toEqual(['flying', 'swimming', 'swimming']);
    expect(thrown(() => rule({ other: 'dig' })).code).toBe('UNKNOWN_CASE');
    expect(thrown(() => chooser({ by: throwing(), cases })({})).code).toBe('CONSTRUCTION_FAILED');
  });

  test('asks a function again each time', () => {
    let current = 'fly';
    const container = createContainer({
      rule: select({ by: () => current, cases }),
      user: provide(Spy, { deps: ['rule'] }),
    });
    expect(container.resolve('user').args).toEqual(['flying']);
    current = 'swim';
    expect(container.resolve('user').args).toEqual(['swimming']);
  });

  test('never turns a list or an object into a name', () => {
    for (const type of [['fly'], { toString: () => 'fly' }, Object.create(null)]) {
      expect(thrown(() => chooser({ cases })({ type })).code).toBe('UNKNOWN_CASE');
    }
  });

  test('takes the default for an absent field only', () => {
    const rule = chooser({ cases, default: 'swim' });
    expect([undefined, {}, { type: undefined }].map(rule)).toEqual(['swimming', 'swimming', 'swimming']);
    for (const type of ['dig', null, '']) expect(thrown(() => rule({ type })).code).toBe('UNKNOWN_CASE');
  });

  test('gives the default to a schema that declares the field', () => {
    const rule = chooser({
      default: 'a',
      cases: { a: provide(Spy, { schema: z.object({ type: z.literal('a') }) }) },
    });
    expect(rule().args).toEqual([{ type: 'a' }]);
  });

  test('takes the fallback for values that no case has', () => {
    const rule = chooser({ cases, fallback: Spy });
    expect([rule('dig').args, rule({ type: 'dig' }).args, rule('fly')]).toEqual([
      [{ type: 'dig' }],
      [{ type: 'dig' }],
      'flying',
    ]);
  });

  test.each(['scoped', 'singleton'])("never gives a %s fallback another caller's value", (lifetime) => {
    const container = createContainer({ rule: select({ cases, fallback: provide(Spy, { lifetime }) }) });
    container.validate('rule', 'ann');
    if (lifetime === 'scoped') container.createScope().resolve('rule', 'ann');
    expect(JSON.stringify(container.createScope().resolve('rule', 'bob'))).not.toContain('ann');
  });

  test('lists the cases where it fails', () => {
    const rule = chooser({ cases });
    const error = thrown(() => rule('swin'));
    expect(shown(error)).toMatchInlineSnapshot(
      `"UNKNOWN_CASE: "rule" has no case "swin". Did you mean "swim"? The cases are "fly", "swim"."`,
    );
    expect(error).toMatchObject({ path: ['rule'], issues: [{ path: 'type' }] });
    expect(shown(thrown(rule))).toMatchInlineSnapshot(
      `"UNKNOWN_CASE: "rule" needs the field "type" to name a case. The cases are "fly", "swim"."`,
    );
    expect(shown(thrown(() => chooser({ by: () => undefined, cases: {} })({})))).toMatchInlineSnapshot(
      `"UNKNOWN_CASE: "rule" needs its "by" function to name a case. It has no cases."`,
    );
  });

  test('is checked at creation where params are bound, or where nothing can give any', () => {
    const rule = select({ cases });
    expect(problem({ rule, mine: ref('rule', { params: 'dig' }) }).code).toBe('UNKNOWN_CASE');
    expect(problem({ rule, user: provide(Spy, { deps: ['rule'] }) })).toMatchObject({
      code: 'UNKNOWN_CASE',
      path: ['user', 'rule'],
    });
    expect(shown(problem({ rule: select({ cases, default: 'swin' }) }))).toBe(
      'INVALID_DEFINITION: "rule" has "swin" for "default", which is not a case. Did you mean "swim"?',
    );
  });
});

describe('a case', () => {
  test('is any definition, even another selector', () => {
    const container = createContainer({
      logger: Logger,
      any: select({ cases: { ref: ref('logger'), factory: factory(() => 'made'), shape: shape() } }),
    });
    expect(container.resolve('any', 'ref')).toBeInstanceOf(Logger);
    expect(container.resolve('any', 'factory')).toBe('made');
    expect(container.resolve('any', { type: 'shape', sides: 4, length: 2 }).area).toBe(4);
  });

  test('keeps its own lifetime, and the field alone gets it', () => {
    const lifetimes = { one: 'singleton', each: 'scoped', shared: flyweight(), fresh: 'transient' };
    const container = createContainer({
      any: select({
        cases: Object.fromEntries(
          Object.entries(lifetimes).map(([name, lifetime]) => [name, provide(Spy, { lifetime })]),
        ),
      }),
    });
    const [a, b] = [container.createScope(), container.createScope()];
    const distinct = (type) =>
      new Set([a.resolve('any', type), a.resolve('any', { type }), b.resolve('any', type)]).size;
    expect(Object.keys(lifetimes).map(distinct)).toEqual([1, 2, 1, 3]);
    expect(thrown(() => a.resolve('any', { type: 'one', size: 1 })).code).toBe('INVALID_PARAMS');
    expect(thrown(() => container.resolve('any', 'each')).code).toBe('SCOPE_REQUIRED');
  });

  test('that nothing chooses is never built, and its params are never demanded', async () => {
    const { entry, built } = journal();
    const container = createContainer({
      storage: select({
        params: { type: 'disk', folder: '/data' },
        cases: {
          disk: entry('disk', 'singleton', [], { schema: z.object({ folder: z.string() }) }),
          s3: entry('s3', 'singleton', [], { schema: z.object({ secret: z.string() }) }),
        },
      }),
      uploads: provide(Spy, { deps: ['storage'], lifetime: 'singleton' }),
    });
    await container.start();
    expect(container.resolve('storage', 'disk').args).toEqual([{ folder: '/data' }]);
    for (let round = 0; round < 2; round++)
      expect(thrown(() => container.resolve('storage', 's3')).issues).toMatchObject([{ path: 'secret' }]);
    expect(built).toEqual(['disk']);
  });

  test('that is a singleton is not given params bound for another case', () => {
    const one = provide(Spy, { lifetime: 'singleton', schema: z.looseObject({}) });
    const rule = chooser({ params: { type: 'a', secret: 1 }, cases: { a: one, b: one } });
    expect([rule('b').args, rule().args]).toEqual([[{ type: 'b' }], [{ type: 'a', secret: 1 }]]);
  });

  const n = z.number();
  describe.each([
    ['leaves the field out', z.object({ n }), { n: 1 }],
    ['is strict and leaves it out', z.strictObject({ n }), { n: 1 }],
    ['declares it', z.object({ type: z.literal('a'), n }), { type: 'a', n: 1 }],
    ['is strict and declares it', z.strictObject({ type: z.literal('a'), n }), { type: 'a', n: 1 }],
    ['is strict and transformed', z.strictObject({ n }).transform(({ n }) => n), 1],
    ['is a union of strict objects', z.union([z.strictObject({ m: n }), z.strictObject({ n })]), { n: 1 }],
    ['takes any number', z.object({}).catchall(n), { n: 1 }],
  ])('whose schema %s', (_, schema, expected) => {
    const params = Object.freeze({ type: 'a', n: 1 });

    test('takes params from resolve', () => {
      const rule = chooser({ cases: { a: provide(Spy, { schema }) } });
      expect([rule(params).args, rule(params).args]).toEqual([[expected], [expected]]);
    });

    test('takes bound params as a singleton', () => {
      expect(
        chooser({ params, cases: { a: provide(Spy, { schema, lifetime: 'singleton' }) } })().args,
      ).toEqual([expected]);
    });
  });

  test('with a strict schema still refuses other fields, and the field itself by another way', () => {
    const container = createContainer({
      strict: provide(Spy, { schema: z.strictObject({}) }),
      outer: select({ cases: { a: select({ by: 'sub', cases: { b: ref('strict') } }) } }),
    });
    expect(container.resolve('outer', { type: 'a', sub: 'b' }).args).toEqual([{}]);
    expect(container.validate('outer', { type: 'a', sub: 'b', x: 1 })).toEqual([
      { path: '', message: 'Unrecognized key: "x"' },
    ]);
    expect(container.validate('strict', { type: 'a' })).toHaveLength(1);
  });
});

describe('base', () => {
  const withCase = (odd) => ({ logger: Logger, shape: select({ base: Shape, cases: { 4: Square, odd } }) });

  test('refuses a class that does not extend it', () => {
    expect(shown(problem(withCase(Logger)))).toMatchInlineSnapshot(
      `"INVALID_DEFINITION: case "odd" of "shape" is Logger, which doesn't extend Shape, the base of "shape"."`,
    );
  });

  test.each([
    ['a ref', ref('logger')],
    ['a value', value({})],
    ['a selector', select({ cases: { deep: Logger } })],
    ['a fallback', select({ cases: {}, fallback: Logger })],
  ])('looks through %s', (_, odd) => {
    expect(problem(withCase(odd)).code).toBe('INVALID_DEFINITION');
  });

  test('refuses a value without showing it', () => {
    expect(problem(withCase(value('secret'))).message).toBe(
      `case "odd" of "shape" is a value, which doesn't extend Shape, the base of "shape".`,
    );
  });

  test('takes the base itself, an instance of it, and a factory', () => {
    for (const odd of [Shape, value(new Shape()), factory(() => new Shape())]) {
      expect(createContainer(withCase(odd)).resolve('shape', 'odd')).toBeInstanceOf(Shape);
    }
  });
});

describe("a singleton case's params", () => {
  const app = (own) =>
    createContainer({
      rule: select({ params: own, cases: { a: provide(Spy, { lifetime: 'singleton' }), b: Spy } }),
      other: ref('rule', { params: { type: 'b', size: 1 } }),
      larger: ref('rule', { params: { size: 9 } }),
    });

  test.each([
    [{ n: 2 }, { type: 'a', n: 2 }],
    [{ type: 'b', n: 2 }, { type: 'a' }],
  ])('are the same whichever way asks first (%j)', (own, expected) => {
    for (const keys of [
      ['rule', 'other'],
      ['other', 'rule'],
    ]) {
      const container = app(own);
      for (const key of keys) expect(container.resolve(key, 'a').args).toEqual([expected]);
    }
  });

  test('are not settled by validate', () => {
    const container = app(undefined);
    expect(container.validate('larger', 'a')).toEqual([]);
    expect(container.resolve('rule', 'a').args).toEqual([{ type: 'a' }]);
  });
});

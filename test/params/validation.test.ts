import { all, createContainer, flyweight, provide, ref, select } from 'classwright';
import { describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { journal, shape, Spy, throwing } from '../support/classes.js';
import { problem, shown, thrown } from '../support/errors.js';

/** What the constructor gets. The second resolve may take a quicker way than the first, so both must agree. */
function argsFor(options, params?) {
  const container = createContainer({ spy: provide(Spy, options) });
  const { args } = container.resolve('spy', params);
  expect(container.resolve('spy', params).args).toStrictEqual(args);
  return args;
}

const standard = (validate) => ({ '~standard': { version: 1, vendor: 'test', validate } });

describe('without a schema', () => {
  test.each([[{ a: 1 }], [[1]], [null], [0], [''], [false], [new Date(0)]])(
    '%j is passed on as given',
    (params) => {
      expect(argsFor({}, params)[0]).toBe(params);
    },
  );
});

describe('with a schema', () => {
  test("the constructor gets its output, and the caller's object is unchanged", () => {
    const schema = z.object({ size: z.string().transform(Number), unit: z.string().default('px') });
    const params = Object.freeze({ size: '2', extra: true });
    expect(argsFor({ schema, params: Object.freeze({ size: '1' }) }, params)).toEqual([
      { size: 2, unit: 'px' },
    ]);
  });

  const Sized = z.object({ size: z.number().default(1) });
  test.each([
    ['an object', Sized, [{ size: 1 }]],
    ['an optional object', Sized.optional(), [{ size: 1 }]],
    ['a transformed object', Sized.transform(({ size }) => size), [1]],
    ['a union of objects', z.union([z.object({ a: z.string() }), Sized]), [{ size: 1 }]],
    ['a record', z.record(z.string(), z.number()), [{}]],
    ['a default', z.string().default('x'), ['x']],
    ['an optional string', z.string().optional(), []],
  ])('omitted params suit %s', (_, schema, args) => {
    expect(argsFor({ schema })).toEqual(args);
  });

  test('omitted params are reported by field for an object, and as absent for anything else', () => {
    const container = createContainer({
      object: provide(Spy, { schema: z.object({ a: z.string() }).transform((x) => x) }),
      text: provide(Spy, { schema: z.string() }),
    });
    expect(container.validate('object')).toMatchObject([{ path: 'a' }]);
    expect(container.validate('text')).toEqual([
      { path: '', message: expect.stringContaining('received undefined') },
    ]);
  });

  test('null is not taken for omitted', () => {
    expect(thrown(() => argsFor({ schema: Sized }, null)).code).toBe('INVALID_PARAMS');
  });

  test.each(['transient', 'scoped'])('%s instances never share a default', (lifetime) => {
    const container = createContainer({
      cart: provide(Spy, { schema: z.object({ items: z.array(z.string()).default(() => []) }), lifetime }),
      user: provide(Spy, { deps: ['cart'] }),
    });
    const items = () => container.createScope().resolve('user').args[0].args[0].items;
    expect(new Set([items(), items(), items()]).size).toBe(3);
  });

  test('bad params give each field with its path, and nothing is built or cached', () => {
    const { entry, built } = journal();
    const schema = z.object({ id: z.number(), rows: z.array(z.object({ 'unit price': z.number() })) });
    const container = createContainer({
      dep: entry('dep'),
      table: entry('table', flyweight(), ['dep'], { schema }),
    });
    const error = thrown(() => container.resolve('table', { rows: [{ 'unit price': 1 }, {}] }));
    expect(error.issues.map(({ path }) => path)).toEqual(['id', 'rows[1]["unit price"]']);
    expect(shown(error)).toMatchInlineSnapshot(`
      "INVALID_PARAMS: invalid params for "table":
        id: Invalid input: expected number, received undefined
        rows[1]["unit price"]: Invalid input: expected number, received undefined"
    `);
    expect([built, container.cache('table').size]).toEqual([[], 0]);
  });

  test('a key that has had good params still refuses bad ones, and runs the schema once a resolve', () => {
    const check = vi.fn((n) => n > 0);
    const make = createContainer({ spy: provide(Spy, { schema: z.number().refine(check) }) }).resolver('spy');
    make(1);
    make(2);
    expect(thrown(() => make(-1)).code).toBe('INVALID_PARAMS');
    expect(check).toHaveBeenCalledTimes(3);
  });

  test("a transform's own error is wrapped, untouched", () => {
    const make = createContainer({
      spy: provide(Spy, { schema: z.string().transform((text) => JSON.parse(text)) }),
    }).resolver('spy');
    for (let round = 0; round < 2; round++) {
      expect(thrown(() => make('{'))).toMatchObject({
        code: 'CONSTRUCTION_FAILED',
        cause: expect.any(SyntaxError),
      });
      expect(make('1').args).toEqual([1]);
    }
  });

  test('a getter that throws is wrapped too', () => {
    const container = createContainer({ shape: shape() });
    const params = Object.defineProperty({}, 'sides', { get: throwing(), enumerable: true });
    for (let round = 0; round < 2; round++) {
      expect(thrown(() => container.resolve('shape', params))).toMatchObject({
        code: 'CONSTRUCTION_FAILED',
        path: ['shape'],
      });
      container.resolve('shape', { sides: 4, length: 1 });
    }
  });

  test('any Standard Schema will do', () => {
    const schema = standard((n) =>
      n > 0 ? { value: n * 2 } : { issues: [{ message: 'No', path: [{ key: 'a' }, 0] }] },
    );
    expect(argsFor({ schema }, 2)).toEqual([4]);
    expect(argsFor({ schema: Object.assign(() => {}, schema) }, 2)).toEqual([4]);
    expect(thrown(() => argsFor({ schema }, 0)).issues).toEqual([{ path: 'a[0]', message: 'No' }]);
    expect(thrown(() => argsFor({ schema: standard(() => ({ issues: [] })) }, 0)).code).toBe(
      'INVALID_PARAMS',
    );
  });
});

describe('bound params', () => {
  test.each([
    [{ a: 1, b: { c: 1 } }, { b: { d: 2 } }, { a: 1, b: { d: 2 } }],
    [{ a: 1 }, undefined, { a: 1 }],
    [{ a: 1 }, null, null],
    [{ a: 1 }, new Date(0), new Date(0)],
    [[1, 2], [3], [3]],
    ['text', { a: 1 }, { a: 1 }],
    [new Spy(), { a: 1 }, { a: 1 }],
  ])('%j under %j give %j', (params, given, expected) => {
    expect(argsFor({ params }, given)).toStrictEqual([expected]);
  });

  test('lie in layers: the case, its selector, each ref, then resolve', () => {
    const container = createContainer({
      any: select({
        params: { type: 'x', b: 2, c: 2, d: 2, e: 2 },
        cases: { x: provide(Spy, { params: { a: 1, b: 1 } }) },
      }),
      inner: ref('any', { params: { c: 3, d: 3 } }),
      outer: ref('inner', { params: { d: 4 } }),
    });
    expect(container.resolve('outer', { e: 5 }).args).toEqual([{ type: 'x', a: 1, b: 2, c: 3, d: 4, e: 5 }]);
  });

  const schema = z.object({ host: z.string(), port: z.number() });
  const partial = (options?) => provide(Spy, { schema, params: { host: 'a' }, ...options });

  test('may be partial where resolve can add the rest', () => {
    expect(createContainer({ db: partial(), alias: ref('db') }).resolve('alias', { port: 1 }).args).toEqual([
      { host: 'a', port: 1 },
    ]);
  });

  test.each([
    ['a singleton', { db: partial({ lifetime: 'singleton' }) }],
    ['a scoped entry', { db: partial({ lifetime: 'scoped' }) }],
    ['a caching ref', { db: partial(), main: ref('db', { lifetime: 'singleton' }) }],
    ['a plain dep', { db: partial(), user: provide(Spy, { deps: ['db'] }) }],
    [
      'a flyweight dep',
      { db: partial({ lifetime: flyweight() }), user: provide(Spy, { deps: { db: 'db' } }) },
    ],
    ['a tagged dep', { db: partial({ tags: ['t'] }), user: provide(Spy, { deps: [all('t')] }) }],
    ['an inline dep', { user: provide(Spy, { deps: [partial()] }) }],
    ['a chosen case', { db: select({ params: 'a', cases: { a: partial({ lifetime: 'singleton' }) } }) }],
  ])('are validated at creation for %s', (_, registry) => {
    expect(problem(registry)).toMatchObject({ code: 'INVALID_PARAMS', issues: [{ path: 'port' }] });
  });

  test('that are wrong are reported once, however many need them', () => {
    const user = provide(Spy, { deps: ['db'] });
    expect(shown(problem({ db: partial(), a: user, b: user }))).toMatchInlineSnapshot(`
      "INVALID_PARAMS: invalid params for "db":
        port: Invalid input: expected number, received undefined
      needed by: a (argument 1)"
    `);
  });
});

describe.each(['singleton', 'scoped'])('a %s entry', (lifetime) => {
  const db = provide(Spy, { lifetime });
  const bind = (params) => ref('db', { params });

  test('refuses params given to resolve, built or not', () => {
    const scope = createContainer({ db, alias: ref('db') }).createScope();
    for (const key of ['db', 'db', 'alias']) {
      const error = thrown(() => scope.resolve(key, { port: 1 }));
      expect(shown(error)).toContain(
        `INVALID_PARAMS: ${lifetime} "db" takes bound params only. Bind them, or make it a flyweight.`,
      );
      expect(thrown(() => scope.resolver(key)(0)).code).toBe('INVALID_PARAMS');
      scope.resolve(key);
    }
  });

  test("is built with a ref's params, whichever key is asked for first", () => {
    const scope = createContainer({ db, main: bind({ port: 1 }) }).createScope();
    expect(scope.resolve('db').args).toEqual([{ port: 1 }]);
    expect(scope.resolve('main')).toBe(scope.resolve('db'));
  });

  test('may be bound twice alike', () => {
    const scope = createContainer({ db, a: bind({ x: 1, y: [2] }), b: bind({ y: [2], x: 1 }) }).createScope();
    expect(scope.resolve('a')).toBe(scope.resolve('b'));
  });

  test.each([
    ['two refs', { db, a: bind({ port: 1 }), b: bind({ port: 2 }) }],
    ['a ref with more fields', { db, a: bind({ port: 1 }), b: bind({ port: 1, host: 'h' }) }],
    ['a ref with fewer fields', { db, a: bind({ port: 1, host: 'h' }), b: bind({ port: 1 }) }],
    ['itself and a ref', { db: provide(Spy, { lifetime, params: { port: 1 } }), a: bind({ port: 2 }) }],
    ['a ref and an inline ref', { db, a: bind(1), user: provide(Spy, { deps: [bind(2)] }) }],
    ['two cases', { db, any: select({ cases: { a: bind(1), b: bind(2) } }) }],
    [
      'two refs to a case',
      { db: select({ cases: { x: db } }), a: bind({ type: 'x', n: 1 }), b: bind({ type: 'x', n: 2 }) },
    ],
  ])('may not be bound in two ways, by %s', (_, registry) => {
    expect(problem(registry)).toMatchObject({
      code: 'INVALID_PARAMS',
      message: expect.stringContaining('is bound in two ways'),
    });
  });

  test.each([undefined, { type: 'none' }])(
    "may be bound by a case to a field of its selector's name, under the selector's params %o",
    (params) => {
      const cases = { sql: bind({ type: 'postgres', port: 1 }), none: Spy };
      const scope = createContainer({ db, store: select({ cases, params }) }).createScope();
      expect(scope.resolve('db').args).toEqual([{ type: 'postgres', port: 1 }]);
      expect(scope.resolve('store', 'sql')).toBe(scope.resolve('db'));
    },
  );
});

describe('validate', () => {
  test('lists the issues, or none, and builds nothing', () => {
    const { entry, built } = journal();
    const container = createContainer({
      a: entry('a', 'transient', [], { schema: z.object({ n: z.number('Not a number') }) }),
    });
    expect(container.validate('a', { n: 1 })).toEqual([]);
    expect(container.validate('a', { n: '1' })).toEqual([{ path: 'n', message: 'Not a number' }]);
    expect(built).toEqual([]);
  });

  test('lists an unknown case and params for a singleton, but throws for an unknown key', () => {
    const container = createContainer({ shape: shape(), one: provide(Spy, { lifetime: 'singleton' }) });
    expect(container.validate('shape', { sides: 9 })).toMatchObject([{ path: 'sides' }]);
    expect(container.validate('one', { a: 1 })).toMatchObject([{ path: '' }]);
    expect(thrown(() => container.validate('gone', {})).code).toBe('UNKNOWN_KEY');
  });
});

test("a schema whose `_zod` isn't what zod 4 has is run as a Standard Schema", () => {
  const standard = z.object({ size: z.number() });
  const schema = { '~standard': standard['~standard'], safeParse: standard.safeParse, _zod: { version: 5 } };
  const container = createContainer({ it: provide(Spy, { schema }) });
  expect(container.validate('it', { size: 1 })).toEqual([]);
  expect(container.validate('it', { size: 'x' })).toMatchObject([{ path: 'size' }]);
});

import {
  all,
  consumer,
  createContainer,
  definePlugin,
  factory,
  field,
  flyweight,
  input,
  lazy,
  nested,
  optional,
  param,
  provide,
  ref,
  scopes,
  select,
  value,
} from 'classwright';
import { injectable } from 'classwright/decorators';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { z as z3 } from 'zod/v3';
import { journal, shape, Spy, Square, throwing, Triangle } from '../support/classes.js';
import { problem, rejected, thrown } from '../support/errors.js';

const echo = (options) => factory((params) => params, options);
const Port = z.object({ host: z.string(), port: z.number() });

test('an app takes its payments from its config, and a pool from each request', async () => {
  const { resource, closed } = journal();
  class Stripe extends Spy {}
  class Orders extends Spy {}
  class Worker extends Spy {
    listen = () => (this.listening = true);
    drain = () => closed.push('worker');
  }
  const app = createContainer(
    {
      config: factory(() => ({ payments: { type: 'stripe', key: 'k' } }), { lifetime: 'singleton' }),
      log: factory((who) => who?.Class?.name, { deps: [consumer()] }),
      payments: select({ paramsFrom: field('config', 'payments'), cases: { stripe: Stripe, paypal: Spy } }),
      tenant: input(z.string()),
      pool: provide(resource('pool'), { paramsFrom: 'tenant', lifetime: flyweight({ max: 100 }) }),
      orders: provide(Orders, { deps: ['pool', 'payments', 'log'], lifetime: 'scoped' }),
      worker: provide(Worker, {
        deps: [scopes(), 'log'],
        lifetime: 'singleton',
        start: 'listen',
        stop: 'drain',
      }),
    },
    { strict: true },
  );
  await app.start({ signal: AbortSignal.timeout(15_000) });
  expect(app.resolve('worker').listening).toBe(true);
  const [open, log] = app.resolve('worker').args;
  const [first, other, again] = ['a', 'b', 'a'].map((tenant) => open({ tenant }).resolve('orders').args);
  expect([log, first[2]]).toEqual(['Worker', 'Orders']);
  expect(first[1]).toStrictEqual(new Stripe({ type: 'stripe', key: 'k' }));
  expect([first[0].args, other[0].args]).toEqual([['a'], ['b']]);
  expect(again[0]).toBe(first[0]);
  await app.dispose();
  expect(closed).toEqual(['worker', 'pool', 'pool']);
});

describe('paramsFrom', () => {
  test('refuses a bare function, with the cure', () => {
    expect(problem({ a: echo({ paramsFrom: (config) => config.a }) }).message).toContain(
      'It is a function. Use field(), or wrap it in factory().',
    );
  });

  test.each([
    ['a key', 'db', { port: 1 }],
    ['a class', Spy, new Spy()],
    ['a field', field('db', 'port'), 1],
    ['an optional key', optional('db'), { port: 1 }],
    ['an absent key', optional('none'), undefined],
    ['an inline definition', factory((db) => db.port + 1, { deps: ['db'] }), 2],
    [
      'a record',
      { a: 'db', b: field('db', 'port'), c: optional('none'), d: value(4) },
      { a: { port: 1 }, b: 1, d: 4 },
    ],
  ])('takes %s', (_, paramsFrom, expected) => {
    const container = createContainer({
      db: value({ port: 1 }),
      spy: Spy,
      a: echo({ paramsFrom }),
      plain: echo({}),
      b: ref('plain', { paramsFrom }),
    });
    for (let round = 0; round < 150; round++)
      expect([container.resolve('a'), container.resolve('b')]).toStrictEqual([expected, expected]);
  });

  test('lies over params and under the caller’s, without its undefined fields', () => {
    const source = Object.freeze({ a: undefined, b: 2, c: 2 });
    const container = createContainer({
      a: echo({ params: { a: 1, b: 1, c: 1 }, paramsFrom: value(source) }),
    });
    expect(container.resolve('a', { c: 3 })).toEqual({ a: 1, b: 2, c: 3 });
  });

  test('lies under what a ref binds', () => {
    const layer = (names, n) => Object.fromEntries([...names].map((name) => [name, n]));
    const container = createContainer({
      inner: echo({ params: layer('abcde', 1), paramsFrom: value(layer('bcde', 2)) }),
      outer: ref('inner', { params: layer('cde', 3), paramsFrom: value(layer('de', 4)) }),
    });
    expect(container.resolve('outer', { e: 5 })).toEqual({ a: 1, b: 2, c: 3, d: 4, e: 5 });
  });

  test.each([['secret'], [[1]], [new Spy()], [null]])(
    'refuses %o, which can’t merge with params',
    (given) => {
      const container = createContainer({
        db: value(given),
        a: echo({ params: { a: 1 }, paramsFrom: 'db' }),
      });
      const { code, message } = thrown(() => container.resolve('a'));
      expect(code).toBe('INVALID_PARAMS');
      expect(message).toMatch(/"db".*"a"/);
      expect(message).not.toContain('secret');
    },
  );

  test('is read for each transient, and chooses the case each time', () => {
    let count = 0;
    const next = factory(() => (count++ % 2 ? { sides: 4, length: 2 } : { sides: 3, base: 1, height: 2 }));
    const container = createContainer({
      shape: shape({ paramsFrom: next }),
      user: provide(Spy, { deps: ['shape'] }),
    });
    for (let round = 0; round < 150; round++)
      expect(container.resolve('user').args[0]).toBeInstanceOf(round % 2 ? Square : Triangle);
    expect(count).toBe(150);
  });

  test('may give only a case’s name, or nothing for the default', () => {
    const pick = (name) =>
      select({
        paramsFrom: value(name),
        default: 'a',
        cases: { a: value(1), b: value(2) },
        fallback: value(3),
      });
    const container = createContainer({ none: pick(undefined), b: pick('b'), other: pick('z') });
    expect(['none', 'b', 'other'].map((key) => container.resolve(key))).toEqual([1, 2, 3]);
    expect(container.resolve('b', 'a')).toBe(1);
  });

  test('names the source in issues, and builds nothing', () => {
    const { entry, built } = journal();
    const container = createContainer({
      config: value({ db: { host: 'h', port: 'x' }, shape: { sides: 9 } }),
      dep: entry('dep'),
      a: entry('a', undefined, ['dep'], { schema: Port, paramsFrom: field('config', 'db') }),
      shape: shape({ paramsFrom: field('config', 'shape') }),
    });
    expect(thrown(() => container.resolve('a'))).toMatchObject({
      code: 'INVALID_PARAMS',
      issues: [{ path: 'port', message: expect.stringContaining('"config.db"') }],
    });
    expect(thrown(() => container.resolve('shape'))).toMatchObject({
      code: 'UNKNOWN_CASE',
      message: expect.stringContaining('"config.shape"'),
    });
    expect(built).toEqual([]);
  });

  test('blames no source for a field that the caller gave', () => {
    const schema = z.object({ host: z.string(), port: z.number() });
    const container = createContainer({
      config: value({ host: 1 }),
      a: echo({ schema, paramsFrom: 'config' }),
    });
    const blamed = (issues) => issues.map(({ path, message }) => [path, message.includes('"config"')]);
    expect(blamed(thrown(() => container.resolve('a', { port: 'x' })).issues)).toEqual([
      ['host', true],
      ['port', false],
    ]);
    expect(blamed(container.validate('a', { port: 'x' }))).toEqual([['port', false]]);
  });

  test('awaits an async source, in a record too', async () => {
    const container = createContainer({
      db: factory(async () => ({ port: 1 })),
      a: echo({ paramsFrom: 'db' }),
      b: echo({ paramsFrom: { n: field('db', 'port') }, lifetime: flyweight() }),
      user: provide(Spy, { deps: ['a', 'b'] }),
    });
    expect(thrown(() => container.resolve('user')).code).toBe('ASYNC_REQUIRED');
    expect((await container.resolveAsync('user')).args).toEqual([{ port: 1 }, { n: 1 }]);
  });

  test('has the path through a source that fails', async () => {
    const container = createContainer({
      sync: factory(throwing()),
      async: factory(async () => throwing()()),
      a: echo({ paramsFrom: 'sync' }),
      b: echo({ paramsFrom: field('async', 'x') }),
      c: echo({ paramsFrom: 'async', lifetime: 'singleton' }),
    });
    expect(thrown(() => container.resolve('a'))).toMatchObject({
      code: 'CONSTRUCTION_FAILED',
      path: ['a', 'sync'],
    });
    expect((await rejected(container.resolveAsync('b'))).path).toEqual(['b', 'async']);
    expect((await rejected(container.resolveAsync('c'))).path).toEqual(['c', 'async']);
  });

  test('disposes a source whose result is refused', () => {
    const { entry, closed } = journal();
    const container = createContainer({ a: echo({ schema: Port, paramsFrom: entry('source') }) });
    expect(thrown(() => container.resolve('a')).code).toBe('INVALID_PARAMS');
    expect(closed).toEqual(['source']);
  });

  test('feeds param, nested, lazy and all', () => {
    const container = createContainer({
      shape: shape(),
      a: provide(Spy, {
        deps: [param('n'), nested('part', 'shape')],
        paramsFrom: value({ n: 1, part: { sides: 4, length: 3 } }),
        tags: ['t'],
      }),
      user: provide(Spy, { deps: [lazy('a'), all('t')] }),
    });
    const [make, [tagged]] = container.resolve('user').args;
    expect(tagged.args).toEqual([1, { area: 9 }]);
    expect(make({ n: 2 }).args).toEqual([2, { area: 9 }]);
  });

  test('goes to the main constructor, and under what a conversion gives', () => {
    class Made extends Spy {
      static of = (...args) => new Made('of', ...args);
    }
    const constructors = { of: {}, port: { schema: z.number(), convert: (port) => ({ port }) } };
    const paramsFrom = value({ host: 'h', port: 1 });
    const container = createContainer({
      a: provide(Made, { paramsFrom, constructors }),
      b: provide(Made, { paramsFrom, via: 'of' }),
    });
    expect(container.resolve('a.of').args).toEqual(['of']);
    expect(container.resolve('a.port', 2).args).toEqual([{ host: 'h', port: 2 }]);
    expect(container.resolve('b').args).toEqual(['of', { host: 'h', port: 1 }]);
  });

  test.each(['transient', 'singleton', 'scoped', flyweight()])(
    'is read once under wraps, for %o',
    (lifetime) => {
      let reads = 0;
      const paramsFrom = factory(() => ({ n: ++reads }));
      const wrap = { a: (inner) => [inner], b: (inner) => [inner], c: (inner) => [inner] };
      const scope = createContainer(
        {
          a: echo({ paramsFrom, lifetime }),
          plain: echo({ lifetime }),
          b: ref('plain', { paramsFrom }),
          c: select({ paramsFrom, default: 'x', cases: { x: echo({ lifetime }) } }),
        },
        { plugins: ['p', 'q'].map((name) => definePlugin({ name, wrap })) },
      ).createScope();
      expect(['a', 'b', 'c'].map((key) => scope.resolve(key))).toMatchObject([
        [[{ n: 1 }]],
        [[{ n: 2 }]],
        [[{ n: 3 }]],
      ]);
    },
  );

  test('fills the last parameter of a decorated class', () => {
    class Db {
      constructor(readonly options) {}
    }
    injectable({ paramsFrom: 'config' })(Db);
    expect(createContainer([Db, { config: value({ port: 1 }) }]).resolve(Db).options).toEqual({ port: 1 });
  });

  test('follows an override of the source', () => {
    const container = createContainer({
      kind: value('a'),
      pick: select({ paramsFrom: 'kind', cases: { a: value(1), b: value(2) } }),
    });
    expect([container, container.override({ kind: value('b') })].map((one) => one.resolve('pick'))).toEqual([
      1, 2,
    ]);
  });

  test('is not read by validate, which misses no field that it might give', () => {
    const source = factory(throwing());
    const container = createContainer({
      a: echo({ schema: Port, paramsFrom: source }),
      b: echo({ schema: Port, paramsFrom: { host: source } }),
      shape: shape({ paramsFrom: source }),
    });
    const paths = (key, params?) => container.validate(key, params).map(({ path }) => path);
    expect([paths('a'), paths('a', { port: 'x' }), paths('b', {})]).toEqual([[], ['port'], ['port']]);
    expect([paths('shape'), paths('shape', { sides: 4 }), paths('shape', { sides: 9 })]).toEqual([
      [],
      [],
      ['sides'],
    ]);
  });

  test('is drawn', () => {
    const { edges } = createContainer({
      db: value({}),
      a: echo({ paramsFrom: field('db', 'x', 0) }),
    }).describe();
    expect(edges).toEqual([{ from: 'a', to: 'db', kind: 'params', field: ['x', '0'] }]);
  });
});

test.each([
  ['zod 4', z],
  ['zod 3', z3],
])('validate blames no union of %s for fields that a source may give', (_, { union, object, string }) => {
  const schema = union([object({ url: string() }), object({ host: string() })]);
  const container = createContainer({ db: provide(Spy, { schema, paramsFrom: value({ host: 'h' }) }) });
  expect(container.validate('db', {})).toEqual([]);
});

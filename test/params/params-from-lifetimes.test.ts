import {
  createContainer,
  factory,
  field,
  flyweight,
  input,
  lazy,
  nested,
  provide,
  ref,
  select,
  value,
} from 'classwright';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { journal, Spy } from '../support/classes.js';
import { problem, rejected, thrown } from '../support/errors.js';

const single = (options?) => provide(Spy, { lifetime: 'singleton', ...options });
const Port = z.object({ port: z.number() });

describe.each(['singleton', 'scoped'])('a %s entry', (lifetime) => {
  test.each([
    ['its own', (paramsFrom) => ({ a: provide(Spy, { lifetime, paramsFrom }) })],
    ['a ref’s', (paramsFrom) => ({ inner: provide(Spy, { lifetime }), a: ref('inner', { paramsFrom }) })],
    ['a caching ref’s', (paramsFrom) => ({ inner: Spy, a: ref('inner', { paramsFrom, lifetime }) })],
  ])('reads %s source once for each instance', async (_, registry) => {
    let reads = 0;
    const container = createContainer(registry(factory(async () => ({ n: ++reads }))));
    const scope = container.createScope();
    const [first, second] = await Promise.all([scope.resolveAsync('a'), scope.resolveAsync('a')]);
    expect(second).toBe(first);
    expect(scope.resolve('a').args).toEqual([{ n: 1 }]);
    expect((await container.createScope().resolveAsync('a')).args).toEqual([
      { n: lifetime === 'scoped' ? 2 : 1 },
    ]);
  });

  test('has a ref’s source even when it is asked for directly', () => {
    const container = createContainer({
      a: provide(Spy, { lifetime }),
      b: ref('a', { paramsFrom: value({ n: 1 }) }),
    });
    expect(container.createScope().resolve('a').args).toEqual([{ n: 1 }]);
  });

  test.each([
    ['an entry', { b: ref('a', { lifetime }) }],
    ['a case', { a: select({ cases: { x: provide(Spy, { lifetime }) } }), b: ref('a', { lifetime }) }],
  ])('is bound through a ref that caches it, as %s', (_, registry) => {
    let reads = 0;
    const paramsFrom = factory(() => ({ type: 'x', n: ++reads }));
    const container = createContainer({
      a: provide(Spy, { lifetime }),
      ...registry,
      c: ref('b', { paramsFrom }),
    });
    const seen = [1, 2].map(() => container.createScope().resolve('c').args[0].n);
    expect(seen).toEqual([1, lifetime === 'scoped' ? 2 : 1]);
  });

  test('still takes no params from the caller', () => {
    const scope = createContainer({
      a: provide(Spy, { lifetime, paramsFrom: value({ n: 1 }) }),
    }).createScope();
    expect(thrown(() => scope.resolve('a', { n: 2 })).code).toBe('INVALID_PARAMS');
  });

  const bindings = { params: { params: { n: 1 } }, paramsFrom: { paramsFrom: 'db' } };
  test.each([
    ['params', 'paramsFrom'],
    ['paramsFrom', 'params'],
    ['paramsFrom', 'paramsFrom'],
  ])('can’t be bound by %s and by %s', (first, second) => {
    const own = {
      db: value({}),
      a: provide(Spy, { lifetime, ...bindings[first] }),
      c: ref('a', bindings[second]),
    };
    expect(problem(own).message).toMatch(/"a" is bound in two ways.*flyweight/);
    expect(problem({ ...own, a: provide(Spy, { lifetime }), b: ref('a', bindings[first]) }).message).toMatch(
      /"a" is bound in two ways/,
    );
  });
});

describe('a source that needs no scope', () => {
  test('has start() build only the singleton case that it chooses', async () => {
    const { entry, built } = journal();
    const container = createContainer({
      config: factory(async () => ({ type: 'b', id: 7 }), { lifetime: 'singleton' }),
      pick: select({
        paramsFrom: 'config',
        cases: { a: entry('a', 'singleton', [], { schema: Port }), b: entry('b', 'singleton') },
      }),
    });
    await container.start();
    expect(built).toEqual(['b 7']);
    expect(container.resolve('pick')).toBe(container.resolve('pick'));
  });

  test.each([
    ['a singleton', { a: single({ schema: Port, paramsFrom: 'config' }) }],
    ['a scoped entry', { a: provide(Spy, { schema: Port, paramsFrom: 'config', lifetime: 'scoped' }) }],
    ['a transient', { a: provide(Spy, { schema: Port, paramsFrom: 'config' }) }],
    ['a flyweight', { a: provide(Spy, { schema: Port, paramsFrom: 'config', lifetime: flyweight() }) }],
    [
      'a case',
      { a: select({ paramsFrom: 'config', default: 'x', cases: { x: provide(Spy, { schema: Port }) } }) },
    ],
    [
      'a singleton case',
      { a: select({ paramsFrom: 'config', default: 'x', cases: { x: single({ schema: Port }) } }) },
    ],
    [
      'a scoped case',
      {
        a: select({
          paramsFrom: 'config',
          default: 'x',
          cases: { x: provide(Spy, { schema: Port, lifetime: 'scoped' }) },
        }),
      },
    ],
  ])('has start() validate it for %s, and roll back', async (_, registry) => {
    const { entry, closed } = journal();
    const container = createContainer({
      db: entry('db', 'singleton'),
      config: value({ port: 'x' }),
      ...registry,
    });
    expect(await rejected(container.start())).toMatchObject({
      code: 'INVALID_PARAMS',
      issues: [{ path: 'port' }],
    });
    expect(closed).toEqual(['db']);
  });

  test('has start() miss a field only where no caller can give it', async () => {
    const a = provide(Spy, { schema: Port, paramsFrom: value({}) });
    await createContainer({ a }).start();
    expect((await rejected(createContainer({ a, b: provide(Spy, { deps: ['a'] }) }).start())).code).toBe(
      'INVALID_PARAMS',
    );
  });

  test('gives a singleton case nothing that was meant for another', () => {
    const container = createContainer({
      pick: select({ paramsFrom: value({ type: 'a', n: 1 }), cases: { a: single(), b: single() } }),
    });
    expect(container.resolve('pick', 'b').args[0]?.n).toBeUndefined();
    expect(container.resolve('pick').args[0].n).toBe(1);
  });

  test('may choose a singleton that is bound elsewhere, but not bind it again', () => {
    const container = createContainer({
      kind: value('a'),
      a: single({ params: { n: 1 } }),
      b: ref('a', { params: { n: 1 } }),
      pick: select({ paramsFrom: 'kind', cases: { a: ref('a') } }),
    });
    expect(container.resolve('pick')).toBe(container.resolve('a'));
    expect(thrown(() => container.override({ kind: value({ type: 'a', n: 2 }) }).resolve('pick')).code).toBe(
      'INVALID_PARAMS',
    );
  });
});

describe('a source that needs a scope', () => {
  const tenant = input();

  test.each([
    ['its own', { a: single({ paramsFrom: 'tenant' }) }],
    ['through a field', { a: single({ paramsFrom: { id: field('tenant', 'id') } }) }],
    ['through a ref', { a: single(), b: ref('a', { paramsFrom: 'tenant' }) }],
    [
      'through a flyweight',
      {
        pool: provide(Spy, { paramsFrom: 'tenant', lifetime: flyweight() }),
        a: single({ deps: [lazy('pool')] }),
      },
    ],
  ])('is captive in a singleton: %s', (_, registry) => {
    expect(problem({ tenant, ...registry })).toMatchObject({
      code: 'CAPTIVE_DEPENDENCY',
      message: expect.stringMatching(/singleton "a".*"tenant"/),
    });
  });

  test('gives each scope’s instance its own params, and start() leaves it', async () => {
    const container = createContainer({
      tenant,
      a: provide(Spy, { paramsFrom: 'tenant', lifetime: 'scoped' }),
      pick: select({ paramsFrom: 'tenant', cases: { x: provide(Spy, { lifetime: 'scoped' }) } }),
    });
    await container.start();
    for (let n = 0; n < 150; n++) {
      const outer = container.createScope({ tenant: { type: 'x', n } });
      const inner = outer.createScope({ tenant: { type: 'x', n: -n } });
      expect(
        [outer, inner].flatMap((scope) => ['a', 'pick'].map((key) => scope.resolve(key).args[0].n)),
      ).toEqual([n, n, -n, -n]);
    }
  });

  test.each([
    ['its selector', { pick: select({ paramsFrom: 'tenant', cases: { a: single() } }) }],
    [
      'a scoped ref',
      {
        all: select({ cases: { a: single() } }),
        kept: ref('all', { lifetime: 'scoped' }),
        pick: ref('kept', { paramsFrom: 'tenant' }),
      },
    ],
  ])('may choose a singleton case through %s, and give it nothing more', (_, registry) => {
    const container = createContainer({ tenant, ...registry });
    const pick = (tenant) => container.createScope({ tenant }).resolve('pick');
    expect(thrown(() => pick({ type: 'a', user: 'ada' })).code).toBe('INVALID_PARAMS');
    expect(pick('a')).toBe(pick({ type: 'a' }));
    expect(thrown(() => pick({ type: 'a', user: 'ada' })).code).toBe('INVALID_PARAMS');
  });

  test('leases a shared flyweight to the scope', async () => {
    const { entry, closed } = journal();
    const container = createContainer({
      tenant,
      pool: entry('pool', flyweight({ max: 1 }), [], { paramsFrom: { id: 'tenant' } }),
    });
    const [a, b] = ['a', 'b'].map((tenant) => container.createScope({ tenant }));
    a.resolve('pool');
    b.resolve('pool');
    expect(closed).toEqual([]);
    await a.dispose();
    expect(closed).toEqual(['pool a']);
    expect(container.cache('pool').delete({ id: 'b' })).toBe(true);
    await b.dispose();
    expect(closed).toEqual(['pool a', 'pool b']);
    expect(thrown(() => container.resolve('pool')).code).toBe('SCOPE_REQUIRED');
    expect(thrown(() => container.createScope().resolve('pool')).code).toBe('MISSING_INPUT');
  });

  const pool = (options?) => provide(Spy, { lifetime: flyweight(), ...options });
  describe.each([
    ['its own', { a: pool({ paramsFrom: 'tenant' }) }],
    ['a ref’s', { pool: pool(), a: ref('pool', { paramsFrom: 'tenant' }) }],
    ['a scoped ref’s', { pool: pool(), a: ref('pool', { paramsFrom: 'tenant', lifetime: 'scoped' }) }],
    [
      'a ref’s to a scoped ref',
      { pool: pool(), b: ref('pool', { lifetime: 'scoped' }), a: ref('b', { paramsFrom: 'tenant' }) },
    ],
    ['a selector’s', { a: select({ paramsFrom: 'tenant', default: 'x', cases: { x: pool() } }) }],
    [
      'its own, behind a scoped cache',
      { c: pool({ paramsFrom: 'tenant' }), a: ref('c', { lifetime: flyweight({ scoped: true }) }) },
    ],
    [
      'a nested field of its owner’s',
      {
        pool: pool(),
        a: factory((inner) => inner, { deps: [nested('part', 'pool')], paramsFrom: { part: 'tenant' } }),
      },
    ],
  ])('must give a shared flyweight plain data: %s', (_, registry) => {
    test.each([[new Spy()], [() => {}], [[new Map()]]])('and not %o', (user) => {
      const container = createContainer({ tenant, ...registry });
      const get = (user) => container.createScope({ tenant: { user } }).resolve('a');
      const plain = () => ({ list: [1n, null], since: new Date(0) });
      expect(get(plain())).toBe(get(plain()));
      expect(thrown(() => get(user))).toMatchObject({
        code: 'CAPTIVE_DEPENDENCY',
        message: expect.stringMatching(/"tenant".*scoped: true/s),
      });
    });
  });

  test('may give a scoped flyweight any object', () => {
    const user = new Spy();
    const container = createContainer({
      tenant,
      a: pool({ paramsFrom: 'tenant', lifetime: flyweight({ scoped: true }) }),
    });
    expect(container.createScope({ tenant: user }).resolve('a').args[0]).toBe(user);
  });

  test('may give an object to the owner of a nested flyweight', () => {
    const a = provide(Spy, { deps: [nested('part', 'pool')], paramsFrom: 'tenant' });
    const scope = createContainer({ tenant, pool: pool(), a }).createScope({
      tenant: { user: new Spy(), part: 1 },
    });
    expect(scope.resolve('a').args[0].args).toEqual([1]);
  });

  test('is captive in a shared flyweight that has it as a dep too', () => {
    expect(problem({ tenant, a: pool({ paramsFrom: 'tenant', deps: ['tenant'] }) }).code).toBe(
      'CAPTIVE_DEPENDENCY',
    );
  });

  test('is captive in a shared flyweight that needs the one that reads it', () => {
    expect(problem({ tenant, a: pool({ paramsFrom: 'tenant' }), b: pool({ deps: ['a'] }) }).code).toBe(
      'CAPTIVE_DEPENDENCY',
    );
  });
});

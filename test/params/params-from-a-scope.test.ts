import {
  createContainer,
  definePlugin,
  factory,
  field,
  flyweight,
  input,
  lazy,
  nested,
  provide,
  ref,
  select,
} from 'classwright';
import { describe, expect, test } from 'vitest';
import { journal, Spy } from '../support/classes.js';
import { problem, thrown } from '../support/errors.js';

const single = (options?) => provide(Spy, { lifetime: 'singleton', ...options });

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

describe.each([
  ['a ref', ref('pool')],
  ['a selector', select({ cases: { a: ref('pool') }, default: 'a' })],
])('a wrap on %s to a tenant’s flyweight', (_, db) => {
  const pool = provide(Spy, { paramsFrom: { id: 'tenant' }, lifetime: flyweight() });
  const registry = { tenant: input(), pool, db };
  const wrapping = (deps) => ({
    plugins: [definePlugin({ name: 'wrap', wrap: { db: factory((inner) => ({ inner }), { deps }) } })],
  });

  test('has a wrapper for each tenant, and takes only plain data', () => {
    const container = createContainer(registry, wrapping([]));
    const get = (tenant) => container.createScope({ tenant }).resolve('db');
    expect(['a', 'b'].map((tenant) => get(tenant).inner.args[0].id)).toEqual(['a', 'b']);
    expect(get('a')).toBe(get('a'));
    expect(thrown(() => get(new Spy())).code).toBe('CAPTIVE_DEPENDENCY');
  });

  test.each(['tenant', 'pool'])('may not depend on %s', (dep) => {
    expect(problem(registry, wrapping([dep])).code).toBe('CAPTIVE_DEPENDENCY');
  });

  test('is captive in a singleton', () => {
    expect(problem({ ...registry, app: single({ deps: ['db'] }) }, wrapping([])).code).toBe(
      'CAPTIVE_DEPENDENCY',
    );
  });
});

test('a date that carries a request’s object is not plain data', () => {
  const pool = provide(Spy, { paramsFrom: 'tenant', lifetime: flyweight() });
  const since = Object.assign(new Date(0), { user: new Spy() });
  const scope = createContainer({ tenant: input(), pool }).createScope({ tenant: { since } });
  expect(thrown(() => scope.resolve('pool')).code).toBe('CAPTIVE_DEPENDENCY');
});

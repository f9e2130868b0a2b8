import { createContainer, factory, flyweight, input, provide, ref, select, value } from 'classwright';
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
  test.each([
    ['a transient', (paramsFrom) => provide(Spy, { paramsFrom })],
    ['a selector', (paramsFrom) => select({ paramsFrom, cases: { a: single() } })],
  ])('is disposed with the container, where start() built it for %s', async (_, reading) => {
    const { entry, built, closed } = journal();
    const source = factory(() => ({ type: 'a' }), { deps: ['vault'] });
    const container = createContainer({ vault: entry('vault'), client: reading(source) });
    await container.start();
    await container.dispose();
    expect([built, closed]).toEqual([['vault'], ['vault']]);
  });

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

  test.each([
    ['a selector', select({ paramsFrom: 'user', default: 'x', cases: { x: Spy } })],
    ['a case', select({ cases: { x: provide(Spy, { paramsFrom: { user: 'user' } }) } })],
  ])('has start() go no further than %s whose own source needs one', async (_, target) => {
    for (const config of [value({ type: 'x' }), factory(async () => ({ type: 'x' }))]) {
      const container = createContainer({
        user: input(),
        config,
        target,
        a: ref('target', { paramsFrom: 'config' }),
      });
      await container.start();
      expect(await container.createScope({ user: 'x' }).resolveAsync('a')).toBeInstanceOf(Spy);
    }
  });

  test("has start() validate a case's source under its selector's params", async () => {
    const wired = (params) =>
      createContainer({
        config: value({ port: 'x' }),
        a: select({ params, cases: { a: provide(Spy, { schema: Port, paramsFrom: 'config' }) } }),
      });
    await wired({ type: 'a', port: 1 }).start();
    expect((await rejected(wired({ type: 'a' }).start())).code).toBe('INVALID_PARAMS');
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

describe('creation', () => {
  test('refuses a source that lacks params of its own', () => {
    const registry = { config: provide(Spy, { schema: Port }), a: provide(Spy, { paramsFrom: 'config' }) };
    expect(problem(registry)).toMatchObject({ code: 'INVALID_PARAMS', issues: [{ path: 'port' }] });
  });

  test('refuses a shared flyweight whose scoped source is also its dep', () => {
    const pool = provide(Spy, { lifetime: flyweight(), paramsFrom: 'tenant', deps: ['tenant'] });
    expect(problem({ tenant: input(), pool }).code).toBe('CAPTIVE_DEPENDENCY');
  });
});

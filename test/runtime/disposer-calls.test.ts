// What a disposer may ask of containers: what is built, through `lazy`, and that they close.
import { createContainer, definePlugin, factory, flyweight, lazy, provide, ref, select } from 'classwright';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { journal, Spy, throwing } from '../support/classes.js';
import { rejected, thrown } from '../support/errors.js';
import { gate, settles, tick, unhandledDuring } from '../support/timing.js';

describe("a disposer's lazy", () => {
  test('never takes a singleton for something scoped, where it has no scope', async () => {
    const container = createContainer({
      db: factory(() => 'db', { lifetime: 'singleton' }),
      session: factory(() => 'session', { lifetime: 'scoped' }),
      page: factory((session) => session, { deps: [lazy('session')] }),
    });
    container.resolve('db');
    const session = container.resolve('page');
    const closed = container.dispose();
    expect(session).toThrow(expect.objectContaining({ code: 'DISPOSED' }));
    await closed;
  });

  /** `user` asks for pools 1 and 2 as it closes. */
  function app(pool, lifetime = 'scoped', options?) {
    const { entry, built, closed } = journal();
    const seen = [];
    const dispose = ({ args: [get] }) =>
      seen.push(get({ id: 1 }), [...closed], thrown(() => get({ id: 2 })).code);
    const container = createContainer(
      {
        user: provide(Spy, { deps: [lazy('alias')], lifetime, dispose }),
        alias: ref('any', { params: 'pool' }),
        any: select({ cases: { pool: ref('pool') } }),
        pool: entry('pool', flyweight(), [], { schema: z.object({ id: z.number() }), ...pool }),
      },
      options,
    );
    const scope = container.createScope();
    const instance = scope.resolve('user').args[0]({ id: 1 });
    return { container, scope, seen, built, closed, expected: [instance, [], 'DISPOSED'] };
  }
  const wrapped = { plugins: [definePlugin({ name: 'spy', wrap: { pool: (inner) => new Spy(inner) } })] };

  describe.each(['scope', 'container'])('as the %s closes', (which) => {
    test.each([
      ['a flyweight that it has a lease on', {}],
      ['one with nothing to close', { dispose: false }],
      ['a scoped one', { lifetime: flyweight({ scoped: true }) }],
      ['a weak one', { lifetime: flyweight({ weak: true }) }],
      ['a wrapped one', {}, wrapped],
    ])('gets %s, and builds none', async (_, pool, options?) => {
      const made = app(pool, 'scoped', options);
      await made[which].dispose();
      expect(made.seen).toEqual(made.expected);
      expect(made.seen[0]).toBe(made.expected[0]);
      expect(made.built).toEqual(['pool 1']);
    });
  });

  test('gets a leased flyweight that has been evicted', async () => {
    const { container, scope, seen, closed, expected } = app({});
    container.cache('pool').clear();
    container.resolve('pool', { id: 1 });
    await scope.dispose();
    expect(seen[0]).toBe(expected[0]);
    expect(closed).toEqual(['pool 1']);
  });

  test.each(['singleton', flyweight()])(
    'gets a cached flyweight for a shared instance (%#)',
    async (lifetime) => {
      const { container, seen, expected } = app({}, lifetime);
      await container.dispose();
      expect(seen).toEqual(expected);
    },
  );

  test('keeps open a flyweight that it finds in the cache, and waits for an async schema', async () => {
    const { entry, closed } = journal();
    const seen = [];
    const container = createContainer({
      pool: entry('pool', flyweight(), [], { schema: z.object({ id: z.number() }).refine(async () => true) }),
      user: provide(Spy, {
        deps: [lazy('pool', { async: true })],
        async dispose({ args: [get] }) {
          seen.push(await get({ id: 1 }));
          container.cache('pool').clear();
          seen.push([...closed]);
        },
      }),
    });
    const pool = await container.resolveAsync('pool', { id: 1 });
    const scope = container.createScope();
    scope.resolve('user');
    await scope.dispose();
    expect([...seen, closed]).toEqual([pool, [], ['pool 1']]);
  });
});

describe('dispose() inside a disposer', () => {
  /** A container whose one singleton is built. */
  function closingWith(dispose) {
    const container = createContainer({ a: provide(Spy, { lifetime: 'singleton', dispose }) });
    container.resolve('a');
    return container;
  }

  test('waits for another container that is already closing', async () => {
    const { promise, open } = gate();
    const other = closingWith(() => promise);
    void other.dispose();
    const closing = closingWith(() => other.dispose()).dispose();
    expect(await settles(closing)).toBe(false);
    open();
    await closing;
  });

  test('waits for a sibling scope that is already closing', async () => {
    const { promise, open } = gate();
    const container = createContainer({ a: factory((close) => close, { dispose: (close) => close() }) });
    const [slow, scope] = [container.createScope(), container.createScope()];
    slow.resolve('a', () => promise);
    scope.resolve('a', () => slow.dispose());
    void slow.dispose();
    const closing = scope.dispose();
    expect(await settles(closing)).toBe(false);
    open();
    await closing;
  });

  test.each([[['a']], [['a', 'b']]])('does not hang containers that close each other (%j)', async (first) => {
    const both = { a: closingWith(() => both.b.dispose()), b: closingWith(() => both.a.dispose()) };
    expect(await settles(Promise.all(first.map((name) => both[name].dispose())))).toBe(true);
  });

  describe.each([
    ['its scope closes', 'scoped', (scope) => scope.dispose()],
    ['its container closes', 'scoped', (_, container) => container.dispose()],
    ['it is evicted', flyweight(), (scope, container) => (container.cache('a').clear(), scope.dispose())],
    ['what needs it fails', 'transient', (scope) => thrown(() => scope.resolve('bad'))],
  ])('when %s', (_, lifetime, trigger) => {
    function app(dispose) {
      const { entry, closed } = journal();
      const container = createContainer({
        db: entry('db', 'singleton', [], { dispose: () => (closed.push('db'), throwing()()) }),
        a: provide(Spy, { deps: ['db'], lifetime, dispose: () => dispose(container, closed) }),
        bad: factory(throwing(), { deps: ['a'] }),
      });
      const scope = container.createScope().createScope();
      if (lifetime !== 'transient') scope.resolve('a');
      return { container, closed, triggered: Promise.allSettled([trigger(scope, container)]) };
    }

    test('does not hang on its own container, and no failure is lost', async () => {
      const unhandled = await unhandledDuring(async () => {
        const { container, closed, triggered } = app(async (container, closed) => {
          await container.dispose();
          closed.push('a');
        });
        const outcomes = await triggered;
        await tick();
        outcomes.push(...(await Promise.allSettled([container.dispose()])));
        expect(closed).toEqual(['a', 'db']);
        expect(outcomes.flatMap(({ reason }) => reason?.code ?? [])).toEqual(['DISPOSAL_FAILED']);
      });
      expect(unhandled).toEqual([]);
    });

    test('gives a disposer that does not wait the real end of the closing', async () => {
      const { promise, open } = gate();
      const { triggered } = app((container, closed) => {
        const note = () => open([...closed]);
        container.dispose().then(note, note);
      });
      await triggered;
      expect(await promise).toEqual(['db']);
    });
  });

  test('does not hang a failed start', async () => {
    const container = createContainer({
      a: provide(Spy, { lifetime: 'singleton', dispose: () => container.dispose() }),
      b: factory(throwing(), { lifetime: 'singleton' }),
    });
    expect((await rejected(container.start())).code).toBe('CONSTRUCTION_FAILED');
    expect(await settles(container.dispose())).toBe(true);
  });
});

test('a disposer that forces the container closed, during a deadline, runs once', async () => {
  let calls = 0;
  const abort = () => container.dispose({ signal: AbortSignal.abort() });
  const container = createContainer({
    connection: factory(() => ({}), {
      lifetime: 'singleton',
      init: () => new Promise(() => {}),
      // The bound keeps a failure of this test from filling the stack.
      dispose: () => void (++calls < 5 && abort().catch(() => {})),
    }),
  });
  const resolving = rejected(container.resolveAsync('connection'));
  expect(await rejected(abort())).toMatchObject({ code: 'ABORTED' });
  expect(await resolving).toMatchObject({ code: 'ABORTED' });
  expect(calls).toBe(1);
});

import { createContainer, factory, flyweight, lazy, provide, ref, value } from 'classwright';
import { describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { journal, Spy, throwing } from '../support/classes.js';
import { rejected, thrown } from '../support/errors.js';
import { gate, settles, tick, unhandledDuring } from '../support/timing.js';

describe('the disposer', () => {
  class Handle {
    calls = [];
    close() {
      this.calls.push('close');
    }
    [Symbol.dispose]() {
      this.calls.push('dispose');
    }
  }
  class AsyncHandle extends Handle {
    async [Symbol.asyncDispose]() {
      await tick();
      this.calls.push('asyncDispose');
    }
  }

  test.each([
    ['Symbol.asyncDispose by default', AsyncHandle, undefined, ['asyncDispose']],
    ['else Symbol.dispose', Handle, undefined, ['dispose']],
    ['a named method', AsyncHandle, 'close', ['close']],
    ['a function', AsyncHandle, (handle) => handle.calls.push('function'), ['function']],
    ['none for false', AsyncHandle, false, []],
  ])('is %s', async (_, Class, dispose, calls) => {
    for (const lifetime of ['transient', 'scoped', 'singleton', flyweight()]) {
      for (const handle of [
        provide(Class, { dispose, lifetime }),
        factory(() => new Class(), { dispose, lifetime }),
      ]) {
        const container = createContainer({ handle });
        const instance = container.createScope().resolve('handle');
        await container[Symbol.asyncDispose]();
        expect(instance.calls).toEqual(calls);
      }
    }
  });

  test('may close a primitive, such as a descriptor, but has nothing to close in null', async () => {
    const dispose = vi.fn();
    const scope = createContainer({ fd: factory((n) => n, { dispose }) }).createScope();
    for (const fd of [0, null, 3]) scope.resolve('fd', fd);
    await scope.dispose();
    expect(dispose.mock.calls).toEqual([[3], [0]]);
  });

  test('may return its instance, though that has "then"', async () => {
    const then = vi.fn();
    const container = createContainer({
      query: factory(() => ({ then }), { lifetime: 'singleton', dispose: (query) => query }),
    });
    container.resolve('query');
    expect(await settles(container.dispose())).toBe(true);
    expect(then).not.toHaveBeenCalled();
  });
});

describe('the order', () => {
  test('is open scopes first, then dependents before their dependencies', async () => {
    const { entry, closed } = journal();
    const container = createContainer({
      db: entry('db', 'singleton'),
      session: entry('session', 'scoped'),
      orders: entry('orders', 'singleton', ['db', entry('part')]),
    });
    container.createScope().resolve('session');
    container.resolve('orders');
    await container.dispose();
    expect(closed).toEqual(['session', 'orders', 'part', 'db']);
  });

  test.each(['singleton', 'scoped', flyweight(), flyweight({ scoped: true })])(
    'holds through lazy, where the dependent is older (%#)',
    async (lifetime) => {
      const { entry, closed } = journal();
      const container = createContainer({
        db: entry('db', lifetime),
        orders: entry('orders', lifetime, [provide(Spy, { deps: [lazy('alias')] })]),
        alias: ref('db'),
        app: entry('app', lifetime, ['orders']),
      });
      container.createScope().resolve('app').args[0].args[0].args[0]();
      await container.dispose();
      expect(closed).toEqual(['app', 'orders', 'db']);
    },
  );

  test('is newest first within a cycle', async () => {
    for (const keys of [
      ['hen', 'egg'],
      ['egg', 'hen'],
    ]) {
      const { entry, closed } = journal();
      const container = createContainer({
        hen: entry('hen', 'singleton', [lazy('egg')]),
        egg: entry('egg', 'singleton', [lazy('hen')]),
      });
      keys.forEach((key) => container.resolve(key));
      await container.dispose();
      expect(closed).toEqual(keys.toReversed());
    }
  });

  test('is one at a time, across scopes too', async () => {
    const events = [];
    const dispose = async () => {
      events.push('begin');
      await tick();
      events.push('end');
    };
    const container = createContainer({
      a: provide(Spy, { dispose, deps: ['b'] }),
      b: provide(Spy, { dispose, lifetime: 'singleton' }),
    });
    for (const scope of [container.createScope(), container.createScope()])
      [1, 2].forEach(() => scope.resolve('a'));
    await container.dispose();
    expect(events.join(' ')).toBe(Array(5).fill('begin end').join(' '));
  });

  test('lets a disposer read a value through lazy, but not what needs params', async () => {
    const seen = [];
    const container = createContainer({
      port: value(80),
      sized: provide(Spy, { schema: z.number() }),
      app: provide(Spy, {
        lifetime: 'singleton',
        deps: [lazy('port'), lazy('sized')],
        dispose: ({ args: [port, sized] }) => seen.push(port(), thrown(sized).code),
      }),
    });
    container.resolve('app');
    await container.dispose();
    expect(seen).toEqual([80, 'DISPOSED']);
  });

  test('waits for a scope that someone else is closing', async () => {
    const { entry, closed } = journal();
    const { promise, open } = gate();
    const container = createContainer({
      db: entry('db', 'singleton'),
      session: provide(Spy, { deps: ['db'], dispose: () => promise }),
    });
    const scope = container.createScope();
    scope.resolve('session');
    const closing = Promise.all([scope.dispose(), container.dispose()]);
    await tick();
    expect(closed).toEqual([]);
    open();
    await closing;
    expect(closed).toEqual(['db']);
  });

  test.each(['singleton', 'scoped'])(
    'lets a disposer use a %s through lazy, but build none',
    async (lifetime) => {
      const seen = [];
      const container = createContainer({
        db: provide(Spy, { lifetime }),
        alias: ref('db'),
        idle: provide(Spy, { lifetime }),
        orders: provide(Spy, {
          lifetime,
          deps: [lazy('alias'), lazy('idle')],
          dispose: ({ args: [db, idle] }) => seen.push(db(), thrown(idle).code),
        }),
      });
      const scope = container.createScope();
      const [db, orders] = [scope.resolve('db'), scope.resolve('orders')];
      await container.dispose();
      expect(seen).toEqual([db, 'DISPOSED']);
      expect(thrown(orders.args[0]).code).toBe('DISPOSED');
    },
  );
});

describe('failures', () => {
  const stuck = new Error('stuck');

  test("of a scope's disposers go to whoever closes it, once", async () => {
    const container = createContainer({ a: provide(Spy, { dispose: throwing(stuck) }) });
    const [closed, open] = [container.createScope(), container.createScope()];
    [closed, open, open].forEach((scope) => scope.resolve('a'));
    expect(await rejected(closed.dispose())).toMatchObject({
      code: 'DISPOSAL_FAILED',
      errors: [stuck],
      path: ['a'],
    });
    expect((await rejected(container.dispose())).errors).toEqual([stuck, stuck]);
    await Promise.all([closed.dispose(), container.dispose()]);
  });

  test('while a failed construction is undone wait for dispose, and never go unhandled', async () => {
    const container = createContainer({
      a: provide(Spy, { dispose: () => Promise.reject(stuck) }),
      bad: factory(throwing(), { deps: ['a'] }),
    });
    const scope = container.createScope();
    expect(
      await unhandledDuring(() =>
        [container, scope].forEach((either) => thrown(() => either.resolve('bad'))),
      ),
    ).toEqual([]);
    expect((await rejected(scope.dispose())).errors).toEqual([stuck]);
    expect((await rejected(container.dispose())).errors).toEqual([stuck]);
  });

  test('that nobody awaits are all counted, though only the first 1,000 are kept', async () => {
    const container = createContainer({
      a: provide(Spy, { dispose: throwing(stuck), lifetime: flyweight({ max: 1 }) }),
    });
    for (let id = 0; id < 1500; id++) container.resolve('a', id);
    const { message, errors } = await rejected(container.dispose());
    expect(message).toMatch(/^1500 disposers failed:\n[^]*\n {2}and 1480 more$/);
    expect(errors.length).toBeLessThanOrEqual(1001);
  });
});

describe('dispose', () => {
  test('twice is harmless, and the second call waits too', async () => {
    const { promise, open } = gate();
    const dispose = vi.fn(() => promise);
    const container = createContainer({ a: provide(Spy, { dispose, lifetime: 'singleton' }) });
    container.resolve('a');
    const first = container.dispose();
    expect(await settles(container.dispose())).toBe(false);
    open();
    await Promise.all([first, container.dispose()]);
    expect(dispose).toHaveBeenCalledOnce();
  });

  test.each(['singleton', 'scoped'])("from within a %s's disposer is harmless", async (lifetime) => {
    const container = createContainer({ a: provide(Spy, { lifetime, dispose: () => owner.dispose() }) });
    const owner = lifetime === 'scoped' ? container.createScope() : container;
    owner.resolve('a');
    expect(await settles(owner.dispose())).toBe(true);
  });

  test.each(['singleton', 'scoped', 'transient'])(
    "from within a %s's construction leaks nothing",
    async (lifetime) => {
      const { entry, built, closed } = journal();
      let closing;
      const container = createContainer({
        a: entry('a', lifetime, [entry('part'), factory(() => void (closing = container.dispose()))]),
      });
      await Promise.allSettled([container.createScope().resolveAsync('a')]);
      await closing;
      expect(built).toContain('part');
      expect(closed).toEqual(built.toReversed());
    },
  );

  test('makes later use DISPOSED, of what was cached too', async () => {
    const container = createContainer({
      a: provide(Spy, { lifetime: 'singleton' }),
      b: provide(Spy, { lifetime: flyweight() }),
    });
    const a = container.resolver('a');
    a();
    const closing = container.dispose();
    for (let round = 0; round < 2; round++, await closing) {
      for (const use of [
        a,
        () => container.resolve('a'),
        () => container.resolve('b', 1),
        () => container.createScope(),
        () => container.cache('b'),
      ]) {
        expect(thrown(use).code).toBe('DISPOSED');
      }
    }
  });

  test('makes a value DISPOSED too, though it has been resolved before', async () => {
    const container = createContainer({ port: value(80) });
    expect(container.resolve('port')).toBe(80);
    await container.dispose();
    expect(thrown(() => container.resolve('port')).code).toBe('DISPOSED');
  });

  test('keeps dependencies open for a construction in flight, and closes it first', async () => {
    const { entry, closed } = journal();
    const { promise, open } = gate();
    const container = createContainer({
      db: entry('db', 'singleton'),
      orders: entry('orders', 'singleton', ['db'], { init: () => promise }),
    });
    const resolving = Promise.allSettled([container.resolveAsync('orders')]);
    const closing = container.dispose();
    expect([await settles(closing), closed]).toEqual([false, []]);
    open();
    await Promise.all([closing, resolving]);
    expect(closed).toEqual(['orders', 'db']);
    expect(thrown(() => container.resolve('orders')).code).toBe('DISPOSED');
  });
});

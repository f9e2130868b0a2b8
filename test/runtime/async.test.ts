import { runInNewContext } from 'node:vm';
import { all, createContainer, factory, flyweight, lazy, provide, scopes } from 'classwright';
import { describe, expect, test, vi } from 'vitest';
import { journal, Spy, throwing } from '../support/classes.js';
import { rejected, thrown } from '../support/errors.js';
import { gate, settles, tick, unhandledDuring } from '../support/timing.js';

describe('resolveAsync', () => {
  test('runs independent steps concurrently, in lists, records and tags', async () => {
    const { promise, open } = gate();
    const started = [];
    const slow = (name, options?) => factory(() => (started.push(name), promise.then(() => name)), options);
    const container = createContainer({
      c: slow('c', { tags: ['t'], lifetime: 'singleton' }),
      d: slow('d', { tags: ['t'], lifetime: flyweight() }),
      top: provide(Spy, { deps: [slow('a'), provide(Spy, { deps: { b: slow('b'), rest: all('t') } })] }),
    });
    const resolving = container.resolveAsync('top');
    await tick();
    expect(started).toEqual(['a', 'b', 'c', 'd']);
    open();
    expect(await resolving).toEqual(new Spy('a', new Spy({ b: 'b', rest: ['c', 'd'] })));
  });

  test('gives a promise for what is synchronous too', async () => {
    await expect(createContainer({ a: Spy }).resolveAsync('a', 1)).resolves.toEqual(new Spy(1));
  });

  test('awaits promises of another realm, and subclasses', async () => {
    class Special extends Promise {}
    const deps = [factory(() => runInNewContext('Promise.resolve(1)')), factory(() => Special.resolve(2))];
    expect((await createContainer({ a: provide(Spy, { deps }) }).resolveAsync('a')).args).toEqual([1, 2]);
  });

  test('never calls the "then" of an instance, in start or in a tag list', async () => {
    const then = vi.fn();
    class Query {
      then = then;
    }
    const container = createContainer({
      query: provide(Query, { lifetime: 'singleton', tags: ['t'], init: tick }),
    });
    await container.start();
    expect((await container.resolveAllAsync('t'))[0]).toBeInstanceOf(Query);
    expect(then).not.toHaveBeenCalled();
  });

  test('reports the first failure, and no other goes unhandled', async () => {
    const [first, second] = [gate(), gate()];
    const container = createContainer({
      a: factory(() => second.promise),
      b: factory(() => first.promise),
      top: provide(Spy, { deps: ['a', 'b'] }),
      hasty: provide(Spy, { deps: ['a', factory(throwing())] }),
    });
    const unhandled = await unhandledDuring(async () => {
      const resolving = rejected(container.resolveAsync('top'));
      expect((await rejected(container.resolveAsync('hasty'))).path).toEqual(['hasty']);
      first.fail(new Error());
      expect((await resolving).path).toEqual(['top', 'b']);
      second.fail(new Error());
    });
    expect(unhandled).toEqual([]);
  });

  test('builds nothing more for a resolve that has failed', async () => {
    const { entry, built } = journal();
    const container = createContainer({
      late: entry('late', 'transient', [factory(tick)]),
      top: provide(Spy, { deps: ['late', factory(async () => throwing()())] }),
    });
    await rejected(container.resolveAsync('top'));
    thrown(() => container.resolve('late'));
    await tick();
    await tick();
    expect(built).toEqual([]);
  });

  test('finishes a shared construction although the resolve that began it has failed', async () => {
    const { entry, built, closed } = journal();
    const container = createContainer({
      db: entry('db', 'singleton', [factory(tick)]),
      top: provide(Spy, { deps: ['db', factory(throwing())] }),
    });
    await rejected(container.resolveAsync('top'));
    await container.resolveAsync('db');
    expect([built, closed]).toEqual([['db'], []]);
  });

  test('finds a cycle through a scope that the construction opened', async () => {
    const container = createContainer({
      worker: factory(async (open) => (await tick(), open().resolveAsync('job')), {
        deps: [scopes()],
        lifetime: 'singleton',
      }),
      job: provide(Spy, { deps: ['worker'] }),
    });
    expect((await rejected(container.resolveAsync('worker'))).code).toBe('CYCLE');
  });

  test('refuses an async instance that lacks its disposer', async () => {
    const container = createContainer({ a: factory(async () => ({}), { dispose: 'close' }) });
    expect(await rejected(container.resolveAsync('a'))).toMatchObject({
      code: 'INVALID_DEFINITION',
      path: ['a'],
    });
  });

  test('takes two resolves that wait for one entry through lazy for no cycle', async () => {
    const user = factory((db) => tick().then(() => db()), {
      deps: [lazy('db', { async: true })],
      lifetime: 'singleton',
    });
    const container = createContainer({
      a: user,
      b: user,
      db: factory(
        () =>
          tick()
            .then(tick)
            .then(() => 'db'),
        { lifetime: 'singleton' },
      ),
    });
    expect(await Promise.all(['a', 'b', 'db'].map((key) => container.resolveAsync(key)))).toEqual([
      'db',
      'db',
      'db',
    ]);
  });
});

describe('resolve', () => {
  test('names the step that it would have to wait for, whether it began it or not', () => {
    const container = createContainer({
      db: factory(() => gate().promise, { lifetime: 'singleton' }),
      orders: provide(Spy, { deps: { spy: provide(Spy), db: 'db' }, lifetime: 'singleton' }),
      checkout: provide(Spy, { deps: ['orders'] }),
    });
    for (let round = 0; round < 2; round++) {
      expect(thrown(() => container.resolve('checkout'))).toMatchObject({
        code: 'ASYNC_REQUIRED',
        path: ['checkout', 'orders', 'db'],
      });
    }
  });

  test('works whenever a factory that is sometimes async is not', () => {
    const container = createContainer({ maybe: factory((wait) => (wait ? Promise.resolve(1) : 1)) });
    expect(container.resolve('maybe', false)).toBe(1);
    expect(thrown(() => container.resolve('maybe', true)).code).toBe('ASYNC_REQUIRED');
    expect(container.resolve('maybe', false)).toBe(1);
  });
});

describe('init', () => {
  const boot = Symbol('boot');
  class Service {
    runs = 0;
    open() {
      this.runs++;
    }
    [boot]() {
      this.runs++;
    }
  }

  test.each(['open', boot, (service) => void service.runs++])(
    'runs once, before anyone receives the instance (%#)',
    (init) => {
      const container = createContainer({
        service: provide(Service, { init, lifetime: 'singleton' }),
        runs: factory(({ runs }) => runs, { deps: ['service'] }),
      });
      expect([container.resolve('runs'), container.resolve('runs')]).toEqual([1, 1]);
    },
  );

  test('is awaited by all, and its result is ignored', async () => {
    const { promise, open } = gate();
    const container = createContainer({
      service: provide(Service, { init: () => promise, lifetime: 'singleton' }),
    });
    const first = container.resolveAsync('service');
    expect([await settles(first), await settles(container.resolveAsync('service'))]).toEqual([false, false]);
    expect(thrown(() => container.resolve('service')).code).toBe('ASYNC_REQUIRED');
    open('ignored');
    expect(await first).toBeInstanceOf(Service);
  });

  test('runs once on an object that a factory gives many times, unless it failed', async () => {
    const shared = {};
    const init = vi.fn(tick).mockRejectedValueOnce(new Error());
    const container = createContainer({ service: factory(() => shared, { init }) });
    await rejected(container.resolveAsync('service'));
    await Promise.all([container.resolveAsync('service'), container.resolveAsync('service')]);
    expect(container.resolve('service')).toBe(shared);
    expect(init).toHaveBeenCalledTimes(2);
  });

  test.each([throwing(), async () => throwing()()])(
    'that fails has the instance disposed, and not cached (%#)',
    async (fail) => {
      const { entry, built, closed } = journal();
      const container = createContainer({
        db: entry('db', 'singleton', [], { init: vi.fn().mockImplementationOnce(fail) }),
      });
      await rejected(container.resolveAsync('db'));
      await container.resolveAsync('db');
      expect([built, closed]).toEqual([['db', 'db'], ['db']]);
    },
  );
});

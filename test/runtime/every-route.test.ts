import { createContainer, factory, input, lazy, provide } from 'classwright';
import { describe, expect, test, vi } from 'vitest';
import { Spy, throwing } from '../support/classes.js';
import { problems, rejected, thrown } from '../support/errors.js';
import { cachingLifetimes, routes } from '../support/routes.js';
import { tick, unhandledDuring } from '../support/timing.js';

const times = (count, action) => Array.from({ length: count }, action);

describe.each(routes)('through %s', (_, route) => {
  describe.each(cachingLifetimes)('to a %s', (_, lifetime) => {
    const open = (make, options?, more?) =>
      createContainer({ ...route(make, { lifetime, ...options }), ...more }).createScope();

    test('ten overlapping resolves share one construction', async () => {
      const make = vi.fn(() => tick().then(() => ({})));
      const scope = open(make);
      const results = await Promise.all(times(10, () => scope.resolveAsync('it')));
      expect(new Set([...results, scope.resolve('it')]).size).toBe(1);
      expect(make).toHaveBeenCalledOnce();
    });

    test('a failure reaches all waiters and is not cached', async () => {
      const cause = new Error('down');
      const make = vi.fn(async () => 'up').mockRejectedValueOnce(cause);
      const scope = open(make);
      for (const error of await Promise.all(times(3, () => rejected(scope.resolveAsync('it'))))) {
        expect(error.code).toBe('CONSTRUCTION_FAILED');
        expect(error.cause).toBe(cause);
        expect(error.path[0]).toBe('it');
      }
      expect(await scope.resolveAsync('it')).toBe('up');
      expect(make).toHaveBeenCalledTimes(2);
    });

    test('a synchronous failure is not cached', () => {
      const scope = open(vi.fn(() => 'up').mockImplementationOnce(throwing()));
      expect(thrown(() => scope.resolve('it')).code).toBe('CONSTRUCTION_FAILED');
      expect(scope.resolve('it')).toBe('up');
    });

    test('work that resolve could not wait for goes on and is shared', async () => {
      const make = vi.fn(async () => 'up');
      const scope = open(make);
      expect(thrown(() => scope.resolve('it')).code).toBe('ASYNC_REQUIRED');
      expect(await scope.resolveAsync('it')).toBe('up');
      expect(make).toHaveBeenCalledOnce();
    });

    test('work that resolve gave up on never rejects unhandled', async () => {
      const scope = open(() => Promise.reject(new Error('down')));
      expect(await unhandledDuring(() => thrown(() => scope.resolve('it')))).toEqual([]);
    });

    test('an object with "then" is injected as it is', async () => {
      const query = { then: vi.fn() };
      const more = { slow: factory(tick), user: provide(Spy, { deps: ['slow', 'it'] }) };
      const scope = open(() => query, {}, more);
      expect((await scope.resolveAsync('user')).args[1]).toBe(query);
      expect(scope.resolve('it')).toBe(query);
      expect(query.then).not.toHaveBeenCalled();
    });

    test('falsy values are cached like any other', async () => {
      for (const falsy of [null, undefined, 0, -0, NaN, false, '']) {
        for (const make of [vi.fn(() => falsy), vi.fn(async () => falsy)]) {
          const scope = open(make, {}, { user: provide(Spy, { deps: ['it'] }) });
          expect(await scope.resolveAsync('it')).toBe(falsy);
          expect(scope.resolve('it')).toBe(falsy);
          expect(scope.resolve('user').args).toStrictEqual([falsy]);
          expect(make).toHaveBeenCalledOnce();
        }
      }
    });

    test('a repository finishes flushing before its connection closes', async () => {
      const events = [];
      const container = createContainer({
        repository: provide(Spy, {
          deps: ['it'],
          lifetime,
          dispose: () => tick().then(() => events.push('flushed')),
        }),
        ...route(() => ({}), { lifetime, dispose: () => events.push('closed') }),
      });
      container.createScope().resolve('repository');
      await container.dispose();
      expect(events).toEqual(['flushed', 'closed']);
    });

    test('when two of three disposers throw, all run and both errors are reported', async () => {
      const [first, second] = [new Error('first'), new Error('second')];
      const sound = vi.fn();
      const container = createContainer({
        base: provide(Spy, { lifetime, dispose: sound }),
        ...route(() => ({}), { deps: ['base'], lifetime, dispose: () => Promise.reject(second) }),
        top: provide(Spy, { deps: ['it'], lifetime, dispose: throwing(first) }),
      });
      container.createScope().resolve('top');
      const error = await rejected(container.dispose());
      expect(error).toMatchObject({ code: 'DISPOSAL_FAILED', errors: [first, second] });
      expect(sound).toHaveBeenCalledOnce();
    });

    test('a construction in flight is awaited and disposed', async () => {
      const dispose = vi.fn();
      const container = createContainer(route(() => tick().then(() => ({})), { lifetime, dispose }));
      const resolving = Promise.allSettled([container.createScope().resolveAsync('it')]);
      await container.dispose();
      expect(dispose).toHaveBeenCalledOnce();
      await resolving;
    });

    test('two async entries that need each other through lazy give CYCLE, not a hang', async () => {
      const call = (other) => tick().then(() => other());
      const scope = open(
        call,
        { deps: [lazy('other', { async: true })] },
        { other: factory(call, { deps: [lazy('it', { async: true })], lifetime }) },
      );
      expect((await rejected(scope.resolveAsync('it'))).code).toBe('CYCLE');
      const both = await Promise.all(['it', 'other'].map((key) => rejected(scope.resolveAsync(key))));
      expect(both.map(({ code }) => code)).toEqual(['CYCLE', 'CYCLE']);
    });
  });

  test.each(['transient', 'scoped'])('sibling scopes each see their own input in a %s', async (lifetime) => {
    const container = createContainer({
      user: input(),
      ...route((user) => tick().then(() => user), { deps: ['user'], lifetime }),
    });
    for (const users of [
      ['ann', 'bob'],
      ['bob', 'ann'],
    ]) {
      const opened = users.map((user) => container.createScope({ user })).reverse();
      const seen = await Promise.all(opened.map((scope) => scope.resolveAsync('it')));
      expect(seen.reverse()).toEqual(users);
    }
  });

  test('a singleton that reaches a scoped entry is refused, with the chain', () => {
    const found = problems({
      cache: provide(Spy, { deps: ['it'], lifetime: 'singleton' }),
      ...route(() => ({}), { deps: ['user'] }),
      user: provide(Spy, { lifetime: 'scoped' }),
    });
    expect(found.map(({ code, path }) => [code, path[0], path[1], path.at(-1)])).toEqual([
      ['CAPTIVE_DEPENDENCY', 'cache', 'it', 'user'],
    ]);
  });

  test('two async entries that need each other are refused, with the loop', () => {
    const [{ code, path }, ...others] = problems({
      other: factory(async () => ({}), { deps: ['it'] }),
      ...route(async () => ({}), { deps: ['other'] }),
    });
    expect([code, others]).toEqual(['CYCLE', []]);
    expect(path).toEqual(expect.arrayContaining(['it', 'other']));
    expect(path.at(-1)).toBe(path[0]);
  });

  test('a dep that a circular import left undefined is refused, with its position', () => {
    const found = problems(route(() => ({}), { deps: [undefined] }));
    expect(found.map(({ code }) => code)).toEqual(['INVALID_DEFINITION']);
    expect(found[0].message).toMatch(/^argument 1 of .*lazy\(\(\) => Class\)/);
  });

  test('a scoped entry needs a scope', () => {
    const container = createContainer(route(() => ({}), { lifetime: 'scoped' }));
    expect(thrown(() => container.resolve('it')).code).toBe('SCOPE_REQUIRED');
  });

  test('a transient that resolve could not wait for is disposed when it arrives', async () => {
    const dispose = vi.fn();
    const container = createContainer(route(async () => ({}), { dispose }));
    expect(thrown(() => container.resolve('it')).code).toBe('ASYNC_REQUIRED');
    await tick();
    expect(dispose).toHaveBeenCalledOnce();
  });

  test('what a failed construction had built is disposed', () => {
    const dispose = vi.fn();
    const container = createContainer({
      ...route(() => ({}), { dispose }),
      broken: factory(throwing(), { deps: ['it'] }),
    });
    thrown(() => container.resolve('broken'));
    expect(dispose).toHaveBeenCalledOnce();
  });

  test('an async singleton resolves synchronously after start', async () => {
    const container = createContainer(route(async () => 'up', { lifetime: 'singleton' }));
    await container.start();
    expect(container.resolve('it')).toBe('up');
  });
});

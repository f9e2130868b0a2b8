import { createContainer, factory, flyweight, lazy, provide, ref, select } from 'classwright';
import { describe, expect, test, vi } from 'vitest';
import { journal, Spy, throwing } from '../support/classes.js';
import { rejected, thrown } from '../support/errors.js';
import { gate, settles, tick } from '../support/timing.js';

const singleton = (make, deps?) => factory(make, { deps, lifetime: 'singleton' });
const failsOnce = (deps?) =>
  singleton(vi.fn(async () => 'up').mockRejectedValueOnce(new Error('down')), deps);

describe('start', () => {
  test('builds every singleton once, and nothing else', async () => {
    const { entry, built } = journal();
    const container = createContainer({
      one: entry('one', 'singleton'),
      fresh: entry('fresh'),
      each: entry('each', 'scoped', [entry('inline', 'singleton')]),
      shared: entry('shared', flyweight()),
      cached: ref('fresh', { params: { id: 1 }, lifetime: 'singleton' }),
    });
    await Promise.all([container.start(), container.start()]);
    await container.start();
    expect(built.sort()).toEqual(['fresh 1', 'inline', 'one']);
  });

  test('builds the cases that bound params choose, and no others', async () => {
    const { entry, built } = journal();
    const cases = (prefix) => ({
      a: entry(`${prefix} a`, 'singleton'),
      b: entry(`${prefix} b`, 'singleton'),
    });
    await createContainer({
      open: select({ cases: cases('open') }),
      bound: select({ params: 'a', cases: cases('bound') }),
      preset: select({ default: 'a', cases: cases('preset') }),
      referred: select({ default: 'a', cases: cases('referred') }),
      aliased: select({ default: 'a', cases: cases('aliased') }),
      alias: ref('aliased'),
      chooser: ref('referred', { params: 'b' }),
    }).start();
    expect(built.sort()).toEqual(['aliased a', 'bound a', 'preset a', 'referred b']);
  });

  test('builds a named constructor only if something needs it', async () => {
    class Clock {
      static used = vi.fn(async () => 'used');
      static idle = vi.fn();
    }
    const container = createContainer({
      clock: provide(Clock, { lifetime: 'singleton', constructors: { used: {}, idle: {} } }),
      user: provide(Spy, { deps: ['clock.used'] }),
    });
    await container.start();
    expect(container.resolve('user').args).toEqual(['used']);
    expect(Clock.idle).not.toHaveBeenCalled();
  });

  test('builds independent singletons concurrently, and waits for all', async () => {
    const { promise, open } = gate();
    const make = vi.fn(() => promise);
    const starting = createContainer({ a: singleton(make), b: singleton(make) }).start();
    expect(await settles(starting)).toBe(false);
    expect(make).toHaveBeenCalledTimes(2);
    open();
    await starting;
  });

  test('is DISPOSED after dispose', async () => {
    const container = createContainer({});
    await container.dispose();
    expect((await rejected(container.start())).code).toBe('DISPOSED');
  });

  test('leaks nothing when dispose is called meanwhile', async () => {
    const { entry, built, closed } = journal();
    const container = createContainer({
      a: entry('a', 'singleton', [], { init: tick }),
      b: entry('b', 'singleton', ['a']),
      bad: failsOnce(['b']),
    });
    await Promise.all([rejected(container.start()), container.dispose()]);
    expect(closed).toEqual(built.toReversed());
    expect(closed).toContain('a');
  });
});

describe('a failed start', () => {
  test('disposes what it built, dependents first, before it rejects', async () => {
    const { entry, closed } = journal();
    const container = createContainer({
      orders: entry('orders', 'singleton', ['pool', 'part']),
      part: entry('part'),
      pool: entry('pool', flyweight(), ['db']),
      db: entry('db', 'singleton'),
      bad: failsOnce(['orders']),
    });
    expect(await rejected(container.start())).toMatchObject({ code: 'CONSTRUCTION_FAILED', path: ['bad'] });
    expect(closed).toEqual(['orders', 'part', 'pool', 'db']);
    expect(container.cache('pool').size).toBe(0);
    await container.dispose();
    expect(closed).toHaveLength(4);
  });

  test('waits for the singletons still under way, and disposes them too', async () => {
    const { entry, closed } = journal();
    await rejected(
      createContainer({
        slow: entry('slow', 'singleton', [], { init: tick }),
        bad: singleton(throwing()),
      }).start(),
    );
    expect(closed).toEqual(['slow']);
  });

  test('leaves what was built before it', async () => {
    const { entry, closed } = journal();
    const container = createContainer({
      early: entry('early', 'singleton', [], { init: tick }),
      pool: entry('pool', flyweight()),
      bad: failsOnce(['early', 'pool']),
    });
    const [early, pool] = [container.resolveAsync('early'), container.resolve('pool')];
    await rejected(container.start());
    expect(closed).toEqual([]);
    expect(container.resolve('early')).toBe(await early);
    expect(container.resolve('pool')).toBe(pool);
  });

  test('can be tried again, and then gives no instance of the first attempt', async () => {
    const { entry, built } = journal();
    const container = createContainer({
      db: entry('db', 'singleton'),
      user: provide(Spy, { deps: ['db'] }),
      eager: singleton((user) => user(), [lazy('user')]),
      bad: failsOnce(),
    });
    await rejected(container.start());
    await container.start();
    expect(built).toEqual(['db', 'db']);
    expect(container.resolve('user').args[0]).toBe(container.resolve('db'));
    expect(container.resolve('bad')).toBe('up');
  });

  test('rejects with its own cause, and leaves failed disposers for dispose to report', async () => {
    const stuck = new Error('stuck');
    const container = createContainer({
      db: provide(Spy, { lifetime: 'singleton', dispose: throwing(stuck) }),
      bad: failsOnce(),
    });
    expect((await rejected(container.start())).cause.message).toBe('down');
    expect((await rejected(container.dispose())).errors).toEqual([stuck]);
    expect(thrown(() => container.resolve('db')).code).toBe('DISPOSED');
  });
});

test('a failed start undoes a weak flyweight that was evicted meanwhile', async () => {
  const { entry, closed } = journal();
  const container = createContainer({
    db: entry('db', 'singleton'),
    view: entry('view', flyweight({ weak: true }), [entry('cursor', 'transient', ['db'])]),
    boot: factory(async () => throwing()(), { deps: ['view'], lifetime: 'singleton' }),
  });
  const starting = rejected(container.start());
  container.cache('view').clear();
  await starting;
  expect(closed).toEqual(['cursor', 'db']);
});

test('a failed start closes a scope whose resolve began before it, and got its singleton', async () => {
  const { entry, closed } = journal();
  const schema = { '~standard': { validate: async (value) => ({ value }) } };
  const container = createContainer({
    db: entry('db', 'singleton'),
    repo: entry('repo', 'transient', ['db'], { schema }),
    boot: factory(() => tick().then(throwing()), { lifetime: 'singleton' }),
  });
  const scope = container.createScope().createScope();
  await Promise.all([scope.resolveAsync('repo'), rejected(container.start())]);
  expect(closed).toEqual(['repo', 'db']);
  expect(thrown(() => scope.resolve('db')).code).toBe('DISPOSED');
});

// `start()` misses its deadline and is tried again, while a factory shares one client between the tries.
import { createContainer, definePlugin, factory, flyweight, provide, select } from 'classwright';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { aborting } from '../support/aborting.js';
import { Spy } from '../support/classes.js';
import { rejected } from '../support/errors.js';
import { gate, settles, tick } from '../support/timing.js';

const lifetime = 'singleton';
const user = (dep) => provide(Spy, { deps: [dep], lifetime });
const close = (client) => void client.closed++;

/** Each gives a registry in which `app` gets what `make` gives. */
const holders = {
  'a singleton': (make) => [{ db: factory(make, { lifetime, dispose: close }), app: user('db') }],
  'a flyweight': (make) => [
    { db: factory(make, { lifetime: flyweight(), dispose: close }), app: user('db') },
  ],
  "a singleton's transient": (make) => [{ db: factory(make, { dispose: close }), app: user('db') }],
  'a case': (make) => [
    {
      db: select({ default: 'sql', cases: { sql: factory(make, { lifetime, dispose: close }) } }),
      app: user('db'),
    },
  ],
  'a wrapped singleton': (make) => [
    { db: factory(make, { lifetime, dispose: close }), app: user('db') },
    { plugins: [definePlugin({ name: 'trace', wrap: { db: (inner) => inner } })] },
  ],
};

const sharers = {
  'returns one promise': (promise) => () => promise,
  'awaits one promise': (promise) => async () => await promise,
};

afterEach(() => void vi.useRealTimers());

describe.each(Object.entries(holders))('%s', (_, holder) => {
  describe.each(Object.entries(sharers))('whose factory %s', (_, share) => {
    function setUp(open = (registry, options) => createContainer(registry, options)) {
      const [client, connecting] = [{ closed: 0 }, gate()];
      const connect = () => (connecting.open(client), tick());
      return { client, connect, container: open(...holder(share(connecting.promise))) };
    }

    test.each([
      ['at once', 1, undefined],
      ['after a second deadline', 2, undefined],
      ['in a child', 1, (registry, options) => createContainer({}).extend(registry, options)],
    ])('is open for a retry %s, and is closed once', async (_, misses, open) => {
      const { client, connect, container } = setUp(open);
      for (let miss = 0; miss < misses; miss++) await aborting(container, 'start');
      await Promise.all([container.start(), connect()]);
      expect(container.resolve('app').args).toEqual([{ closed: 0 }]);
      await container.dispose();
      expect(client.closed).toBe(1);
    });

    test('is open for a resolve that takes the place of a retry', async () => {
      const { connect, container } = setUp();
      await aborting(container, 'start');
      const [app] = await Promise.all([container.resolveAsync('app'), connect()]);
      expect(app.args).toEqual([{ closed: 0 }]);
    });

    test('is closed once if the retry misses its deadline too', async () => {
      const { client, connect, container } = setUp();
      await aborting(container, 'start');
      await aborting(container, 'start');
      await connect();
      expect(client.closed).toBe(1);
      await container.dispose();
      expect(client.closed).toBe(1);
    });

    test('is closed once if the retry fails', async () => {
      const { client, connect, container } = setUp((registry, options) =>
        createContainer(
          { ...registry, app: factory(() => Promise.reject(), { deps: ['db'], lifetime }) },
          options,
        ),
      );
      await aborting(container, 'start');
      await Promise.all([rejected(container.start()), connect()]);
      await container.dispose();
      expect(client.closed).toBe(1);
    });
  });

  test('is given to a retry that comes after its disposal, which may have been only a flush', async () => {
    const [client, connecting] = [{ closed: 0 }, gate()];
    const container = createContainer(...holder(() => connecting.promise));
    await aborting(container, 'start');
    connecting.open(client);
    await tick();
    expect(client.closed).toBe(1);
    await container.start();
    expect(container.resolve('app').args[0]).toBe(client);
    await container.dispose();
    expect(client.closed).toBe(2);
  });
});

describe('a late client', () => {
  /** The first try gets `first`, and the retry `second`. */
  async function retrying(options?) {
    const [first, second] = [gate(), gate()];
    const connect = vi.fn(() => second.promise).mockReturnValueOnce(first.promise);
    const container = createContainer({ db: factory(connect, { lifetime, dispose: close, ...options }) });
    await aborting(container, 'start');
    return { container, first, second };
  }

  test.each([
    ['before', ['first', 'second']],
    ['after', ['second', 'first']],
  ])('that the retry gets too stays open, when it arrives %s', async (_, order) => {
    const client = { closed: 0 };
    const tries = await retrying();
    const retry = tries.container.start();
    for (const name of order) await (tries[name].open(client), tick());
    await retry;
    expect(client.closed).toBe(0);
    await tries.container.dispose();
    expect(client.closed).toBe(1);
  });

  test('that the retry has no use for is closed by the time the container is', async () => {
    const [late, fresh] = [{ closed: 0 }, { closed: 0 }];
    const { container, first, second } = await retrying({
      dispose: (client) => tick().then(() => close(client)),
    });
    const retry = container.start().catch(() => {});
    await (first.open(late), tick());
    const closing = container.dispose();
    second.open(fresh);
    await Promise.all([retry, closing]);
    expect([late.closed, fresh.closed]).toEqual([1, 1]);
  });

  test('that the retry is waiting for, as for a lock, is released after a second', async () => {
    const lock = {};
    const release = vi.fn(() => second.open(lock));
    const { container, first, second } = await retrying({ dispose: release });
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    const retry = container.start();
    first.open(lock);
    expect(await settles(retry)).toBe(false);
    vi.advanceTimersByTime(1000);
    await retry;
    expect(release).toHaveBeenCalledTimes(1);
    await container.dispose();
    expect(release).toHaveBeenCalledTimes(2);
  });

  test.each([
    ['after a second', () => vi.advanceTimersByTime(1000)],
    ['at the deadline of the retry', (retry) => retry.abort()],
  ])('is not held again once a hold has ended unclaimed %s', async (_, endHold) => {
    const queue = [];
    const acquire = () => new Promise((resolve) => queue.push(resolve));
    const release = () => void queue.shift()?.({});
    const container = createContainer({ lock: factory(acquire, { lifetime, dispose: release }) });
    for (let miss = 0; miss < 4; miss++) await aborting(container, 'start');
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    const retry = new AbortController();
    const tries = container.start({ signal: retry.signal }).catch(() => container.start());
    await (release(), tick());
    endHold(retry);
    expect(await settles(tries)).toBe(true);
    await tries;
    expect(queue).toEqual([]);
  });

  test('is replaced in a later retry, if its disposer forgets the promise', async () => {
    const slow = gate();
    const connect = vi.fn(async () => ({ closed: 0 })).mockReturnValueOnce(slow.promise);
    let connecting;
    const dispose = (client) => ((connecting = undefined), close(client));
    const container = createContainer({
      db: factory(() => (connecting ??= connect()), { lifetime, dispose }),
    });
    await aborting(container, 'start');
    await (slow.open({ closed: 0 }), tick());
    await container.start();
    expect(container.resolve('db')).toEqual({ closed: 0 });
  });

  test.each(['init', 'start'])('is reopened by the %s of a later retry', async (hook) => {
    const connecting = gate();
    const reopen = (client) => void (client.closed = 0);
    const container = createContainer({
      db: factory(() => connecting.promise, { lifetime, dispose: close, [hook]: reopen }),
    });
    await aborting(container, 'start');
    await (connecting.open({ closed: 0 }), tick());
    await container.start();
    expect(container.resolve('db')).toEqual({ closed: 0 });
  });
});

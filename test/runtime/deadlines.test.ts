import { getEventListeners } from 'node:events';
import { createContainer, factory, flyweight, input, provide } from 'classwright';
import { describe, expect, test, vi } from 'vitest';
import { aborting } from '../support/aborting.js';
import { Spy, throwing } from '../support/classes.js';
import { rejected, shown, thrown } from '../support/errors.js';
import { never, services } from '../support/services.js';
import { gate, settles, tick, unhandledDuring } from '../support/timing.js';

describe('start({ signal })', () => {
  test('names what was building and what waited for it, and tells of a failure that is known', async () => {
    const { service } = services();
    const container = createContainer({
      db: service('db', { build: async () => throwing(new Error('bad password'))() }),
      broker: service('broker', { build: never }),
      queue: provide(Spy, { deps: ['broker'] }),
      worker: service('worker', { deps: ['queue'] }),
      search: service('search', { build: never }),
    });
    const error = await aborting(container, 'start');
    expect(error.message).toMatchInlineSnapshot(`
      "start() was aborted: time is up
      Still pending:
        "search" was building
        "broker" was building, and "queue", "worker" waited for it
      Already failed:
        building "db" failed: bad password"
    `);
    expect(error.cause.message).toBe('time is up');
    expect(error.errors.map(({ cause }) => cause.message)).toEqual(['bad password']);
  });

  test('names what was starting, stops those that started, and awaits nothing', async () => {
    const { service, news } = services();
    const container = createContainer({
      db: service('db', { stop: never, close: never }),
      queue: service('queue', { stop: never }),
      server: service('server', { deps: ['db'], start: never }),
      cron: service('cron', { deps: ['server'] }),
    });
    expect((await aborting(container, 'start')).message).toMatchInlineSnapshot(`
      "start() was aborted: time is up
      Still pending:
        "server" was starting, and "cron" waited for it"
    `);
    expect(news().slice(4)).toEqual([
      ...['start db', 'start queue', 'start server', 'stop queue', 'stop db'],
      ...['close cron', 'close server', 'close queue', 'close db'],
    ]);
  });

  test('ends a rollback that hangs, and tells of the failure that began it', async () => {
    const { service, news } = services();
    const container = createContainer({
      db: service('db'),
      queue: service('queue', { deps: ['db'], stop: never }),
      server: service('server', { deps: ['queue'], start: throwing(new Error('port in use')) }),
    });
    expect((await aborting(container, 'start')).message).toMatchInlineSnapshot(`
      "start() was aborted: time is up
      Still pending:
        "queue" was stopping, and "db" waited for it
      Already failed:
        starting "server" failed: port in use"
    `);
    expect(news().slice(6)).toEqual(['stop queue', 'stop db', 'close server', 'close queue', 'close db']);
  });

  test('ends async singletons that wait for each other through a captured container', async () => {
    const waitsFor = (key) =>
      factory(async () => (await null, container.resolveAsync(key)), { lifetime: 'singleton' });
    const container = createContainer({ a: waitsFor('b'), b: waitsFor('a') });
    const unhandled = await unhandledDuring(async () => {
      expect((await aborting(container, 'start')).message).toMatchInlineSnapshot(`
        "start() was aborted: time is up
        Still pending:
          "a" was building
          "b" was building"
      `);
      await container.dispose();
    });
    expect(unhandled).toEqual([]);
  });

  test('disposes what arrives late, and builds nothing that waited for it', async () => {
    const { service, news } = services();
    const late = gate();
    const container = createContainer({
      db: service('db', { build: () => late.promise }),
      worker: service('worker', { deps: ['db'] }),
    });
    await aborting(container, 'start');
    late.open();
    await tick();
    expect(news()).toEqual(['build db', 'close db']);
    await container.dispose();
    expect(news()).toEqual([]);
  });

  test('stops what starts late', async () => {
    const { service, news } = services();
    const late = gate();
    const container = createContainer({ server: service('server', { start: () => late.promise }) });
    await aborting(container, 'start');
    expect(news()).toEqual(['build server', 'start server', 'close server']);
    late.open();
    await tick();
    await container.dispose();
    expect(news()).toEqual(['stop server']);
  });

  test.each([
    ['succeeds', 'open', [0, 1]],
    ['fails', 'fail', [1, 1]],
  ])('stops once an object that two tries start, where the second %s', async (_, end, stops) => {
    const [client, first, second, stop] = [{}, gate(), gate(), vi.fn()];
    const start = vi.fn(() => second.promise).mockReturnValueOnce(first.promise);
    const container = createContainer({ db: factory(() => client, { lifetime: 'singleton', start, stop }) });
    await aborting(container, 'start');
    const retry = container.start().catch(() => {});
    await tick();
    first.open();
    await tick();
    second[end](new Error('busy'));
    await retry;
    const whileUp = stop.mock.calls.length;
    await container.dispose();
    expect([whileUp, stop.mock.calls.length]).toEqual(stops);
  });

  test('leaves dispose() free to close a singleton from before, whose start it gave up on', async () => {
    const { service, news } = services();
    const late = gate();
    const container = createContainer({ server: service('server', { start: () => late.promise }) });
    container.resolve('server');
    await aborting(container, 'start');
    await container.dispose();
    late.open();
    await tick();
    expect(news()).toEqual(['build server', 'start server', 'close server', 'stop server']);
  });

  test.each(['build', 'start'])('leaves no rejection unhandled when %s fails late', async (step) => {
    const { service } = services();
    const late = gate();
    const container = createContainer({ db: service('db', { [step]: () => late.promise }) });
    const unhandled = await unhandledDuring(async () => {
      await aborting(container, 'start');
      late.fail(new Error('late'));
    });
    expect(unhandled).toEqual([]);
  });

  test('can be tried again, and the instance that the first try waited for does not displace the new one', async () => {
    const late = gate();
    const dispose = vi.fn();
    const connect = vi.fn(async () => ({ try: 2 })).mockReturnValueOnce(late.promise);
    const container = createContainer({ db: factory(connect, { lifetime: 'singleton', dispose }) });
    await aborting(container, 'start');
    await container.start();
    late.open({ try: 1 });
    await tick();
    expect(container.resolve('db')).toEqual({ try: 2 });
    expect(dispose.mock.calls).toEqual([[{ try: 1 }]]);
  });

  test('a resolve that waited for the same singleton rejects too', async () => {
    const { service } = services();
    const container = createContainer({ db: service('db', { build: never }) });
    const resolving = rejected(container.resolveAsync('db'));
    await aborting(container, 'start');
    expect(shown(await resolving)).toMatchInlineSnapshot(
      `"ABORTED: a deadline passed while "db" was being built."`,
    );
  });

  test('aborts the attempt that overlapping calls share', async () => {
    const { service } = services();
    const container = createContainer({ db: service('db', { build: never }) });
    const first = rejected(container.start());
    expect(await aborting(container, 'start')).toBe(await first);
  });

  test('with a signal that has fired builds nothing', async () => {
    const { service, news } = services();
    const container = createContainer({ db: service('db') });
    const error = await rejected(container.start({ signal: AbortSignal.abort('SIGINT') }));
    expect(shown(error)).toBe('ABORTED: start() was aborted: "SIGINT"');
    expect(news()).toEqual([]);
  });
});

describe('dispose({ signal })', () => {
  test('names what was stopping, and calls the other hooks and disposers in order', async () => {
    const { service, news } = services();
    const container = createContainer({
      db: service('db', { stop: never, close: never }),
      server: service('server', { deps: ['db'], stop: never, close: never }),
      cron: service('cron', { stop: throwing(new Error('no such timer')) }),
      session: service('session', { lifetime: 'scoped', close: never }),
    });
    await container.start();
    container.createScope().resolve('session');
    news();
    expect((await aborting(container, 'dispose')).message).toMatchInlineSnapshot(`
      "dispose() was aborted: time is up
      Still pending:
        "server" was stopping, and "db" waited for it
      Already failed:
        "cron": no such timer"
    `);
    expect(news()).toEqual([
      ...['stop cron', 'stop server', 'stop db'],
      ...['close session', 'close cron', 'close server', 'close db'],
    ]);
    expect(thrown(() => container.resolve('db')).code).toBe('DISPOSED');
  });

  test('names what was closing, and calls nothing twice when that ends', async () => {
    const { service, news } = services();
    const late = gate();
    const container = createContainer({
      db: service('db', { stop: false }),
      outbox: service('outbox', { deps: ['db'], stop: false, close: () => late.promise }),
    });
    await container.start();
    news();
    expect((await aborting(container, 'dispose')).message).toMatchInlineSnapshot(`
      "dispose() was aborted: time is up
      Still pending:
        "outbox" was closing, and "db" waited for it"
    `);
    late.open();
    await container.dispose();
    await tick();
    expect(news()).toEqual(['close outbox', 'close db']);
  });

  test.each(['singleton', 'scoped', 'transient', flyweight()])(
    'closes the rest while a factory hangs, and its instance on arrival (%#)',
    async (lifetime) => {
      const { service, news } = services();
      const late = gate();
      const container = createContainer({
        db: service('db', { stop: false }),
        slow: service('slow', { lifetime, deps: ['db'], stop: false, build: () => late.promise }),
      });
      const resolving = rejected(container.createScope().resolveAsync('slow'));
      expect((await aborting(container, 'dispose')).message).toContain('"slow" was building');
      expect((await resolving).code).toBe('ABORTED');
      expect(news()).toEqual(['build db', 'build slow', 'close db']);
      late.open();
      await tick();
      expect(news()).toEqual(['close slow']);
    },
  );

  test.each(['singleton', 'scoped', 'transient', flyweight()])(
    'does not close again a dep that a factory passes on late (%#)',
    async (lifetime) => {
      const { service, news } = services();
      const late = gate();
      const container = createContainer({
        db: service('db', { lifetime, stop: false }),
        migrated: factory(({ db }) => late.promise.then(() => db), {
          deps: { db: 'db' },
          dispose: throwing(),
        }),
      });
      const scope = container.createScope();
      const resolving = rejected(scope.resolveAsync('migrated'));
      await aborting(scope, 'dispose');
      await container.dispose();
      late.open();
      await Promise.all([resolving, tick()]);
      await container.dispose();
      expect(news()).toEqual(['build db', 'close db']);
    },
  );

  test('does not close an input that a factory passes on late', async () => {
    const [late, dispose] = [gate(), vi.fn()];
    const scope = createContainer({
      socket: input(),
      ready: factory((socket) => late.promise.then(() => socket), { deps: ['socket'], dispose }),
    }).createScope({ socket: {} });
    const resolving = rejected(scope.resolveAsync('ready'));
    await aborting(scope, 'dispose');
    late.open();
    await Promise.all([resolving, tick()]);
    expect(dispose).not.toHaveBeenCalled();
  });

  test('releases a pooled object again, where the pool hands it to a factory that was given up on', async () => {
    const [connection, free] = [{}, gate()];
    const acquire = vi.fn(() => free.promise).mockResolvedValueOnce(connection);
    const release = vi.fn(free.open);
    const scope = createContainer({ connection: factory(acquire, { dispose: release }) }).createScope();
    await scope.resolveAsync('connection');
    const waiting = rejected(scope.resolveAsync('connection'));
    await aborting(scope, 'dispose');
    await Promise.all([waiting, tick()]);
    expect(release.mock.calls).toEqual([[connection], [connection]]);
  });

  test("ends a scope's closing, and leaves the container as it was", async () => {
    const { service, news } = services();
    const container = createContainer({
      db: service('db'),
      session: service('session', { lifetime: 'scoped', deps: ['db'] }),
      upload: service('upload', { lifetime: 'scoped', deps: ['session'], close: never }),
    });
    const scope = container.createScope();
    scope.resolve('upload');
    news();
    expect((await aborting(scope, 'dispose')).message).toContain(
      '"upload" was closing, and "session" waited',
    );
    expect(news()).toEqual(['close upload', 'close session']);
    await container.dispose();
    expect(news()).toEqual(['close db']);
  });

  test('a scope that gives up on a singleton leaves it to the others that wait', async () => {
    const { service } = services();
    const late = gate();
    const container = createContainer({
      db: service('db', { build: () => late.promise }),
      session: service('session', { lifetime: 'scoped', deps: ['db'] }),
    });
    const scope = container.createScope();
    const [first, second] = [rejected(scope.resolveAsync('session')), container.resolveAsync('db')];
    await aborting(scope, 'dispose');
    expect((await first).code).toBe('ABORTED');
    late.open();
    expect((await second).name).toBe('db');
  });

  test('reaches into children', async () => {
    const { service, news } = services();
    const parent = createContainer({ db: service('db') });
    const child = parent.extend({ worker: service('worker', { deps: ['db'], stop: never }) });
    await parent.start();
    await child.start();
    news();
    expect((await aborting(parent, 'dispose')).message).toContain('"worker" was stopping');
    expect(news()).toEqual(['stop worker', 'stop db', 'close worker', 'close db']);
  });

  test('ends a closing that began with no signal, and a start that hangs', async () => {
    const { service } = services();
    const container = createContainer({ server: service('server', { start: never }) });
    const started = rejected(container.start());
    await tick();
    const closed = container.dispose();
    expect((await aborting(container, 'dispose')).message).toContain('"server" was starting');
    expect(await settles(closed)).toBe(true);
    expect((await started).code).toBe('DISPOSED');
  });

  test.each(['stop', 'close'])('releases the earlier calls that a hanging %s held up', async (step) => {
    const { service } = services();
    const late = gate();
    const container = createContainer({ server: service('server', { [step]: () => late.promise }) });
    await container.start();
    const earlier = Promise.all([container.dispose(), container.dispose()]);
    await aborting(container, 'dispose');
    await earlier;
    late.fail(new Error('gave up'));
    await tick();
    expect((await rejected(container.dispose())).message).toContain('"server": gave up');
  });

  test('reports a failure once, however close the deadline comes', async () => {
    for (let turns = 0; turns < 12; turns++) {
      const { service } = services();
      const container = createContainer({ db: service('db', { stop: false, close: throwing() }) });
      await container.start();
      const controller = new AbortController();
      const errorsOf = (outcome) =>
        outcome.then(
          () => [],
          ({ errors }) => errors,
        );
      const first = errorsOf(container.dispose({ signal: controller.signal }));
      for (let turn = 0; turn < turns; turn++) await null;
      controller.abort();
      expect([...(await first), ...(await errorsOf(container.dispose()))]).toHaveLength(1);
    }
  });

  test('a disposer that fails after the deadline is told to the next dispose()', async () => {
    const { service } = services();
    const late = gate();
    const container = createContainer({
      db: service('db', { close: () => late.promise }),
      server: service('server', { stop: never }),
    });
    await container.start();
    const unhandled = await unhandledDuring(async () => {
      await aborting(container, 'dispose');
      late.fail(new Error('still locked'));
    });
    expect(unhandled).toEqual([]);
    expect((await rejected(container.dispose())).message).toContain('"db": still locked');
  });

  test.each(['stop', 'close'])(
    'the %s that the deadline gave up on is told too, if it fails',
    async (step) => {
      const { service } = services();
      const late = gate();
      const steps = { [step]: () => late.promise };
      const container = createContainer({ db: service('db', steps), outbox: service('outbox', steps) });
      await container.start();
      await aborting(container, 'dispose');
      late.fail(new Error('still locked'));
      await tick();
      expect((await rejected(container.dispose())).errors).toHaveLength(2);
      await container.dispose();
    },
  );

  test.each([
    [
      'a scope',
      'scoped',
      (registry) => {
        const container = createContainer(registry);
        return [container, container.createScope()];
      },
    ],
    [
      'a child',
      'singleton',
      (registry) => {
        const container = createContainer({});
        return [container, container.extend(registry)];
      },
    ],
  ])('so are the disposers of %s, which fail one after the other', async (_, lifetime, open) => {
    const [first, second] = [gate(), gate()];
    const closing = (late) => factory(() => ({}), { lifetime, dispose: () => late.promise });
    const [container, inner] = open({ db: closing(second), outbox: closing(first) });
    inner.resolve('db');
    inner.resolve('outbox');
    await aborting(container, 'dispose');
    for (const late of [first, second]) {
      late.fail(new Error('still locked'));
      await tick();
    }
    expect((await rejected(container.dispose())).errors).toHaveLength(2);
  });

  test('with a signal that has fired calls everything at once', async () => {
    const { service, news } = services();
    const container = createContainer({ db: service('db', { stop: never }) });
    await container.start();
    const outcome = rejected(container.dispose({ signal: AbortSignal.abort() }));
    expect(news().slice(2)).toEqual(['stop db', 'close db']);
    expect((await outcome).code).toBe('ABORTED');
  });
});

describe.each(['start', 'dispose'])('%s', (method) => {
  test('takes no notice of a signal once it has settled, and leaves no listener on it', async () => {
    const { service, news } = services();
    const container = createContainer({ db: service('db') });
    const controller = new AbortController();
    await container[method]({ signal: controller.signal });
    expect(getEventListeners(controller.signal, 'abort')).toEqual([]);
    news();
    controller.abort();
    await tick();
    expect(news()).toEqual([]);
  });

  test.each([AbortSignal.abort(), { signal: 5000 }, { signl: AbortSignal.abort() }, { timeout: 5000 }])(
    'refuses a deadline in another form (%#)',
    async (options) => {
      const container = createContainer({ spy: Spy });
      expect(shown(await rejected(container[method](options)))).toBe(
        `INVALID_DEFINITION: ${method}() takes { signal }, such as { signal: AbortSignal.timeout(5000) }.`,
      );
      expect(container.resolve('spy')).toBeInstanceOf(Spy);
    },
  );

  test.each(['SIGTERM', new Event('unload'), null, { signal: undefined }])(
    'still serves as a callback that is given something else (%#)',
    async (argument) => {
      await expect(createContainer({})[method](argument)).resolves.toBeUndefined();
    },
  );
});

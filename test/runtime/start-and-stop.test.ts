import {
  createContainer,
  definePlugin,
  factory,
  flyweight,
  lazy,
  provide,
  scopes,
  select,
  value,
} from 'classwright';
import { describe, expect, test, vi } from 'vitest';
import { Spy, throwing } from '../support/classes.js';
import { problem, rejected, shown, thrown } from '../support/errors.js';
import { services } from '../support/services.js';
import { gate, settles, tick } from '../support/timing.js';

const only = (step, log) => log.filter((line) => line.startsWith(step));

describe('a start hook', () => {
  test('runs once everything is built, dependencies first', async () => {
    const { service, news } = services();
    const slow = gate();
    const started = createContainer({
      worker: service('worker', { deps: ['queue'] }),
      queue: service('queue', { deps: ['db'] }),
      db: service('db'),
      slow: service('slow', { build: () => slow.promise, start: false }),
    }).start();
    await tick();
    expect(only('start', news())).toEqual([]);
    slow.open();
    await started;
    expect(news()).toEqual(['start db', 'start queue', 'start worker']);
  });

  test.each([
    ['a transient', { between: provide(Spy, { deps: ['db'] }) }, 'between'],
    [
      'a singleton with no hooks',
      { between: provide(Spy, { deps: ['db'], lifetime: 'singleton' }) },
      'between',
    ],
    ['lazy', {}, lazy('db')],
  ])('follows a dependency that it has through %s, and stops before it', async (_, entries, dep) => {
    const { service, news } = services();
    const container = createContainer({
      worker: service('worker', { deps: [dep] }),
      ...entries,
      db: service('db'),
    });
    await container.start();
    expect(only('start', news())).toEqual(['start db', 'start worker']);
    await container.dispose();
    expect(news()).toEqual(['stop worker', 'stop db', 'close worker', 'close db']);
  });

  test('is awaited before the next one runs', async () => {
    const { service, news } = services();
    const first = gate();
    const started = createContainer({
      first: service('first', { start: () => first.promise }),
      second: service('second'),
    }).start();
    expect(await settles(started)).toBe(false);
    expect(only('start', news())).toEqual(['start first']);
    first.open();
    await started;
    expect(news()).toEqual(['start second']);
  });

  test('runs once, however often start() is called, and not on a resolve', async () => {
    const { service, news } = services();
    const container = createContainer({ db: service('db') });
    container.resolve('db');
    expect(news()).toEqual(['build db']);
    await Promise.all([container.start(), container.start()]);
    await container.start();
    expect(news()).toEqual(['start db']);
  });

  test('may be a method, by name or by symbol, and may return the instance', async () => {
    const halt = Symbol();
    const calls = [];
    class Server {
      listen(...args) {
        calls.push(['listen', this, args]);
        return this;
      }
      [halt](...args) {
        calls.push(['halt', this, args]);
        return this;
      }
      then = throwing();
    }
    const container = createContainer({
      server: provide(Server, { lifetime: 'singleton', start: 'listen', stop: halt }),
    });
    await container.start();
    const server = container.resolve('server');
    await container.dispose();
    expect(calls.map(([name, self, args]) => [name, self === server, args])).toEqual([
      ['listen', true, []],
      ['halt', true, []],
    ]);
  });

  test('may resolve and open scopes', async () => {
    const seen = [];
    await createContainer({
      job: factory(() => 'job', { lifetime: 'scoped' }),
      worker: factory((open) => ({ open }), {
        deps: [scopes()],
        lifetime: 'singleton',
        start: ({ open }) => seen.push(open().resolve('job')),
      }),
    }).start();
    expect(seen).toEqual(['job']);
  });

  test('does not run in a boot that fails to build', async () => {
    const { service, news } = services();
    const container = createContainer({
      worker: service('worker'),
      db: service('db', { build: async () => throwing()() }),
    });
    expect((await rejected(container.start())).code).toBe('CONSTRUCTION_FAILED');
    expect(news()).toEqual(['build worker', 'build db', 'close worker']);
  });

  test.each([
    ['throws', throwing(new Error('port in use'))],
    ['rejects', () => Promise.reject(new Error('port in use'))],
  ])('that %s stops those that started, rolls back, and can be tried again', async (_, fail) => {
    const { service, news } = services();
    const start = vi.fn().mockImplementationOnce(fail);
    const container = createContainer({
      db: service('db'),
      queue: service('queue', { deps: ['db'] }),
      server: service('server', { deps: ['queue'], start }),
      last: service('last', { deps: ['server'] }),
    });
    const error = await rejected(container.start());
    expect(error.code).toBe('CONSTRUCTION_FAILED');
    expect(error.message).toContain('starting "server" failed: port in use');
    expect(error.cause.message).toBe('port in use');
    expect(news().slice(4)).toEqual([
      ...['start db', 'start queue', 'start server', 'stop queue', 'stop db'],
      ...['close last', 'close server', 'close queue', 'close db'],
    ]);
    await container.start();
    expect(only('start', news())).toEqual(['start db', 'start queue', 'start server', 'start last']);
  });

  test('of a singleton from before a failed start is stopped, and runs again on the same instance', async () => {
    const { service, news } = services();
    const container = createContainer({
      db: service('db'),
      server: service('server', { deps: ['db'], start: vi.fn().mockImplementationOnce(throwing()) }),
    });
    const db = container.resolve('db');
    await rejected(container.start());
    expect(news().slice(2)).toEqual(['start db', 'start server', 'stop db', 'close server']);
    await container.start();
    expect(news()).toEqual(['build server', 'start db', 'start server']);
    expect(container.resolve('db')).toBe(db);
  });

  test('with no stop hook to undo it does not run again after a failed start', async () => {
    const { service, news } = services();
    const container = createContainer({
      db: service('db', { stop: false }),
      server: service('server', { deps: ['db'], start: vi.fn().mockImplementationOnce(throwing()) }),
    });
    container.resolve('db');
    await rejected(container.start());
    await container.start();
    expect(only('start', news())).toEqual(['start db', 'start server', 'start server']);
  });

  test('of a case that only a caller chooses runs at the next start()', async () => {
    const { service, news } = services();
    const container = createContainer({ queue: select({ cases: { sqs: service('sqs') } }) });
    await container.start();
    container.resolve('queue', 'sqs');
    expect(news()).toEqual(['build sqs']);
    await container.start();
    expect(news()).toEqual(['start sqs']);
  });

  test('that dispose() keeps from running fails the start', async () => {
    const { service, news } = services();
    const late = gate();
    const container = createContainer({ server: service('server', { build: () => late.promise }) });
    const outcomes = Promise.all([rejected(container.start()), container.dispose()]);
    await tick();
    late.open();
    expect((await outcomes)[0].code).toBe('DISPOSED');
    expect(news()).toEqual(['build server', 'close server']);
  });

  test('that is running when dispose() is called is waited for and stopped, and the rest never run', async () => {
    const { service, news } = services();
    const first = gate();
    const container = createContainer({
      first: service('first', { start: () => first.promise }),
      second: service('second'),
    });
    const started = rejected(container.start());
    await tick();
    const closed = container.dispose();
    expect(await settles(closed)).toBe(false);
    first.open();
    await closed;
    expect((await started).code).toBe('DISPOSED');
    expect(news().slice(2)).toEqual(['start first', 'stop first', 'close second', 'close first']);
  });
});

describe('a stop hook', () => {
  test('runs before any disposer, in reverse, and is awaited', async () => {
    const { service, news } = services();
    const drained = gate();
    const container = createContainer({
      db: service('db'),
      cron: service('cron'),
      server: service('server', { deps: ['db'], stop: () => drained.promise }),
    });
    await container.start();
    expect(only('start', news())).toEqual(['start db', 'start cron', 'start server']);
    const closed = container.dispose();
    expect(await settles(closed)).toBe(false);
    expect(news()).toEqual(['stop server']);
    drained.open();
    await closed;
    expect(news()).toEqual(['stop cron', 'stop db', 'close server', 'close cron', 'close db']);
  });

  test('runs while the container resolves and scopes open', async () => {
    const { service, news } = services();
    const drained = gate();
    const container = createContainer({
      server: service('server', { start: false, stop: () => drained.promise }),
      session: service('session', { lifetime: 'scoped' }),
    });
    const server = container.resolve('server');
    const earlier = container.createScope();
    const closed = container.dispose();
    await tick();
    expect(container.resolve('server')).toBe(server);
    earlier.resolve('session');
    container.createScope().resolve('session');
    expect((await rejected(container.start())).code).toBe('DISPOSED');
    drained.open();
    await closed;
    expect(only('close', news())).toEqual(['close session', 'close session', 'close server']);
    expect(thrown(() => container.resolve('server')).code).toBe('DISPOSED');
  });

  test('runs only for an instance that is built, and whose start, if it has one, succeeded', async () => {
    const { service, news } = services();
    const container = createContainer({
      unbuilt: service('unbuilt', { start: false }),
      built: service('built', { start: false }),
      unstarted: service('unstarted'),
    });
    container.resolve('built');
    container.resolve('unstarted');
    await container.dispose();
    expect(only('stop', news())).toEqual(['stop built']);
  });

  test('runs for a singleton that another stop hook builds, or that was still being built', async () => {
    const { service, news } = services();
    const slow = gate();
    const container = createContainer({
      first: service('first', { start: false, stop: () => container.resolve('late') }),
      late: service('late', { start: false }),
      slow: service('slow', { start: false, build: () => slow.promise }),
    });
    container.resolve('first');
    const building = container.resolveAsync('slow').catch(() => {});
    const closed = container.dispose();
    await tick();
    slow.open();
    await Promise.all([closed, building]);
    expect(news().filter((line) => !line.startsWith('build'))).toEqual([
      ...['stop first', 'stop late', 'stop slow'],
      ...['close slow', 'close late', 'close first'],
    ]);
  });

  test('runs for a singleton that is built while a failed start is rolled back', async () => {
    const { service, news } = services();
    const container = createContainer({
      broken: factory(throwing(), { lifetime: 'singleton' }),
      late: service('late', { start: false }),
      first: service('first', { lifetime: 'scoped', close: () => container.resolve('late') }),
    });
    const started = rejected(container.start());
    container.createScope().resolve('first');
    await started;
    expect(news().slice(2)).toEqual(['build late', 'stop late', 'close late']);
  });

  test('that fails stops no other, and joins DISPOSAL_FAILED', async () => {
    const { service, news } = services();
    const container = createContainer({
      db: service('db', { close: throwing(new Error('still locked')) }),
      queue: service('queue', { stop: () => Promise.reject(new Error('no broker')) }),
      server: service('server', { stop: throwing(new Error('not listening')) }),
    });
    await container.start();
    news();
    const error = await rejected(container.dispose());
    expect(shown(error)).toMatchInlineSnapshot(`
      "DISPOSAL_FAILED: 3 disposers failed:
        "server": not listening
        "queue": no broker
        "db": still locked"
    `);
    expect(error.errors.map(({ message }) => message)).toEqual([
      'not listening',
      'no broker',
      'still locked',
    ]);
    expect(news()).toHaveLength(6);
  });

  test('runs once, though dispose() is called again, even by the hook', async () => {
    const { service, news } = services();
    const container = createContainer({ server: service('server', { stop: () => container.dispose() }) });
    await container.start();
    await Promise.all([container.dispose(), container.dispose()]);
    await container.dispose();
    expect(news()).toEqual(['build server', 'start server', 'stop server', 'close server']);
  });

  test('where there is none, dispose() refuses every use at once', async () => {
    const { service } = services();
    const container = createContainer({ db: service('db', { stop: false }) });
    await container.start();
    const closed = container.dispose();
    expect(thrown(() => container.resolve('db')).code).toBe('DISPOSED');
    await closed;
  });

  test("of a parent runs after its children's, and before any of them closes", async () => {
    const { service, news } = services();
    const parent = createContainer({ db: service('db') });
    const child = parent.extend({ worker: service('worker', { deps: ['db'] }) });
    const grandchild = child.extend({ task: service('task', { deps: ['worker'] }) });
    for (const container of [parent, child, grandchild]) await container.start();
    news();
    await parent.dispose();
    expect(news()).toEqual(['stop task', 'stop worker', 'stop db', 'close task', 'close worker', 'close db']);
  });

  test("a child starts and stops its own entries, and none of its parent's", async () => {
    const { service, news } = services();
    const parent = createContainer({ db: service('db') });
    const child = parent.extend({ worker: service('worker', { deps: ['db'], close: false }) });
    await child.start();
    await child.dispose();
    expect(news()).toEqual(['build db', 'build worker', 'start worker', 'stop worker']);
    await parent.start();
    expect(news()).toEqual(['start db']);
  });
});

test("a failed start closes the child that a grandchild has used, since it may hold the attempt's singletons", async () => {
  const { service, news } = services();
  const parent = createContainer({
    db: service('db'),
    broken: factory(throwing(), { lifetime: 'singleton' }),
  });
  const child = parent.extend({ repo: service('repo', { deps: ['db'] }) });
  const grandchild = child.extend({});
  const started = rejected(parent.start());
  grandchild.resolve('repo');
  await started;
  expect(only('close', news())).toEqual(['close repo', 'close db']);
  expect(thrown(() => child.resolve('repo')).code).toBe('DISPOSED');
});

test("a child can't be started again while its parent's failed start is undone", async () => {
  const { service, news } = services();
  const [built, stopped] = [gate(), gate()];
  const parent = createContainer({
    db: service('db', { start: false, stop: () => stopped.promise }),
    broken: service('broken', { build: () => built.promise }),
  });
  const child = parent.extend({ worker: service('worker') });
  const started = rejected(parent.start());
  await child.start();
  built.fail(new Error('down'));
  await tick();
  expect((await rejected(child.start())).code).toBe('DISPOSED');
  stopped.open();
  await started;
  expect(news().slice(3)).toEqual(['start worker', 'stop worker', 'stop db', 'close worker', 'close db']);
});

describe('both hooks', () => {
  test('get the instance before any wrap', async () => {
    const seen = [];
    const note = (instance) => seen.push(instance);
    const plugin = definePlugin({ name: 'boxes', wrap: { server: (inner) => ({ inner }) } });
    const container = createContainer(
      { server: provide(Spy, { lifetime: 'singleton', start: note, stop: note }) },
      { plugins: [plugin] },
    );
    await container.start();
    const { inner } = container.resolve('server');
    await container.dispose();
    expect(seen.map((instance) => instance === inner)).toEqual([true, true]);
  });

  test.each([
    ['an override', (registry, server) => createContainer(registry).override({ server })],
    [
      "a plugin's replacement",
      (registry, server) =>
        createContainer(registry, { plugins: [definePlugin({ name: 'fake', replaces: { server } })] }),
    ],
  ])('are not kept by %s', async (_, replace) => {
    const { service, news } = services();
    for (const server of [Spy, value({})]) {
      const container = replace({ server: service('server') }, server);
      await container.start();
      await container.dispose();
    }
    expect(news()).toEqual([]);
  });

  test('are not read from statics, or from methods of those names', async () => {
    const called = vi.fn();
    class Server {
      static start = called;
      static stop = 'stop';
      static eager = false;
      start = called;
      stop = called;
    }
    const onBuild = vi.fn();
    const container = createContainer({ server: provide(Server, { lifetime: 'singleton' }) }, { onBuild });
    await container.start();
    await container.dispose();
    expect([onBuild.mock.calls.length, called.mock.calls.length]).toEqual([1, 0]);
  });

  test.each(['start', 'stop'])('a method that is missing for %s fails the boot', async (hook) => {
    const container = createContainer({ server: provide(Spy, { lifetime: 'singleton', [hook]: 'listen' }) });
    const error = await rejected(container.start());
    expect(error.code).toBe('INVALID_DEFINITION');
    expect(error.message).toContain(`has "listen" for "${hook}", but its instance has no method listen().`);
  });

  test('show in describe()', () => {
    const { service } = services();
    const { nodes } = createContainer({
      server: service('server'),
      rare: provide(Spy, { lifetime: 'singleton', eager: false }),
    }).describe();
    expect(nodes).toMatchObject([{ hooks: ['start', 'stop'] }, { eager: false }]);
  });
});

describe('eager: false', () => {
  test('leaves a singleton unbuilt until its first use', async () => {
    const load = vi.fn(async () => ({ default: 'module' }));
    const stop = vi.fn();
    const container = createContainer({
      pdf: factory(load, { lifetime: 'singleton', eager: false, stop }),
      report: provide(Spy, { deps: [lazy('pdf', { async: true })], lifetime: 'singleton' }),
      route: provide(Spy, { deps: ['pdf'], lifetime: 'scoped' }),
    });
    await container.start();
    expect(load).not.toHaveBeenCalled();
    expect(await container.resolve('report').args[0]()).toBe(await container.resolveAsync('pdf'));
    await container.dispose();
    expect([load.mock.calls.length, stop.mock.calls.length]).toEqual([1, 1]);
  });

  test('is built by start() where a singleton that is built needs it', async () => {
    const built = [];
    const rare = (name, deps?) =>
      factory(() => built.push(name), { deps, lifetime: 'singleton', eager: false });
    await createContainer({
      needed: rare('needed'),
      unneeded: rare('unneeded'),
      idle: rare('idle', ['unneeded']),
      server: provide(Spy, { deps: [provide(Spy, { deps: ['needed'] })], lifetime: 'singleton' }),
    }).start();
    expect(built).toEqual(['needed']);
  });

  test('is refused with start', () => {
    const server = provide(Spy, { lifetime: 'singleton', eager: false, start: 'listen' });
    expect(shown(problem({ server }))).toMatchInlineSnapshot(
      `"INVALID_DEFINITION: "server" has "start", so it must be built by then. Leave out eager: false."`,
    );
  });
});

describe.each([{ start: 'listen' }, { stop: 'drain' }, { eager: false }])('%o', (option) => {
  const [name] = Object.keys(option);

  test.each([undefined, 'scoped', flyweight()])('is refused on anything but a singleton (%#)', (lifetime) => {
    const { code, message } = problem({ server: provide(Spy, { lifetime, ...option }) });
    expect(code).toBe('INVALID_DEFINITION');
    expect(message).toContain(`has "${name}", which is for a singleton.`);
  });

  test('is refused with a value of the wrong kind', () => {
    const { message } = problem({ server: provide(Spy, { lifetime: 'singleton', [name]: 1 }) });
    expect(message).toContain(`"${name}"`);
  });
});

test("dispose() waits for a rollback's stop hook before it closes that instance", async () => {
  const { service, news } = services();
  const [built, stopped] = [gate(), gate()];
  const flaky = vi.fn().mockRejectedValueOnce(new Error('no')).mockResolvedValue({});
  const container = createContainer({
    flaky: factory(flaky),
    late: service('late', {
      deps: ['flaky'],
      build: () => built.promise,
      start: false,
      stop: () => stopped.promise,
    }),
  });
  const slow = gate();
  const starting = container.start().catch(() => {});
  // Work under way holds the rollback up.
  const other = container.buildAsync(factory(() => slow.promise));
  await tick();
  const resolving = container.resolveAsync('late').catch(() => {});
  slow.open();
  await other;
  await tick();
  const closing = container.dispose();
  built.open();
  await tick();
  expect(news()).toEqual(['build late', 'stop late']);
  stopped.open();
  await Promise.all([starting, resolving, closing]);
  expect(news()).toEqual(['close late']);
});

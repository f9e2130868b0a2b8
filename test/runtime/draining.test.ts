// While a parent's `stop` hooks run, its requests may still start their tenants' children.
import { createContainer } from 'classwright';
import { describe, expect, test } from 'vitest';
import { aborting } from '../support/aborting.js';
import { throwing } from '../support/classes.js';
import { rejected } from '../support/errors.js';
import { never, services } from '../support/services.js';
import { gate, tick } from '../support/timing.js';

async function serving() {
  const { service, news } = services();
  const drained = gate();
  const app = createContainer({
    db: service('db'),
    server: service('server', { deps: ['db'], stop: () => drained.promise }),
  });
  await app.start();
  news();
  const hooks = () => news().filter((line) => !line.startsWith('build'));
  return { app, service, hooks, drained };
}

const CLOSING = ['close worker', 'close server', 'close db'];

describe("during a parent's stop hook", () => {
  test.each([
    ['a child', (app) => app],
    ['a grandchild', (app) => app.extend({})],
  ])('%s starts, and stops before what it depends on', async (_, parentOf) => {
    const { app, service, hooks, drained } = await serving();
    const closing = app.dispose();
    await tick();
    await parentOf(app)
      .extend({ worker: service('worker', { deps: ['db'] }) })
      .start();
    drained.open();
    await closing;
    expect(hooks()).toEqual(['stop server', 'start worker', 'stop worker', 'stop db', ...CLOSING]);
  });

  test('a child that the parent has stopped starts again', async () => {
    const { app, service, hooks, drained } = await serving();
    const tenant = app.extend({ worker: service('worker') });
    await tenant.start();
    const closing = app.dispose();
    await tick();
    await tenant.start();
    drained.open();
    await closing;
    expect(hooks()).toEqual([
      ...['start worker', 'stop worker', 'stop server'],
      ...['start worker', 'stop worker', 'stop db', ...CLOSING],
    ]);
  });

  test('the parent itself does not start again', async () => {
    const { app } = await serving();
    void app.dispose();
    await tick();
    expect((await rejected(app.start())).code).toBe('DISPOSED');
  });

  test("the failure of a late child's stop hook is reported", async () => {
    const { app, service, drained } = await serving();
    const closing = rejected(app.dispose());
    await tick();
    await app.extend({ worker: service('worker', { stop: throwing() }) }).start();
    drained.open();
    expect((await closing).message).toContain('"worker": boom');
  });

  test("a deadline names a late child's hook, and calls each of the rest once", async () => {
    const { app, service, hooks, drained } = await serving();
    void app.dispose();
    await tick();
    await app.extend({ worker: service('worker', { stop: never }) }).start();
    drained.open();
    expect((await aborting(app, 'dispose')).message).toMatch(/Still pending:\n {2}"worker" was stopping$/);
    await tick();
    expect(hooks()).toEqual(['stop server', 'start worker', 'stop worker', 'stop db', ...CLOSING]);
  });
});

describe("a child that is starting as its parent's dispose() begins", () => {
  async function overtaken(startWorker?) {
    const { app, service, hooks, drained } = await serving();
    const connected = gate();
    const tenant = app.extend({
      queue: service('queue', { start: () => connected.promise }),
      worker: service('worker', { deps: ['queue'], ...(startWorker && { start: startWorker }) }),
    });
    const starting = rejected(tenant.start());
    await tick();
    const closing = app.dispose();
    await tick();
    return { tenant, starting, closing, connected, drained, hooks };
  }

  test('skips its remaining hooks, which may be waiting for the parent to stop', async () => {
    const { starting, closing, connected, drained, hooks } = await overtaken(never);
    connected.open();
    drained.open();
    await closing;
    expect((await starting).code).toBe('DISPOSED');
    const calls = hooks().filter((line) => !line.startsWith('close'));
    expect(calls).toEqual(['start queue', 'stop queue', 'stop server', 'stop db']);
  });

  test('starts after all for a call that comes during the drain', async () => {
    const { tenant, starting, closing, connected, drained, hooks } = await overtaken();
    const again = tenant.start();
    connected.open();
    await again;
    expect((await starting).code).toBe('DISPOSED');
    expect(hooks().at(-1)).toBe('start worker');
    drained.open();
    await closing;
    expect(hooks().slice(0, 3)).toEqual(['stop worker', 'stop queue', 'stop db']);
  });
});

describe('a child whose own stop hook a draining parent is running', () => {
  async function stoppingTenant() {
    const { app, service, hooks, drained } = await serving();
    const stopped = gate();
    const tenant = app.extend({ worker: service('worker', { stop: () => stopped.promise }) });
    await tenant.start();
    const closing = app.dispose();
    await tick();
    return { tenant, stopped, closing, drained, hooks };
  }

  test("starts once that hook ends, and doesn't keep the parent's hook from its turn", async () => {
    const { tenant, stopped, closing, drained, hooks } = await stoppingTenant();
    const starting = tenant.start();
    await tick();
    expect(hooks()).toEqual(['start worker', 'stop worker']);
    stopped.open();
    await starting;
    await tick();
    expect(hooks().sort()).toEqual(['start worker', 'stop server']);
    drained.open();
    await closing;
    expect(hooks()).toEqual(['stop worker', 'stop db', ...CLOSING]);
  });

  test("stops again before its dep, though the parent's hooks are synchronous", async () => {
    const { service, news } = services();
    const stopped = gate();
    const app = createContainer({ db: service('db'), server: service('server', { deps: ['db'] }) });
    await app.start();
    const tenant = app.extend({ worker: service('worker', { deps: ['db'], stop: () => stopped.promise }) });
    await tenant.start();
    const closing = app.dispose();
    await tick();
    const starting = tenant.start();
    stopped.open();
    await Promise.all([starting, closing]);
    const stops = news().filter((line) => line.startsWith('stop'));
    expect(stops).toEqual(['stop worker', 'stop server', 'stop worker', 'stop db']);
  });

  test('waits no longer than the deadline of its start()', async () => {
    const { tenant, stopped, closing, drained, hooks } = await stoppingTenant();
    expect((await aborting(tenant, 'start')).message).toContain('"worker" was stopping');
    stopped.open();
    drained.open();
    await closing;
    expect(hooks()).toEqual(['start worker', 'stop worker', 'stop server', 'stop db', ...CLOSING]);
  });
});

test('a child does not start once its parent has nothing of its own left to stop', async () => {
  const { service, news } = services();
  const app = createContainer({});
  await app.extend({ slow: service('slow', { stop: never }) }).start();
  void app.dispose();
  await tick();
  expect((await rejected(app.extend({ worker: service('worker') }).start())).code).toBe('DISPOSED');
  expect(news()).not.toContain('start worker');
});

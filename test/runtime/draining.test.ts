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

test("a child that is starting as its parent's dispose() begins runs all its hooks before any stops", async () => {
  const { app, service, hooks, drained } = await serving();
  const connected = gate();
  const tenant = app.extend({
    queue: service('queue', { start: () => connected.promise }),
    worker: service('worker', { deps: ['queue'] }),
  });
  const starting = tenant.start();
  await tick();
  const closing = app.dispose();
  await tick();
  connected.open();
  drained.open();
  await Promise.all([starting, closing]);
  expect(hooks().slice(0, 5)).toEqual([
    'start queue',
    'start worker',
    'stop worker',
    'stop queue',
    'stop server',
  ]);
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

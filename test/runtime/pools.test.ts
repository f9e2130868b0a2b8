// Factories that hand out an object again after its disposal.
import { createContainer, definePlugin, factory, flyweight, lazy, provide } from 'classwright';
import { createPool } from 'generic-pool';
import { describe, expect, test, vi } from 'vitest';
import { Spy, throwing } from '../support/classes.js';
import { rejected } from '../support/errors.js';
import { routes } from '../support/routes.js';
import { tick } from '../support/timing.js';

/** A pool of two connections. */
function connections() {
  const pool = createPool({ create: async () => ({}), destroy: async () => {} }, { max: 2 });
  const acquire = vi.fn(() => pool.acquire());
  const dispose = vi.fn((connection) => pool.release(connection));
  const counts = () => [acquire.mock.calls.length, dispose.mock.calls.length, pool.borrowed];
  return { acquire, dispose, counts };
}

const times = (count, action) => Promise.all(Array.from({ length: count }, (_, index) => action(index)));

async function request(container, key) {
  await using scope = container.createScope();
  await scope.resolveAsync(key);
  await tick();
}

describe('each acquire from a pool has its release', () => {
  describe.each([['scoped'], ['transient'], [flyweight({ scoped: true })]])('in a scope (%#)', (lifetime) => {
    test.each(routes)('by %s', async (_, route) => {
      const { acquire, dispose, counts } = connections();
      const container = createContainer(route(acquire, { lifetime, dispose }));
      await times(10, () => request(container, 'it'));
      expect(counts()).toEqual([10, 10, 0]);
    });
  });

  test('once the key is hot, through lazy, under a wrap and in a nested scope', async () => {
    const { acquire, dispose, counts } = connections();
    const container = createContainer(
      {
        connection: factory(acquire, { lifetime: 'scoped', dispose }),
        repo: factory((connect) => connect(), {
          deps: [lazy('connection', { async: true })],
          dispose: false,
        }),
      },
      {
        compile: undefined,
        plugins: [definePlugin({ name: 'spy', wrap: { connection: (c) => new Spy(c) } })],
      },
    );
    await times(150, () => request(container.createScope(), 'repo'));
    expect(counts()).toEqual([150, 150, 0]);
  });

  test('when what needs it fails', async () => {
    const { acquire, dispose, counts } = connections();
    const container = createContainer({
      repo: factory(throwing(), { deps: [factory(acquire, { dispose })] }),
    });
    await times(10, () => rejected(container.resolveAsync('repo')));
    expect(counts()).toEqual([10, 10, 0]);
  });

  test('when flyweights evict each other', async () => {
    const { acquire, dispose, counts } = connections();
    const container = createContainer({ it: factory(acquire, { lifetime: flyweight({ max: 1 }), dispose }) });
    await times(10, (id) => container.resolveAsync('it', id));
    await container.dispose();
    expect(counts()).toEqual([10, 10, 0]);
  });

  test.each([
    ['side by side', (container) => container],
    ['each in a parent', (container) => container.createScope()],
  ])('when the container closes scopes that wait for each other, %s', async (_, parent) => {
    const { acquire, dispose, counts } = connections();
    const container = createContainer({ it: factory(acquire, { lifetime: 'scoped', dispose }) });
    await Promise.all([
      times(10, () => parent(container).createScope().resolveAsync('it')),
      container.dispose(),
    ]);
    expect(counts()).toEqual([10, 10, 0]);
  });

  test('when a failed start closes such scopes', async () => {
    const { acquire, dispose, counts } = connections();
    const container = createContainer({
      it: factory(acquire, { lifetime: 'scoped', dispose }),
      db: factory(() => tick().then(throwing()), { lifetime: 'singleton' }),
    });
    const starting = rejected(container.start());
    const scopes = Array.from({ length: 10 }, () => container.createScope());
    for (const scope of scopes) scope.resolver('it');
    await Promise.all([starting, ...scopes.toReversed().map((scope) => scope.resolveAsync('it'))]);
    expect(counts()).toEqual([10, 10, 0]);
  });
});

describe('an object that comes back after its disposal', () => {
  function client(lifetime, options?) {
    const events = [];
    const only = {};
    const boot = vi.fn().mockImplementationOnce(() => tick().then(tick).then(throwing()));
    const container = createContainer(
      {
        client: factory(() => only, {
          lifetime,
          init: async () => events.push('connect'),
          dispose: () => events.push('close'),
        }),
        app: factory(boot, { deps: lifetime === 'scoped' ? [] : ['client'], lifetime: 'singleton' }),
      },
      options,
    );
    return { container, events };
  }
  const wrapped = { plugins: [definePlugin({ name: 'spy', wrap: { client: (inner) => new Spy(inner) } })] };

  test.each([
    ['a singleton', 'singleton', undefined],
    ['a wrapped singleton', 'singleton', wrapped],
    ['a flyweight', flyweight(), undefined],
    ['a wrapped flyweight', flyweight(), wrapped],
  ])('gets its init again as %s, when start is tried again', async (_, lifetime, options) => {
    const { container, events } = client(lifetime, options);
    await rejected(container.start());
    await container.start();
    await container.dispose();
    expect(events).toEqual(['connect', 'close', 'connect', 'close']);
  });

  test('gets its init again as a flyweight that was evicted, but not under a second key', async () => {
    const { container, events } = client(flyweight());
    for (const id of [1, 2]) await container.resolveAsync('client', id);
    container.cache('client').clear();
    await container.resolveAsync('client', 1);
    expect(events).toEqual(['connect', 'close', 'connect']);
  });

  test.each(['scoped', 'transient'])('gets no second init where it is %s', async (lifetime) => {
    const { container, events } = client(lifetime);
    await request(container, 'client');
    await request(container, 'client');
    expect(events).toEqual(['connect', 'close', 'close']);
  });

  test('gets its init again from each singleton that gives it', async () => {
    const only = new Spy();
    const init = vi.fn();
    const giving = factory(() => only, { lifetime: 'singleton', init, dispose() {} });
    const app = factory(vi.fn().mockImplementationOnce(throwing()), { lifetime: 'singleton' });
    const container = createContainer({ a: giving, b: giving, app, idle: provide(Spy) });
    await rejected(container.start());
    await container.start();
    expect(init).toHaveBeenCalledTimes(4);
  });
});

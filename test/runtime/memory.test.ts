import { createContainer, factory, flyweight, input, lazy, provide, ref, select } from 'classwright';
import { describe, expect, test } from 'vitest';
import { journal, Spy, throwing } from '../support/classes.js';
import { rejected } from '../support/errors.js';
import { survivors, tick } from '../support/timing.js';

class Handle extends Spy {
  [Symbol.dispose]() {}
}

/** How many of the objects that `make` gives are still alive. The container is used afterwards, so it is too. */
async function kept(registry, make, count = 20) {
  const container = createContainer(registry);
  const track = async (id) => new WeakRef(await make(container, id));
  const refs = [];
  for (let id = 0; id < count; id++) refs.push(await track(id));
  const alive = await survivors(refs);
  await container.dispose();
  return alive;
}

describe('the container keeps', () => {
  test('an open scope that owns something disposable', async () => {
    expect(await kept({ a: Handle }, (container) => container.createScope().resolve('a'))).toBe(20);
  });

  test('no more flyweights than max', async () => {
    expect(
      await kept({ a: provide(Handle, { lifetime: flyweight({ max: 3 }) }) }, (container, id) =>
        container.resolve('a', id),
      ),
    ).toBe(3);
  });
});

describe('the container does not keep', () => {
  test('100,000 closed scopes', async () => {
    const registry = {
      user: input(),
      session: provide(Handle, { deps: ['user', 'pool'], lifetime: 'scoped' }),
      pool: provide(Handle, { lifetime: flyweight() }),
    };
    const request = async (container) => {
      const user = {};
      const scope = container.createScope({ user });
      scope.resolve('session');
      await scope.dispose();
      return user;
    };
    expect(await kept(registry, request, 100_000)).toBe(0);
  });

  test.each([
    ['synchronous', provide(Spy, { lifetime: 'scoped' })],
    ['asynchronous', provide(Spy, { lifetime: 'scoped', init: tick })],
    [
      'a shared flyweight with nothing to close',
      provide(Spy, { lifetime: 'scoped', deps: [provide(Spy, { lifetime: flyweight() })] }),
    ],
    [
      'a shared flyweight that it waited for',
      provide(Spy, {
        lifetime: 'scoped',
        deps: [provide(Spy, { lifetime: flyweight({ max: 1 }), init: tick })],
      }),
    ],
  ])('an open scope that owns nothing disposable: %s', async (_, a) => {
    expect(await kept({ a }, (container) => container.createScope().createScope().resolveAsync('a'))).toBe(0);
  });

  test('a scope whose only disposable child has closed', async () => {
    const alive = await kept({ user: input(), a: Handle }, async (container) => {
      const user = {};
      const child = container.createScope({ user }).createScope();
      child.resolve('a');
      await child.dispose();
      return user;
    });
    expect(alive).toBe(0);
  });

  test.each(['singleton', flyweight()])(
    'the scope that first asked for a cached instance with lazy (%#)',
    async (lifetime) => {
      const registry = {
        user: input(),
        part: Spy,
        a: provide(Spy, { lifetime, deps: [lazy('part')], init: tick }),
      };
      const alive = await kept(registry, async (container) => {
        const user = {};
        const scope = container.createScope({ user });
        await scope.resolveAsync('a');
        await scope.dispose();
        return user;
      });
      expect(alive).toBe(0);
    },
  );

  test("a disposable transient that is the caller's", async () => {
    const registry = {
      a: Handle,
      b: factory(async () => new Handle()),
      make: factory((a) => a, { deps: [lazy('a')], lifetime: 'singleton' }),
    };
    expect(await kept(registry, (container) => container.resolve('a'))).toBe(0);
    expect(await kept(registry, (container) => container.resolveAsync('b'))).toBe(0);
    expect(await kept(registry, (container) => container.resolve('make')())).toBe(0);
  });

  test('params, of a failed resolve too', async () => {
    const registry = { any: select({ cases: { good: Spy }, fallback: factory(throwing()) }) };
    const alive = await kept(registry, async (container, id) => {
      const params = { type: id % 2 ? 'good' : {} };
      await (id % 2 ? container.resolve('any', params) : rejected(container.resolveAsync('any', params)));
      return params;
    });
    expect(alive).toBe(0);
  });

  test('its instances once it is disposed', async () => {
    const container = createContainer({
      a: provide(Handle, { lifetime: 'singleton' }),
      b: provide(Handle, { lifetime: flyweight(), deps: ['a'] }),
    });
    const refs = ['a', 'b'].map((key) => new WeakRef(container.resolve(key)));
    await container.dispose();
    expect(await survivors(refs)).toBe(0);
    expect(container.has('a')).toBe(true);
  });
});

describe('a weak flyweight', () => {
  test('lives only while someone holds it', async () => {
    const container = createContainer({ a: provide(Spy, { lifetime: flyweight({ weak: true }) }) });
    const held = container.resolve('a', 1);
    expect(await survivors([new WeakRef(container.resolve('a', 2))])).toBe(0);
    expect(container.resolve('a', 1)).toBe(held);
    await expect.poll(() => container.cache('a').size).toBe(1);
    const again = container.resolve('a', 2);
    await tick();
    expect(container.resolve('a', 2)).toBe(again);
  });

  test.each([
    ['lazy', provide(Spy, { lifetime: flyweight({ weak: true }), deps: [lazy('part')], init: tick })],
    ['a disposer', provide(Handle, { lifetime: flyweight({ weak: true }) })],
    ['a ref to what has a disposer', ref('part', { lifetime: flyweight({ weak: true }) })],
  ])('is collected although it has %s', async (_, a) => {
    expect(await kept({ a, part: Handle }, (container, id) => container.resolveAsync('a', id))).toBe(0);
  });

  test('has what was built for it disposed once it is collected', async () => {
    const { entry, closed } = journal();
    const container = createContainer({ a: entry('a', flyweight({ weak: true }), [entry('part')]) });
    expect(await survivors([new WeakRef(container.resolve('a'))])).toBe(0);
    await expect.poll(() => closed).toEqual(['part']);
    await container.dispose();
    expect(closed).toEqual(['part']);
  });

  test('is not held by an open scope that built it, or found it in the cache', async () => {
    const { entry, closed } = journal();
    const container = createContainer({ a: entry('a', flyweight({ weak: true }), [entry('part')]) });
    const scopes = [container.createScope(), container.createScope()];
    expect(await survivors(scopes.map((scope) => new WeakRef(scope.resolve('a'))))).toBe(0);
    await expect.poll(() => closed).toEqual(['part']);
    await container.dispose();
  });

  test('is built again straight after it was collected, and the new one stays', async () => {
    const container = createContainer({ a: provide(Spy, { lifetime: flyweight({ weak: true }) }) });
    expect(await survivors([new WeakRef(container.resolve('a', 1))])).toBe(0);
    const again = container.resolve('a', 1);
    await tick();
    await tick();
    expect(again).toBeInstanceOf(Spy);
    expect(container.resolve('a', 1)).toBe(again);
    expect(container.cache('a')).toMatchObject({ size: 1, misses: 2 });
  });

  test('leaves what its lazy builds to the caller', async () => {
    const registry = {
      part: Handle,
      a: provide(Spy, { lifetime: flyweight({ weak: true }), deps: [lazy('part')] }),
    };
    expect(await kept(registry, (container) => container.resolve('a').args[0]())).toBe(0);
  });

  test('may be a primitive, which nothing can hold', () => {
    const container = createContainer({ a: factory((n) => n, { lifetime: flyweight({ weak: true }) }) });
    expect([container.resolve('a', 1), container.resolve('a', 1), container.cache('a').size]).toEqual([
      1, 1, 0,
    ]);
  });
});

// Objects from other libraries and other realms, and the container inside theirs.
import { runInNewContext } from 'node:vm';
import { reactive, ref as vueRef } from '@vue/reactivity';
import { createContainer, definePlugin, factory, flyweight, input, provide, value } from 'classwright';
import { cleanEnv, port } from 'envalid';
import { describe, expect, test, vi } from 'vitest';
import { Bluebird } from '../support/bluebird.js';
import { Spy, throwing } from '../support/classes.js';
import { rejected, thrown } from '../support/errors.js';
import { cachingLifetimes, routes } from '../support/routes.js';
import { tick, unhandledDuring } from '../support/timing.js';

/** Throws for any property that the target lacks, apart from the `then` that JavaScript itself reads. */
const guarded = (target) =>
  new Proxy(target, { get: (_, name) => (name in target || name === 'then' ? target[name] : throwing()()) });

describe.each([
  ["envalid's", () => cleanEnv({ PORT: '80' }, { PORT: port() })],
  ['any', () => guarded({ PORT: 80 })],
])('%s proxy that throws on unknown properties', (_, make) => {
  describe.each([['transient', 'transient'], ...cachingLifetimes])('as a %s', (_, lifetime) => {
    test.each(routes)('works by %s', async (_, route) => {
      for (const give of [make, async () => make()]) {
        const container = createContainer(route(give, { lifetime }));
        expect((await container.createScope().resolveAsync('it')).PORT).toBe(80);
        await container.dispose();
      }
    });
  });

  test('works as an input, a value, and what a constructor, a hook or a wrap returns', async () => {
    class Env {
      constructor() {
        return make();
      }
    }
    const container = createContainer(
      {
        given: input(),
        fixed: value(make()),
        built: provide(Env, { lifetime: 'scoped' }),
        hooked: factory(make, { init: make, dispose: make }),
        wrapped: Env,
        ports: factory((...all) => all.map((env) => env.PORT), {
          deps: ['given', 'fixed', 'built', 'hooked', 'wrapped'],
        }),
      },
      { compile: undefined, plugins: [definePlugin({ name: 'env', wrap: { wrapped: make } })] },
    );
    for (let round = 0; round < 120; round++) {
      await using scope = container.createScope({ given: make() });
      expect(await scope.resolveAsync('ports')).toEqual([80, 80, 80, 80, 80]);
    }
  });
});

test('such a proxy is disposed by the one symbol that it has', async () => {
  const dispose = vi.fn();
  const scope = createContainer({ a: factory(() => guarded({ [Symbol.dispose]: dispose })) }).createScope();
  scope.resolve('a');
  await scope.dispose();
  expect(dispose).toHaveBeenCalledOnce();
});

test('a getter for the disposer that throws is still a failure', () => {
  const cause = new Error('boom');
  class Odd {
    get [Symbol.dispose]() {
      throw cause;
    }
  }
  const scope = createContainer({ odd: Odd }).createScope();
  expect(thrown(() => scope.resolve('odd'))).toMatchObject({ code: 'CONSTRUCTION_FAILED', cause });
});

describe("a library's promise", () => {
  const client = (outcome, lifetime?) => {
    const init = (instance) => Bluebird.delay(1).then(() => (instance.ready = outcome()));
    return { init, lifetime };
  };

  test.each([['transient', 'transient'], ...cachingLifetimes])(
    'from the init of a %s is awaited by resolveAsync',
    async (_, lifetime) => {
      const options = client(() => true, lifetime);
      const scope = createContainer({
        a: provide(Spy, options),
        b: factory(() => ({}), options),
        late: provide(Spy, { ...options, deps: [factory(tick)] }),
      }).createScope();
      for (const key of ['a', 'b', 'late']) expect((await scope.resolveAsync(key)).ready).toBe(true);
    },
  );

  test('from init fails start when it rejects', async () => {
    const cause = new Error('refused');
    const container = createContainer({ a: provide(Spy, client(throwing(cause), 'singleton')) });
    const unhandled = await unhandledDuring(async () => {
      expect(await rejected(container.start())).toMatchObject({ code: 'CONSTRUCTION_FAILED', cause });
    });
    expect(unhandled).toEqual([]);
  });

  test('from init does not hold up resolve, even one inside resolveAsync', async () => {
    const container = createContainer({
      a: provide(
        Spy,
        client(() => true),
      ),
      outer: factory(() => container.resolve('a').ready),
    });
    expect(container.resolve('a').ready).toBeUndefined();
    expect(await container.resolveAsync('outer')).toBeUndefined();
  });

  test('from a factory is injected as it is', async () => {
    const promise = Bluebird.resolve(1);
    const container = createContainer({ a: provide(Spy, { deps: [factory(() => promise)] }) });
    expect((await container.resolveAsync('a')).args[0]).toBe(promise);
  });

  test('is not what the instance itself is, nor an object with only "then"', async () => {
    const then = vi.fn();
    const container = createContainer({
      self: factory(() => ({ then, catch: then }), { init: (query) => query, lifetime: 'singleton' }),
      bare: provide(Spy, { init: () => ({ then }), lifetime: 'singleton' }),
    });
    await container.start();
    expect(then).not.toHaveBeenCalled();
  });
});

describe('params from another realm', () => {
  const make = () => createContainer({ a: provide(Spy, { lifetime: flyweight() }) }).resolver('a');

  test.each(['new Date(N)', 'new Map([[1, new Date(N)]])', 'new Set([N])', '[N]', 'new Uint8Array([N])'])(
    'are compared by content: %s',
    (source) => {
      const a = make();
      const foreign = (N) => a({ at: runInNewContext(source, { N }) });
      expect(foreign(1)).toBe(foreign(1));
      expect(foreign(1)).not.toBe(foreign(2));
    },
  );

  test("equal this realm's", () => {
    const a = make();
    expect(a(runInNewContext('new Date(5)'))).toBe(a(new Date(5)));
  });

  test.each(['new (class extends Date {})(1)', 'new (class Map {})()'])('go by identity: %s', (source) => {
    const a = make();
    expect(a(runInNewContext(source))).not.toBe(a(runInNewContext(source)));
  });
});

test("a container, a scope and a cache work inside Vue's reactive objects", async () => {
  const container = createContainer({ a: provide(Spy, { lifetime: flyweight() }) });
  const state = reactive({ container, scopes: [container.createScope()], cache: container.cache('a') });
  const instance = container.resolve('a');
  expect(state.container.resolve('a')).toBe(instance);
  expect(state.scopes[0].resolve('a')).toBe(instance);
  expect(vueRef(container).value.has('a')).toBe(true);
  expect([state.cache.size, state.cache.delete()]).toEqual([1, true]);
  await state.container.dispose();
});

test("a disposer's Bluebird promise is awaited before its dep is disposed", async () => {
  const closed = [];
  const container = createContainer({
    db: provide(Spy, { dispose: () => void closed.push('db') }),
    repo: provide(Spy, { deps: ['db'], dispose: () => Bluebird.delay(1).then(() => closed.push('repo')) }),
  });
  const scope = container.createScope();
  scope.resolve('repo');
  await scope.dispose();
  expect(closed).toEqual(['repo', 'db']);
});

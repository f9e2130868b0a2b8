import { createContainer, definePlugin, flyweight, input, provide, ref, select, value } from 'classwright';
import { describe, expect, test, vi } from 'vitest';
import { journal, Logger, Shape, shape, Spy } from '../support/classes.js';
import { shown, thrown } from '../support/errors.js';

class Fake extends Spy {}

describe('override', () => {
  test('gives a separate container, and leaves the first as it was', async () => {
    const { entry, closed } = journal();
    const original = createContainer({ logger: Logger, app: entry('app', 'singleton', ['logger']) });
    const app = original.resolve('app');
    const changed = original.override({ logger: Fake });
    expect(changed.resolve('app').args[0]).toBeInstanceOf(Fake);
    await changed.dispose();
    expect(original.resolve('app')).toBe(app);
    expect([original.resolve('logger'), closed]).toStrictEqual([new Logger(), ['app']]);
  });

  test('can be applied again, and the last wins', () => {
    const container = createContainer({ a: provide(Logger, { tags: ['t'] }), b: value(1) })
      .override({ a: value(2), b: value(2) })
      .override({ a: value(3) });
    expect([container.resolve(Logger), container.resolveAll('t'), container.resolve('b')]).toEqual([
      3,
      [3],
      2,
    ]);
  });

  test("keeps the container's options", () => {
    const onBuild = vi.fn();
    createContainer({ a: Spy }, { onBuild }).override({ a: Fake }).resolve('a');
    expect(onBuild).toHaveBeenCalledOnce();
  });

  test('refuses an unknown key', () => {
    expect(shown(thrown(() => createContainer({ logger: Logger }).override({ loger: Fake }))))
      .toMatchInlineSnapshot(`
      "INVALID_REGISTRY: 1 problem in the registry

      1. UNKNOWN_KEY: an override replaces "loger", but "loger" is not registered. Did you mean "logger"?"
    `);
  });

  test('checks the result whole', () => {
    const container = createContainer({
      db: Spy,
      app: provide(Spy, { deps: ['db'], lifetime: 'singleton' }),
    });
    const codeFor = (db) =>
      thrown(() => container.override({ db }))
        .problems.map(({ code }) => code)
        .join();
    expect([provide(Fake, { lifetime: 'scoped' }), ref('app'), ref('gone'), 3].map(codeFor)).toEqual([
      'CAPTIVE_DEPENDENCY',
      'CYCLE',
      'UNKNOWN_KEY',
      'INVALID_DEFINITION',
    ]);
  });
});

describe('a replacement', () => {
  test('keeps the class key, whether by class, "as" or "base"', () => {
    const container = createContainer({
      a: Logger,
      b: provide(Date, { as: Map }),
      c: shape({ base: Shape }),
    }).override({ a: value(1), b: value(2), c: value(3) });
    expect([Logger, Date, Map, Shape].map((key) => container.resolve(key))).toEqual([1, 2, 2, 3]);
  });

  test('keeps the tags and its place among them, and may add more', () => {
    const container = createContainer({
      a: value(1, { tags: ['t'] }),
      b: value(2, { tags: ['t'] }),
    }).override({ a: value(3, { tags: ['u'] }) });
    expect([container.resolveAll('t'), container.resolveAll('u')]).toEqual([[3, 2], [3]]);
  });

  test('keeps the wraps, and goes over what a plugin provided or replaced', () => {
    const plugin = definePlugin({
      name: 'p',
      provides: { b: value(1) },
      replaces: { a: value(2) },
      wrap: { a: (n) => -n },
    });
    const container = createContainer({ a: value(1) }, { plugins: [plugin] }).override({
      a: value(3),
      b: value(4),
    });
    expect([container.resolve('a'), container.resolve('b')]).toEqual([-3, 4]);
  });

  test.each(['singleton', 'scoped', flyweight({ max: 1 })])(
    'keeps the lifetime unless it states one (%#)',
    (lifetime) => {
      const container = createContainer({ a: provide(Spy, { lifetime }), other: Fake });
      const isCached = (a) => {
        const scope = container.override({ a }).createScope();
        return scope.resolve('a') === scope.resolve('a');
      };
      expect([Fake, ref('other'), provide(Fake, { lifetime: 'transient' })].map(isCached)).toEqual([
        true,
        true,
        false,
      ]);
    },
  );

  test('of a named constructor keeps its lifetime too', () => {
    const container = createContainer({
      clock: provide(Date, { lifetime: 'singleton', constructors: { now: {} } }),
    }).override({ 'clock.now': Fake });
    expect(container.resolve('clock.now')).toBe(container.resolve('clock.now'));
  });

  test('keeps no deps, params, init or dispose', () => {
    const init = vi.fn();
    const container = createContainer({
      a: provide(Spy, { deps: [value(1)], params: 2, init, dispose: 'close' }),
    }).override({ a: Fake });
    expect(container.resolve('a').args).toEqual([]);
    expect(init).not.toHaveBeenCalled();
  });

  test("may stand for an input, a named constructor, or a selector with a plugin's cases", () => {
    const container = createContainer(
      { user: input(), clock: provide(Date, { constructors: { now: {} } }), shape: shape() },
      { plugins: [definePlugin({ name: 'p', cases: { shape: { 5: Spy } } })] },
    ).override({ user: value('ann'), 'clock.now': value(0), shape: Fake });
    expect([container.resolve('user'), container.resolve('clock.now')]).toEqual(['ann', 0]);
    expect(container.resolve('shape', 5)).toBeInstanceOf(Fake);
  });

  test('that is a value may stand for an entry that gets params', () => {
    const container = createContainer({
      db: provide(Spy, { lifetime: 'singleton' }),
      main: ref('db', { params: { url: 'x' } }),
      storage: select({ cases: { disk: Spy } }),
      uploads: ref('storage', { params: 'disk' }),
      mailer: Spy,
    }).override({ db: value(1), storage: value(2), mailer: value(3) });
    expect([
      container.resolve('main'),
      container.resolve('uploads'),
      container.resolve('mailer', { to: 'ann' }),
    ]).toEqual([1, 2, 3]);
  });
});

test('a value that replaces a wrapped entry ignores params, as it does unwrapped', () => {
  const plugins = [definePlugin({ name: 'spy', wrap: { mail: (inner) => new Spy(inner) } })];
  const container = createContainer({ mail: Spy }, { plugins }).override({ mail: value('fake') });
  expect(container.resolve('mail', { to: 'ada' })).toEqual(new Spy('fake'));
});

import { all, createContainer, lazy, optional, provide, ref, select, value } from 'classwright';
import { describe, expect, test } from 'vitest';
import { Logger, Shape, shape, Spy, Square } from '../support/classes.js';
import { problem, shown, thrown } from '../support/errors.js';

class FileLogger extends Logger {}

describe('symbols', () => {
  test('are keys, deps and tags, told apart by identity', () => {
    const [a, b, tag] = [Symbol('same'), Symbol('same'), Symbol('tag')];
    const container = createContainer({
      [a]: value(1, { tags: [tag] }),
      [b]: value(2),
      user: provide(Spy, { deps: [a, b, all(tag)] }),
    });
    expect(container.resolve('user').args).toEqual([1, 2, [1]]);
    expect(container.keys()).toEqual(['user', a, b]);
  });

  test('stand in paths and messages', () => {
    const key = Symbol('db');
    const error = thrown(() => createContainer({}).resolve(key));
    expect(error).toMatchObject({ path: [key], message: 'Symbol(db) is not registered.' });
  });
});

describe('a class as a key', () => {
  test('means the one entry of exactly that class, wherever a key goes', () => {
    const container = createContainer({
      logger: provide(Logger, { lifetime: 'singleton' }),
      file: FileLogger,
      alias: ref(Logger),
      user: provide(Spy, { deps: [Logger, optional(Logger), 'alias', lazy(Logger), lazy(() => Logger)] }),
    });
    const logger = container.resolve('logger');
    const [a, b, c, d, e] = container.resolve('user').args;
    for (const got of [container.resolve(Logger), a, b, c, d(), e()]) expect(got).toBe(logger);
    expect(container.has(Logger)).toBe(true);
    expect(container.keys()).toEqual(['logger', 'file', 'alias', 'user']);
  });

  test('means the entry marked "as" before any other', () => {
    const container = createContainer({ a: Logger, b: Logger, file: provide(FileLogger, { as: Logger }) });
    expect(container.resolve(Logger)).toBeInstanceOf(FileLogger);
    expect(container.resolve(FileLogger)).toBeInstanceOf(FileLogger);
  });

  test('may mean a value, or a selector with that base', () => {
    const container = createContainer({
      logger: value(console, { as: Logger }),
      shape: shape({ base: Shape }),
    });
    expect(container.resolve(Logger)).toBe(console);
    expect(container.resolve(Shape, { sides: 4, length: 1 })).toBeInstanceOf(Square);
  });

  test('means the outer of two selectors with one base', () => {
    const container = createContainer({
      any: select({ base: Shape, cases: { flat: shape({ base: Shape }) } }),
    });
    expect(container.resolve(Shape, { type: 'flat', sides: 4, length: 1 })).toBeInstanceOf(Square);
  });

  test('with several candidates is ambiguous, but only once it is used', () => {
    const registry = { a: Logger, b: Logger };
    const container = createContainer(registry);
    expect(container.has(Logger)).toBe(false);
    expect(shown(thrown(() => container.resolve(Logger)))).toMatchInlineSnapshot(`
      "AMBIGUOUS_KEY: Logger could mean "a" or "b".
      Ask for one by its key, or mark just one with "as: Logger"."
    `);
    for (const dep of [Logger, optional(Logger), lazy(() => Logger)]) {
      expect(problem({ ...registry, user: provide(Spy, { deps: [dep] }) }).code).toBe('AMBIGUOUS_KEY');
    }
  });

  test('is ambiguous where two entries are marked "as" it', () => {
    const container = createContainer({ a: value(1, { as: Logger }), b: value(2, { as: Logger }) });
    expect(thrown(() => container.resolve(Logger)).code).toBe('AMBIGUOUS_KEY');
  });

  test('where only a subclass is registered, suggests "as"', () => {
    expect(shown(problem({ file: FileLogger, user: provide(Spy, { deps: [Logger] }) })))
      .toMatchInlineSnapshot(`
      "UNKNOWN_KEY: Logger is not registered. "file" is a subclass of it: add "as: Logger" there.
      needed by: user (argument 1)"
    `);
  });

  test('is not built if it is neither registered nor injectable', () => {
    expect(problem({ user: provide(Spy, { deps: [Logger] }) }).code).toBe('UNKNOWN_KEY');
  });

  test('never goes by name, as a minifier would show', () => {
    const [A, B, C] = [1, 2, 3].map(() => class t {});
    const container = createContainer({ a: A, b: B, t: value(0), user: provide(Spy, { deps: [B, A] }) });
    expect(container.resolve('user').args).toStrictEqual([new B(), new A()]);
    expect(container.has(C)).toBe(false);
  });
});

describe('has', () => {
  test.each(['constructor', 'toString', '__proto__', '', undefined, null, 3, {}])(
    'is false for %j',
    (key) => {
      const container = createContainer({ a: Spy });
      expect(container.has(key)).toBe(false);
      expect(thrown(() => container.resolve(key)).code).toBe('UNKNOWN_KEY');
    },
  );
});

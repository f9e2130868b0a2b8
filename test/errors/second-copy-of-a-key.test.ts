import { createContainer, factory, lazy, provide, select, value } from 'classwright';
import { describe, expect, test } from 'vitest';
import { Spy } from '../support/classes.js';
import { problem, thrown } from '../support/errors.js';

describe('a second copy of a key', () => {
  const load = () => class Logger {};
  const [Logger, Copy] = [load(), load()];
  const hint = '"log" is registered with another class of that name. Is its module loaded twice?';

  test.each([
    ['its class', Logger],
    ['"as"', factory(() => ({}), { as: Logger })],
    ['"base"', select({ base: Logger, cases: { a: Logger } })],
  ])('names the entry that has the first as %s', (_, log) => {
    const expected = `Logger is not registered. ${hint}`;
    expect(thrown(() => createContainer({ log }).resolve(Copy)).message).toBe(expected);
    for (const dep of [Copy, lazy(() => Copy)])
      expect(problem({ log, user: provide(Spy, { deps: [dep] }) }).message).toContain(expected);
  });

  test('may be a symbol', () => {
    const container = createContainer({ [Symbol('db')]: value(1) });
    expect(thrown(() => container.resolve(Symbol('db'))).message).toContain('another symbol of that name');
  });

  test('is not suspected where the names differ, are empty, or belong to a class and a symbol', () => {
    const [Nameless, Other] = [1, 2].map(() => class {});
    const container = createContainer({ log: Logger, nameless: Nameless, [Symbol()]: value(1) });
    for (const key of [Spy, Other, Symbol(), Symbol('Logger')])
      expect(thrown(() => container.resolve(key)).message).toMatch(/is not registered\.$/m);
  });
});

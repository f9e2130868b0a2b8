import {
  all,
  createContainer,
  definePlugin,
  flyweight,
  input,
  param,
  provide,
  select,
  value,
} from 'classwright';
import { describe, expect, test } from 'vitest';
import { Spy } from '../support/classes.js';
import { problem, thrown } from '../support/errors.js';

describe.each(['constructor', 'toString', '__proto__', 'hasOwnProperty', 'then', '', 'a.b', '"\'`${}\\\n'])(
  '%j is an ordinary',
  (name) => {
    const own = (object) => Object.getOwnPropertyDescriptor(object, name)?.value;

    test('key, tag and name in a record of deps', () => {
      const container = createContainer({
        [name]: value(1, { tags: [name] }),
        user: provide(Spy, { deps: { [name]: name, list: all(name) } }),
      });
      const [record] = container.resolve('user').args;
      expect([own(record), record.list, container.resolve(name)]).toEqual([1, [1], 1]);
      expect(Object.getPrototypeOf(record)).toBe(Object.prototype);
      expect(container.override({ [name]: value(2) }).resolve(name)).toBe(2);
    });

    test('unknown key, case and option', () => {
      expect(problem({ user: provide(Spy, { deps: [name] }) }).code).toBe('UNKNOWN_KEY');
      expect(problem({ user: provide(Spy, { [name]: 1 }) }).code).toBe('INVALID_DEFINITION');
      expect(
        thrown(() => createContainer({ any: select({ cases: { a: Spy } }) }).resolve('any', name)).code,
      ).toBe('UNKNOWN_CASE');
    });

    test('case name, from a plugin too', () => {
      const cases = { [name]: value(1) };
      const container = createContainer(
        { own: select({ cases }), open: select({ cases: {} }) },
        { plugins: [definePlugin({ name: 'more', cases: { open: cases } })] },
      );
      expect([container.resolve('own', name), container.resolve('open', name)]).toEqual([1, 1]);
    });

    test('field to choose by', () => {
      const make = createContainer({
        any: select({ by: name, default: 'b', cases: { a: Spy, b: value('b') } }),
      }).resolver('any');
      expect([own(make({ [name]: 'a' }).args[0]), own(make('a').args[0]), make({})]).toEqual(['a', 'a', 'b']);
    });

    test('param name', () => {
      const make = createContainer({
        spy: provide(Spy, { deps: [param(name)], params: { other: 1 }, lifetime: flyweight() }),
      }).resolver('spy');
      expect([make({}).args, make({ [name]: { a: 1 } }).args, make({ [name]: { a: 2 } }).args]).toEqual([
        [undefined],
        [{ a: 1 }],
        [{ a: 2 }],
      ]);
    });

    test('input', () => {
      const container = createContainer({ [name]: input() });
      expect(container.createScope({ [name]: 1 }).resolve(name)).toBe(1);
      expect(thrown(() => container.createScope({}).resolve(name)).code).toBe('MISSING_INPUT');
    });
  },
);

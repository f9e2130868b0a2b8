import {
  all,
  createContainer,
  factory,
  flyweight,
  input,
  lazy,
  provide,
  ref,
  select,
  value,
} from 'classwright';
import { injectable } from 'classwright/decorators';
import { describe, expect, test } from 'vitest';
import { journal, Spy, Square, throwing } from '../support/classes.js';
import { rejected, thrown } from '../support/errors.js';
import { survivors } from '../support/timing.js';

const single = provide(Spy, { lifetime: 'singleton', tags: ['t'] });

describe('build()', () => {
  test('wires a class from the graph, hot or cold, and registers nothing', () => {
    class Command extends Spy {
      static deps = ['db', all('t'), lazy('db')];
    }
    const container = createContainer({ db: single });
    const before = container.describe();
    for (let n = 0; n < 150; n++) {
      const [db, [tagged], get, params] = container.build(Command, n).args;
      expect(new Set([db, tagged, get(), container.resolve('db')]).size).toBe(1);
      expect(params).toBe(n);
    }
    expect([container.has(Command), container.describe()]).toEqual([false, before]);
  });

  test('takes any transient definition, and validates its params', async () => {
    const container = createContainer({ square: Square, size: value({ length: 3 }) });
    expect(container.build(ref('square', { paramsFrom: 'size' })).area).toBe(9);
    expect(container.build(select({ cases: { a: Square } }), { type: 'a', length: 2 }).area).toBe(4);
    expect(container.build(select({ cases: { a: value(1) } }), 'a')).toBe(1);
    expect(thrown(() => container.build(Square, {})).code).toBe('INVALID_PARAMS');
    expect(thrown(() => container.build(factory(async () => 1))).code).toBe('ASYNC_REQUIRED');
    expect(await container.buildAsync(factory(async () => 1))).toBe(1);
  });

  test('shadows nothing', () => {
    const container = createContainer({ db: single });
    expect(container.build(provide(Spy, { deps: [Spy] })).args[0]).toBe(container.resolve('db'));
  });

  test('gives the instance to a scope, or else to the caller', async () => {
    const { entry, closed } = journal();
    const container = createContainer({ user: input(), session: entry('session', 'scoped', ['user']) });
    const scope = container.createScope({ user: 'ada' });
    const page = entry('page', undefined, ['session']);
    expect(scope.build(page).args[0]).toBe(scope.resolve('session'));
    expect(thrown(() => container.build(page)).code).toBe('SCOPE_REQUIRED');
    container.build(entry('mine'));
    await container.dispose();
    expect(closed).toEqual(['page', 'session']);
    expect(thrown(() => container.build(Spy)).code).toBe('DISPOSED');
    expect((await rejected(scope.buildAsync(page))).code).toBe('DISPOSED');
  });

  test('disposes what a failure had built', () => {
    const { entry, closed } = journal();
    const container = createContainer({ a: entry('a') });
    expect(thrown(() => container.build(factory(throwing(), { deps: ['a'] }))).code).toBe(
      'CONSTRUCTION_FAILED',
    );
    expect(closed).toEqual(['a']);
  });

  test('checks a class once for each container', () => {
    let reads = 0;
    class Command extends Spy {
      static get deps() {
        reads++;
        return ['n'];
      }
    }
    const parent = createContainer({ n: value(1) });
    const built = [parent, parent.createScope(), parent.extend({ n: value(2) })].map(
      (one) => one.build(Command).args[0],
    );
    expect([built, reads]).toEqual([[1, 1, 2], 2]);
  });

  test('keeps neither the class nor the instance', async () => {
    const container = createContainer({ db: single, square: Square, pick: select({ cases: { a: single } }) });
    const track = () => {
      const Command = class extends Spy {};
      const deps = [
        'db',
        lazy('db'),
        ref('square', { params: { length: 1 } }),
        ref('pick', { params: 'a' }),
        value(Command),
      ];
      return [new WeakRef(Command), new WeakRef(container.build(provide(Command, { deps })))];
    };
    expect(await survivors(Array.from({ length: 10 }, track).flat())).toBe(0);
    await container.dispose();
  });

  test('shares an unregistered @injectable singleton that the graph has, and makes no other', () => {
    class Clock {}
    injectable({ lifetime: 'singleton' })(Clock);
    const user = provide(Spy, { deps: [Clock] });
    const container = createContainer({ user });
    expect(container.build(user).args[0]).toBe(container.resolve('user').args[0]);
    expect(thrown(() => createContainer({}).build(user)).message).toMatch(/Clock.*singleton.*Register it/s);
  });

  test.each([
    ['an unknown dep', provide(Spy, { deps: ['a', 'dbb'] }), /Did you mean "db".*Spy \(argument 2\)/s],
    ['a singleton', single, /keeps no instance.*transient/s],
    ['a flyweight', provide(Spy, { lifetime: flyweight() }), /keeps no instance/],
    [
      'an inline scoped dep',
      provide(Spy, { deps: [provide(Spy, { lifetime: 'scoped' })] }),
      /argument 1.*keeps no instance/,
    ],
    ['params for a singleton', ref('db', { params: { n: 1 } }), /"db".*can't bind/],
    ['a value', value(1), /keeps no instance/],
    ['a key', 'db', /not a class or a definition.*resolve\(/s],
    ['undefined', undefined, /circular import/],
  ])('refuses %s, and builds nothing', (_, definition, message) => {
    const { entry, built } = journal();
    const container = createContainer({ db: single, a: entry('a') });
    expect(thrown(() => container.build(definition))).toMatchObject({
      code: 'INVALID_REGISTRY',
      message: expect.stringMatching(message),
    });
    expect(built).toEqual([]);
  });

  test('is suggested for a class that is not registered', () => {
    expect(thrown(() => createContainer({}).resolve(Spy))).toMatchObject({
      code: 'UNKNOWN_KEY',
      message: expect.stringContaining('build(Spy)'),
    });
  });
});

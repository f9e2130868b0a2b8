import { createContainer, factory, flyweight, provide, ref, select, value } from 'classwright';
import { describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { journal, Logger, shape, Spy, Square } from '../support/classes.js';
import { problem, thrown } from '../support/errors.js';

describe('a registry', () => {
  test('may list entries in any order', () => {
    const container = createContainer({ user: provide(Spy, { deps: ['logger'] }), logger: Logger });
    expect(container.resolve('user').args[0]).toBeInstanceOf(Logger);
  });

  test('joins others in a list, and its deps cross them', () => {
    const container = createContainer([{ user: provide(Spy, { deps: ['port'] }) }, { port: value(80) }]);
    expect(container.resolve('user').args).toEqual([80]);
    expect(container.keys()).toEqual(['user', 'port']);
  });

  test('reports a key given twice in a list, while with spread the last wins', () => {
    const [a, b] = [{ port: value(1) }, { port: value(2) }];
    expect(problem([a, b])).toMatchObject({ code: 'DUPLICATE_KEY', path: ['port'] });
    expect(createContainer({ ...a, ...b }).resolve('port')).toBe(2);
  });

  test('shares no state between the containers made from it', () => {
    const registry = {
      one: provide(Spy, { lifetime: 'singleton' }),
      many: provide(Spy, { lifetime: flyweight() }),
    };
    const [a, b] = [createContainer(registry), createContainer(registry)];
    expect(a.resolve('one')).not.toBe(b.resolve('one'));
    expect(a.resolve('many', 1)).not.toBe(b.resolve('many', 1));
  });

  test('can change afterwards without changing the container', () => {
    const deps = ['port'];
    const cases = { a: Logger };
    const registry = { port: value(1), user: provide(Spy, { deps }), kind: select({ cases }) };
    const container = createContainer(registry);
    Object.assign(registry, { port: value(2), late: Logger });
    deps.push('port');
    cases.a = Spy;
    expect(container.resolve('user').args).toEqual([1]);
    expect(container.resolve('kind', 'a')).toBeInstanceOf(Logger);
    expect(container.has('late')).toBe(false);
  });

  test('can change afterwards without changing what override starts from', () => {
    const registry = { port: value(1), host: value('a') };
    const container = createContainer(registry);
    registry.port = value(2);
    expect(container.override({ host: value('b') }).resolve('port')).toBe(1);
  });

  test('may be frozen, empty, or without a prototype', () => {
    expect(createContainer({}).keys()).toEqual([]);
    const registry = Object.freeze(Object.assign(Object.create(null), { a: Object.freeze(value(1)) }));
    expect(createContainer(registry).resolve('a')).toBe(1);
  });

  test('has nothing built at creation', () => {
    const { entry, built } = journal();
    createContainer({ a: entry('a', 'singleton'), b: entry('b', 'transient', ['a']) });
    expect(built).toEqual([]);
  });
});

describe('provide and factory', () => {
  test('a bare class is transient, and gets no arguments', () => {
    const container = createContainer({ spy: Spy });
    expect(container.resolve('spy').args).toEqual([]);
    expect(container.resolve('spy')).not.toBe(container.resolve('spy'));
  });

  test.each([0, 1, 2, 3, 7, 300])('%i deps come in order, and then the params', (count) => {
    const numbers = Array.from({ length: count }, (_, index) => index);
    const deps = numbers.map((number) => factory(() => number));
    const container = createContainer({
      made: provide(Spy, { deps }),
      called: factory((...args) => ({ args }), { deps }),
    });
    for (const key of ['made', 'called']) {
      expect(container.resolve(key).args).toEqual(numbers);
      expect(container.resolve(key, 'params').args).toEqual([...numbers, 'params']);
    }
  });

  test('a record of deps is one object argument', () => {
    const secret = Symbol();
    const container = createContainer({
      port: value(80),
      server: provide(Spy, { deps: { number: 'port', [secret]: value('s') } }),
      bare: provide(Spy, { deps: {} }),
    });
    expect(container.resolve('server', 'params').args).toEqual([{ number: 80, [secret]: 's' }, 'params']);
    expect(container.resolve('bare').args).toEqual([{}]);
  });

  test('instances are the real objects', () => {
    class Vault {
      #secret = 7;
      static peek = (vault) => vault.#secret;
    }
    for (const lifetime of ['transient', 'singleton', 'scoped', flyweight()]) {
      const scope = createContainer({ vault: provide(Vault, { lifetime }) }).createScope();
      expect(Vault.peek(scope.resolve('vault'))).toBe(7);
    }
  });

  test('a factory is called with no "this"', () => {
    const make = vi.fn();
    createContainer({ made: factory(make) }).resolve('made');
    expect(make.mock.contexts).toEqual([undefined]);
  });

  test('old-style and bound constructors are classes too', () => {
    function Old() {
      this.old = true;
    }
    const container = createContainer({ old: Old, bound: Spy.bind(null, 1) });
    expect(container.resolve('old')).toBeInstanceOf(Old);
    expect(container.resolve('bound').args).toEqual([1]);
  });
});

describe('static deps and schema', () => {
  class Parent extends Spy {
    static deps = ['a'];
    static schema = z.object({ size: z.number().default(1) });
  }
  class Child extends Parent {}
  const argsOf = (entry) => createContainer({ a: value('a'), b: value('b'), entry }).resolve('entry').args;

  test('are read from the class, and inherited', () => {
    expect(argsOf(Parent)).toEqual(['a', { size: 1 }]);
    expect(argsOf(Child)).toEqual(['a', { size: 1 }]);
  });

  test('give way to options, one by one', () => {
    expect(argsOf(provide(Child, { deps: ['b'] }))).toEqual(['b', { size: 1 }]);
    expect(argsOf(provide(Child, { schema: z.string().default('x') }))).toEqual(['a', 'x']);
    expect(argsOf(provide(Child, { deps: undefined }))).toEqual(['a', { size: 1 }]);
  });

  test('may be given without each other', () => {
    expect(
      argsOf(
        class extends Spy {
          static deps = ['b'];
        },
      ),
    ).toEqual(['b']);
  });

  test('a static schema that is not a Standard Schema is left alone', () => {
    expect(
      argsOf(
        class extends Spy {
          static schema = { table: 'users' };
        },
      ),
    ).toEqual([]);
  });
});

describe('value', () => {
  test.each([null, undefined, 0, -0, false, '', NaN, Spy, Symbol.iterator])(
    '%s is given untouched',
    (given) => {
      const container = createContainer({
        given: value(given),
        user: provide(Spy, { deps: ['given', value(0)] }),
      });
      expect(container.has('given')).toBe(true);
      expect(container.resolve('given')).toBe(given);
      expect(container.resolve('user').args).toStrictEqual([given, 0]);
    },
  );

  test('a promise is not awaited', async () => {
    const promise = new Promise(() => {});
    const container = createContainer({
      promise: value(promise),
      cached: ref('promise', { lifetime: 'singleton' }),
      user: provide(Spy, { deps: [factory(async () => 1), 'promise', 'cached'] }),
    });
    await container.start();
    expect(container.resolve('promise')).toBe(promise);
    const { args } = await container.resolveAsync('user');
    expect(args[1]).toBe(promise);
    expect(args[2]).toBe(promise);
  });

  test('takes no params', () => {
    expect(thrown(() => createContainer({ a: value(1) }).resolve('a', { b: 2 })).code).toBe('INVALID_PARAMS');
  });
});

describe('ref', () => {
  test("is an alias, with its target's lifetime", () => {
    const container = createContainer({
      one: provide(Spy, { lifetime: 'singleton' }),
      many: Spy,
      first: ref('one'),
      second: ref('first'),
      fresh: ref('many'),
    });
    expect(container.resolve('second')).toBe(container.resolve('one'));
    expect(container.resolve('fresh')).not.toBe(container.resolve('fresh'));
  });

  test('binds params, and resolve goes over them', () => {
    const container = createContainer({
      shape: shape(),
      tile: ref('shape', { params: { sides: 4, length: 2 } }),
    });
    expect(container.resolve('tile')).toEqual(new Square({ length: 2 }));
    expect(container.resolve('tile', { length: 3 }).area).toBe(9);
  });

  test('with a lifetime, caches what its target gives and leaves the target as it is', () => {
    const container = createContainer({
      spy: Spy,
      one: ref('spy', { lifetime: 'singleton' }),
      each: ref('spy', { lifetime: 'scoped' }),
      shared: ref('spy', { lifetime: flyweight() }),
    });
    const [a, b] = [container.createScope(), container.createScope()];
    expect(a.resolve('one')).toBe(b.resolve('one'));
    expect(a.resolve('each')).toBe(a.resolve('each'));
    expect(a.resolve('each')).not.toBe(b.resolve('each'));
    expect(a.resolve('shared', 1)).toBe(b.resolve('shared', 1));
    expect(a.resolve('shared', 1)).not.toBe(a.resolve('shared', 2));
    expect(a.resolve('spy')).not.toBe(a.resolve('one'));
  });
});

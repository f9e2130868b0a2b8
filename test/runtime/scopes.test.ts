import { createContainer, factory, flyweight, provide } from 'classwright';
import { describe, expect, test } from 'vitest';
import { journal, Spy } from '../support/classes.js';
import { rejected, thrown } from '../support/errors.js';

describe('lifetimes', () => {
  test.each([
    ['transient', 4],
    ['scoped', 3],
    ['singleton', 1],
    [flyweight(), 1],
    [flyweight({ scoped: true }), 3],
  ])('decide how many instances two scopes and a nested one see (%#)', (lifetime, count) => {
    const container = createContainer({
      spy: provide(Spy, { lifetime }),
      user: provide(Spy, { deps: ['spy'] }),
    });
    const [a, b] = [container.createScope(), container.createScope()];
    const seen = [
      a.resolve('spy'),
      a.resolve('user').args[0],
      b.resolver('spy')(),
      a.createScope().resolve('user').args[0],
    ];
    expect(new Set(seen).size).toBe(count);
  });

  test('keep many scoped entries apart', () => {
    const numbers = Array.from({ length: 200 }, (_, index) => index);
    const container = createContainer(
      Object.fromEntries(
        numbers.map((n) => [`k${n}`, factory(() => ({ n }), { lifetime: 'scoped', tags: ['t'] })]),
      ),
    );
    const scope = container.createScope();
    const last = scope.resolve('k199');
    expect(scope.resolveAll('t').map(({ n }) => n)).toEqual(numbers);
    expect(scope.resolveAll('t')[199]).toBe(last);
  });

  test('deps are built depth first, from left to right', () => {
    const { entry, built } = journal();
    createContainer({
      a: entry('a', 'transient', ['b', 'c', 'e']),
      b: entry('b', 'scoped', ['d']),
      c: entry('c', 'transient', { d: 'd', e: 'e' }),
      d: entry('d'),
      e: entry('e', 'singleton'),
    })
      .createScope()
      .resolve('a');
    expect(built).toEqual(['d', 'b', 'd', 'e', 'c', 'a']);
  });
});

describe('a scope', () => {
  const setUp = () => {
    const { entry, closed } = journal();
    const container = createContainer({
      one: entry('one', 'singleton'),
      each: entry('each', 'scoped'),
      fresh: entry('fresh'),
    });
    return { container, closed };
  };

  test('closes what it owns, and leaves singletons and siblings', async () => {
    const { container, closed } = setUp();
    const [scope, sibling] = [container.createScope(), container.createScope()];
    for (const key of ['one', 'each', 'fresh']) [scope, sibling].forEach((either) => either.resolve(key));
    await scope[Symbol.asyncDispose]();
    expect(closed).toEqual(['fresh', 'each']);
    expect(sibling.resolve('each').name).toBe('each');
  });

  test('closes its nested scopes first, newest first, however deep', async () => {
    const { container, closed } = setUp();
    const outer = container.createScope();
    const [first, second] = [outer.createScope(), outer.createScope()];
    second.resolve('fresh', { id: 'second' });
    first.createScope().resolve('fresh', { id: 'deep' });
    outer.resolve('fresh', { id: 'outer' });
    await outer.dispose();
    expect(closed).toEqual(['fresh second', 'fresh deep', 'fresh outer']);
  });

  test('may close in any order among its siblings', async () => {
    const { container, closed } = setUp();
    const opened = [0, 1, 2, 3, 4].map((id) => {
      const scope = container.createScope();
      scope.resolve('fresh', { id });
      return scope;
    });
    for (const id of [1, 4]) await opened[id].dispose();
    await container.dispose();
    expect(closed).toEqual([1, 4, 3, 2, 0].map((id) => `fresh ${id}`));
  });

  test('may be nested 5,000 deep', async () => {
    const { container, closed } = setUp();
    let scope = container;
    for (let depth = 0; depth < 5000; depth++) scope = scope.createScope();
    scope.resolve('each');
    await container.dispose();
    expect(closed).toEqual(['each']);
  });

  test.each(['itself', 'its parent', 'the container'])(
    'refuses all use once %s is closing',
    async (closer) => {
      const { container } = setUp();
      const parent = container.createScope();
      const scope = parent.createScope();
      const one = scope.resolver('one');
      one();
      const closing = { itself: scope, 'its parent': parent, 'the container': container }[closer].dispose();
      for (const use of [
        one,
        () => scope.resolve('one'),
        () => scope.resolveAll('t'),
        () => scope.resolver('one'),
        () => scope.createScope(),
      ]) {
        expect(thrown(use).code).toBe('DISPOSED');
      }
      for (const use of [scope.resolveAsync('one'), scope.resolveAllAsync('t')])
        expect((await rejected(use)).code).toBe('DISPOSED');
      await Promise.all([closing, scope.dispose()]);
    },
  );
});

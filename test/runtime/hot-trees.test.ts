// A hot tree of plain transient classes is built as a cold one is.
import { createContainer, factory, provide, select, value } from 'classwright';
import { describe, expect, test } from 'vitest';
import { journal, Spy, throwing } from '../support/classes.js';
import { rejected, thrown } from '../support/errors.js';

const HOT = 120;

function heat(container, key, params?) {
  for (let round = 0; round < HOT; round++) container.resolve(key, params);
  return container;
}

/** `top` needs `left` and `right`, and each of those a leaf. The class that `failing.name` names throws. */
function app() {
  const { resource, built, closed } = journal();
  const failing = { name: undefined };
  const part = (name, deps?, options?) =>
    provide(
      class extends resource(name) {
        constructor(...args) {
          if (failing.name === name) throwing()();
          super(...args);
        }
      },
      { deps, ...options },
    );
  const container = createContainer({
    db: part('db', [], { lifetime: 'singleton' }),
    a: part('a'),
    b: part('b', ['db']),
    left: part('left', ['a']),
    right: part('right', ['db', 'b']),
    top: part('top', ['left', 'db', 'right']),
    page: factory(throwing(), { deps: [select({ cases: { only: part('case', ['a']) }, default: 'only' })] }),
  });
  heat(container, 'top');
  built.length = 0;
  return { container, failing, built, closed };
}

describe('a hot tree', () => {
  test.each([0, 1, 2, 3, 10, 200])('gives a class its %i deps in order, and nothing more', (count) => {
    const numbers = Array.from({ length: count }, (_, index) => index);
    const deps = numbers.map((n) => (n % 2 ? value(n) : provide(Spy, { deps: [value(n)] })));
    const container = createContainer({
      wide: provide(Spy, { deps }),
      top: provide(Spy, { deps: ['wide'] }),
    });
    const wide = new Spy(...numbers.map((n) => (n % 2 ? n : new Spy(n))));
    expect(heat(container, 'top').resolve('top')).toStrictEqual(new Spy(wide));
    expect(heat(container, 'wide').resolve('wide')).toStrictEqual(wide);
  });

  test('is built anew each time, deps first, around the same singletons', () => {
    const { container, built } = app();
    const [first, second] = [container.resolve('top'), container.resolve('top')];
    expect(built.slice(0, 5)).toEqual(['a', 'left', 'b', 'right', 'top']);
    expect(second.args[0].args[0]).not.toBe(first.args[0].args[0]);
    expect(second.args[2].args[0]).toBe(container.resolve('db'));
  });

  test('still takes params', () => {
    const container = heat(createContainer({ leaf: Spy, top: provide(Spy, { deps: ['leaf'] }) }), 'top');
    expect(heat(container, 'top', 7).resolve('top', 7)).toStrictEqual(new Spy(new Spy(), 7));
    expect(container.resolve('top')).toStrictEqual(new Spy(new Spy()));
  });

  test("is the caller's when it comes from the container, and the scope's when from a scope", async () => {
    const { container, closed } = app();
    container.createScope().resolve('top');
    container.resolve('top');
    await container.dispose();
    expect(closed).toEqual(['top', 'right', 'b', 'left', 'a', 'db']);
  });

  describe.each(['the container', 'a scope'])('from %s', (from) => {
    test.each([
      ['a', ['top', 'left', 'a'], []],
      ['b', ['top', 'right', 'b'], ['left', 'a']],
      ['top', ['top'], ['right', 'b', 'left', 'a']],
    ])('closes what it had built when %s throws', (name, path, expected) => {
      const { container, failing, closed } = app();
      const source = from === 'a scope' ? container.createScope() : container;
      failing.name = name;
      expect(thrown(() => source.resolve('top'))).toMatchObject({ code: 'CONSTRUCTION_FAILED', path });
      expect(closed).toEqual(expected);
    });
  });

  test('is closed when what it was built for fails', () => {
    const { container, closed } = app();
    for (let round = 0; round < HOT; round++) {
      closed.length = 0;
      expect(thrown(() => container.resolve('page')).path).toEqual(['page']);
      expect(closed).toEqual(['case', 'a']);
    }
  });

  test('waits for a singleton that is not there yet', async () => {
    let up = false;
    const container = createContainer({
      db: factory(async () => (up ? 'db' : throwing()()), { lifetime: 'singleton' }),
      top: provide(Spy, { deps: ['db'] }),
    });
    for (let round = 0; round < HOT; round++)
      expect((await rejected(container.resolveAsync('top'))).path).toEqual(['top', 'db']);
    up = true;
    expect(await container.resolveAsync('top')).toEqual(new Spy('db'));
    expect(container.resolve('top')).toEqual(new Spy('db'));
  });

  test('lets go of the singletons of a start that failed', async () => {
    const { entry } = journal();
    const steps = [() => heat(container, 'top') && throwing()()];
    const container = createContainer({
      db: entry('db', 'singleton'),
      top: provide(Spy, { deps: ['db'] }),
      flaky: factory(() => steps.pop()?.(), { lifetime: 'singleton' }),
    });
    await rejected(container.start());
    await container.start();
    expect(container.resolve('top').args[0]).toBe(container.resolve('db'));
  });
});

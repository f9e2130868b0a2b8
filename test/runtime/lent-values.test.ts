// An object that is a value of a child, or in `build`, and that a factory returns too.
import { createContainer, factory, flyweight, provide, ref, value } from 'classwright';
import { describe, expect, test, vi } from 'vitest';
import { Spy } from '../support/classes.js';

function setUp(style, more = () => ({})) {
  const release = vi.fn();
  const connection = style === 'a dispose option' ? {} : { [Symbol.dispose]: release };
  const options = style === 'a dispose option' ? { dispose: release } : {};
  const parent = createContainer({
    pooled: factory(() => connection, { lifetime: 'scoped', ...options }),
    ...more(options),
  });
  const use = async (container, key = 'pooled') => {
    const scope = container.createScope();
    scope.resolve(key);
    await scope.dispose();
  };
  return { parent, connection, options, release, use };
}

const lend = (parent, connection, more?) => parent.extend({ given: value(connection), ...more });

describe.each(['a dispose option', 'Symbol.dispose'])('with %s', (style) => {
  test.each([
    ['a closed child', (parent, connection) => lend(parent, connection).dispose()],
    ['a closed grandchild', (parent, connection) => lend(parent.extend({}), connection).dispose()],
    ['build', (parent, connection) => parent.build(provide(Spy, { deps: [value(connection)] }))],
    ...['singleton', flyweight()].map((lifetime) => [
      'a closed child that cached it',
      (parent, connection) => {
        const child = lend(parent, connection, {
          cached: factory((same) => same, { deps: ['given'], lifetime }),
        });
        child.resolve('cached');
        return child.dispose();
      },
    ]),
  ])("a pool's object is released each time, after it was a value of %s", async (_, lendIt) => {
    const { parent, connection, release, use } = setUp(style);
    await lendIt(parent, connection);
    for (const container of [parent, parent.extend({}), parent]) await use(container);
    expect(release).toHaveBeenCalledTimes(3);
  });

  test('so is one that a scope owned while it was the value of a child', async () => {
    const { parent, release, use } = setUp(style);
    const scope = parent.createScope();
    lend(parent, scope.resolve('pooled'));
    await scope.dispose();
    await use(parent);
    expect(release).toHaveBeenCalledTimes(2);
  });

  test('a value is not disposed in its child, below it, or in build', async () => {
    const { parent, connection, options, release, use } = setUp(style, (options) => ({
      shared: factory(({ given }) => given, { lifetime: flyweight({ key: () => 1 }), ...options }),
    }));
    const passOn = (dep) => factory((same) => same, { deps: [dep], ...options });
    const scope = parent.createScope();
    scope.build(passOn(value(connection)));
    await scope.dispose();
    const child = lend(parent, connection, {
      own: passOn('given'),
      viaParent: ref('shared', { paramsFrom: { given: 'given' } }),
    });
    for (const key of ['own', 'pooled', 'viaParent']) await use(child.extend({}), key);
    await parent.dispose();
    expect(release).not.toHaveBeenCalled();
  });
});

test('a dispose option releases the value of a child that was only dropped', async () => {
  const { parent, connection, release, use } = setUp('a dispose option');
  lend(parent, connection);
  await use(parent);
  expect(release).toHaveBeenCalledTimes(1);
});

test("a parent's factory may hand out the value of a child, as long as one such child is open", async () => {
  const { parent, connection, release, use } = setUp('Symbol.dispose');
  const [first, second] = [lend(parent, connection), lend(parent, connection)];
  await first.dispose();
  await first.dispose();
  await use(parent);
  expect(release).not.toHaveBeenCalled();
  await second.dispose();
  await use(parent);
  expect(release).toHaveBeenCalledTimes(1);
});

import { createContainer, flyweight, nested, provide, ref, select } from 'classwright';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { Spy } from '../support/classes.js';
import { problem, rejected, shown, thrown } from '../support/errors.js';

const nest = (levels, wrap, core) => Array.from({ length: levels }).reduce(wrap, core);

describe('params', () => {
  const Tree = z.object({
    get child() {
      return Tree.optional();
    },
  });
  const container = createContainer({
    tree: provide(Spy, { deps: [nested('child', 'tree')] }),
    checked: provide(Spy, { deps: [nested('child', 'checked')], schema: Tree }),
    shared: provide(Spy, { lifetime: flyweight() }),
    keyed: provide(Spy, { lifetime: flyweight({ key: (params) => params }) }),
  });
  const levels = (count) => nest(count - 1, (child) => ({ child }), {});

  describe.each(['tree', 'checked', 'shared', 'keyed'])('for "%s"', (key) => {
    test('may be 100 deep', () => {
      expect(container.resolve(key, levels(100))).toBeInstanceOf(Spy);
    });

    test.each([101, 100_000])('may not be %i deep', (count) => {
      expect(thrown(() => container.resolve(key, levels(count))).code).toBe('LIMIT_EXCEEDED');
    });

    test('may not be circular', async () => {
      const loop = {};
      loop.child = loop;
      expect(thrown(() => container.resolve(key, loop)).code).toBe('LIMIT_EXCEEDED');
      expect((await rejected(container.resolveAsync(key, loop))).code).toBe('LIMIT_EXCEEDED');
    });
  });

  test('may have 100 levels that are lists', () => {
    const lists = (count) => nest(count - 1, (child) => ({ child: [child] }), {});
    expect(container.resolve('tree', lists(100))).toBeInstanceOf(Spy);
    expect(thrown(() => container.resolve('tree', lists(101))).code).toBe('LIMIT_EXCEEDED');
  });

  test.each(['tree', 'shared'])('that double at each level are refused by "%s"', (key) => {
    expect(
      thrown(() =>
        container.resolve(
          key,
          nest(45, (child) => ({ child: [child, child] }), {}),
        ),
      ).code,
    ).toBe('LIMIT_EXCEEDED');
  });

  test('that a default would nest for ever are refused', () => {
    const endless = provide(Spy, {
      deps: [nested('child', 'endless')],
      schema: z.object({ child: z.unknown().default({}) }),
    });
    expect(shown(thrown(() => createContainer({ endless }).resolve('endless')))).toMatchInlineSnapshot(`
      "LIMIT_EXCEEDED: the params of "endless" are circular, more than 100 deep, or too large.
      path: endless -> endless -> endless -> endless -> endless -> endless -> endless -> endless -> endless -> endless -> ... -> endless -> endless -> endless -> endless -> endless -> endless -> endless -> endless -> endless -> endless"
    `);
  });

  test('that are bound are refused at creation', () => {
    expect(
      problem({
        tree: provide(Spy, { deps: [nested('child', 'tree')] }),
        main: ref('tree', { params: levels(101), lifetime: 'singleton' }),
      }).code,
    ).toBe('LIMIT_EXCEEDED');
  });
});

test.each([1, 3])('a generic schema that makes %i new ones at each level works', (branches) => {
  const Tree = (T) => {
    const shape = { value: T };
    for (const name of ['children', 'left', 'right'].slice(0, branches))
      Object.defineProperty(shape, name, { enumerable: true, get: () => z.array(Tree(T)).optional() });
    return z.strictObject(shape);
  };
  const tree = provide(Spy, { schema: Tree(z.number()) });
  const container = createContainer({ any: select({ default: 'tree', cases: { tree } }) });
  const params = (value) => ({ value: 1, children: [{ value: 2, children: [{ value }] }] });
  expect(container.resolve('any', params(3)).args).toEqual([params(3)]);
  expect(container.validate('any', params('3'))).toMatchObject([{ path: 'children[0].children[0].value' }]);
});

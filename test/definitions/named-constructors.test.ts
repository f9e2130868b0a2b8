import { createContainer, flyweight, provide, ref, select, value } from 'classwright';
import { describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { Spy, throwing } from '../support/classes.js';
import { problem, shown, thrown } from '../support/errors.js';

const Rgb = z.object({ red: z.number().max(255) });
const Hex = z.string().regex(/^#[0-9a-f]+$/);
const parse = (hex) => ({ red: parseInt(hex.slice(1), 16) });

class Color {
  constructor({ red }) {
    this.red = red;
  }
  static fromHex(hex) {
    return new this(parse(hex));
  }
}

class Maker extends Spy {
  static make(...args) {
    return new this('make', ...args);
  }
  static async load(...args) {
    return new this('load', ...args);
  }
}

const colors = (options, Class = Color) =>
  createContainer({
    color: provide(Class, { schema: Rgb, constructors: { fromHex: { schema: Hex } }, ...options }),
  });

describe('a named constructor', () => {
  test('adds a dotted key with its own schema', () => {
    const container = colors();
    expect(container.keys()).toEqual(['color', 'color.fromHex']);
    expect(container.resolve('color.fromHex', '#ff')).toStrictEqual(new Color({ red: 255 }));
    expect(thrown(() => container.resolve('color.fromHex', 'red'))).toMatchObject({
      code: 'INVALID_PARAMS',
      path: ['color.fromHex'],
    });
  });

  test('is called on the registered subclass', () => {
    class Tint extends Color {}
    expect(colors({}, Tint).resolve('color.fromHex', '#01')).toBeInstanceOf(Tint);
  });

  test('may be overridden to take other params', () => {
    class Grey extends Color {
      static fromHex({ digit }) {
        return super.fromHex(`#${digit}${digit}`);
      }
    }
    const container = colors(
      { constructors: { fromHex: { schema: z.object({ digit: z.string() }) } } },
      Grey,
    );
    expect(container.resolve('color.fromHex', { digit: 'f' })).toStrictEqual(new Grey({ red: 255 }));
  });

  test("takes the entry's init, dispose and lifetime, but not its deps, schema, params or tags", async () => {
    const [init, dispose] = [vi.fn(), vi.fn()];
    const container = createContainer({
      maker: provide(Maker, {
        deps: [value(1)],
        schema: z.object({}),
        params: {},
        tags: ['t'],
        lifetime: 'singleton',
        init,
        dispose,
        constructors: { load: {} },
      }),
    });
    const loaded = await container.resolveAsync('maker.load');
    expect(loaded.args).toEqual(['load']);
    expect(container.resolve('maker.load')).toBe(loaded);
    expect(init.mock.calls).toEqual([[loaded]]);
    expect(container.resolveAll('t').map(({ args }) => args)).toEqual([[1, {}]]);
    await container.dispose();
    expect(dispose).toHaveBeenLastCalledWith(loaded);
  });

  test('may have deps and a lifetime of its own', () => {
    const make = { deps: [value(2)], lifetime: 'transient' };
    const container = createContainer({
      maker: provide(Maker, { lifetime: 'singleton', constructors: { make } }),
    });
    expect(container.resolve('maker.make', 'params').args).toEqual(['make', 2, 'params']);
    expect(container.resolve('maker.make')).not.toBe(container.resolve('maker.make'));
  });

  test("has its own cache, with the entry's max but not its key", () => {
    const container = colors({ lifetime: flyweight({ max: 2, key: ({ red }) => red }) });
    const red = container.resolve('color.fromHex', '#ff');
    expect(container.resolve('color.fromHex', '#ff')).toBe(red);
    expect(container.resolve('color', { red: 255 })).not.toBe(red);
    expect(['#01', '#02'].map((hex) => container.resolve('color.fromHex', hex).red)).toEqual([1, 2]);
    expect([container.cache('color').size, container.cache('color.fromHex').size]).toEqual([1, 2]);
  });

  test('leaves the class key to the entry', () => {
    expect(colors().resolve(Color, { red: 1 }).red).toBe(1);
  });
});

describe('via', () => {
  test("names the constructor that the bare key uses, with the entry's deps and schema", () => {
    const container = createContainer({
      maker: provide(Maker, { via: 'make', deps: [value(1)], schema: z.number().default(2) }),
    });
    expect(container.resolve('maker').args).toEqual(['make', 1, 2]);
  });

  test('gives its dotted key with no "constructors" option', () => {
    const container = createContainer({
      maker: provide(Maker, { via: 'make', deps: [value(1)], schema: z.number().default(2) }),
      user: provide(Spy, { deps: ['maker.make'] }),
    });
    expect(container.keys()).toContain('maker.make');
    expect(container.resolve('maker.make', 3).args).toEqual(['make', 1, 3]);
    expect(container.resolve('user').args[0].args).toEqual(['make', 1, 2]);
    expect(container.has('maker.load')).toBe(false);
  });

  test("shares the bare key's cache", () => {
    const container = colors({ via: 'fromHex', lifetime: flyweight() });
    expect(container.resolve('color.fromHex', '#ff')).toBe(container.resolve('color', '#ff'));
    expect(container.cache('color.fromHex')).toMatchObject({ size: 1, hits: 1, misses: 1 });
  });

  test("shares the bare key's singleton", async () => {
    const container = createContainer({
      maker: provide(Maker, { via: 'load', constructors: { load: {} }, lifetime: 'singleton' }),
    });
    expect(await container.resolveAsync('maker.load')).toBe(container.resolve('maker'));
  });
});

describe('convert', () => {
  const converting = (convert = parse) =>
    colors({ lifetime: flyweight(), constructors: { hex: { schema: Hex, convert } } });

  test("shares the main constructor's flyweights, and needs no static method", () => {
    const container = converting();
    expect(container.resolve('color.hex', '#ff')).toBe(container.resolve('color', { red: 255 }));
    expect(container.cache('color.hex').delete('#ff')).toBe(true);
    expect(container.cache('color').size).toBe(0);
  });

  test('validates before and after converting', () => {
    const container = converting();
    expect(thrown(() => container.resolve('color.hex', 'red')).path).toEqual(['color.hex']);
    expect(thrown(() => container.resolve('color.hex', '#fff'))).toMatchObject({
      code: 'INVALID_PARAMS',
      path: ['color.hex', 'color'],
      issues: [{ path: 'red' }],
    });
  });

  test('wraps what it throws', () => {
    const cause = new Error();
    expect(thrown(() => converting(throwing(cause)).resolve('color.hex', '#ff')).cause).toBe(cause);
  });

  test('can bind a singleton', () => {
    const container = createContainer({
      color: provide(Color, {
        schema: Rgb,
        lifetime: 'singleton',
        constructors: { hex: { convert: parse } },
      }),
      brand: ref('color.hex', { params: '#0a' }),
    });
    expect(container.resolve('color').red).toBe(10);
    expect(container.resolve('brand')).toBe(container.resolve('color'));
  });
});

describe('on a selector', () => {
  class Other extends Maker {}
  const made = (Class, constructors = { make: {} }) => provide(Class, { constructors });

  test('works when every case has the constructor', () => {
    const container = createContainer({
      other: made(Other),
      any: select({
        default: 'a',
        cases: {
          a: made(Maker, { make: {}, load: {} }),
          b: ref('other'),
          c: select({ by: 'sub', cases: { d: made(Other) } }),
        },
        fallback: made(Other),
      }),
    });
    const classOf = (params) => container.resolve('any.make', params).constructor;
    expect([undefined, 'b', { type: 'c', sub: 'd' }, 'unheard'].map(classOf)).toEqual([
      Maker,
      Other,
      Other,
      Other,
    ]);
    expect(container.resolve('any.make', { type: 'b' }).args).toEqual(['make', { type: 'b' }]);
    expect(container.has('any.load')).toBe(false);
  });

  test('works when a case is an alias of another selector', () => {
    const container = createContainer({
      outer: select({ cases: { a: ref('inner') } }),
      inner: select({ by: 'sub', cases: { b: made(Other) } }),
    });
    expect(container.resolve('outer.make', { type: 'a', sub: 'b' })).toBeInstanceOf(Other);
  });
});

describe('creation refuses', () => {
  test.each([
    'call',
    'bind',
    'toString',
    'constructor',
    'name',
    'prototype',
    'hasOwnProperty',
    '__proto__',
    'caller',
  ])('the inherited member %s', (name) => {
    expect(problem({ maker: provide(Maker, { constructors: { [name]: {} } }) }).code).toBe(
      'INVALID_DEFINITION',
    );
    expect(problem({ maker: provide(Maker, { via: name }) }).code).toBe('INVALID_DEFINITION');
  });

  test('a method that the class lacks', () => {
    expect(shown(problem({ color: provide(Color, { via: 'fromhex' }) }))).toMatchInlineSnapshot(
      `"INVALID_DEFINITION: "color" names the constructor "fromhex", but Color has no such static method. Did you mean "fromHex"?"`,
    );
  });

  test('a dotted key that clashes', () => {
    const registry = { color: provide(Color, { constructors: { fromHex: {} } }), 'color.fromHex': Spy };
    expect(shown(problem(registry))).toMatchInlineSnapshot(
      `"DUPLICATE_KEY: "color.fromHex" is given twice: as an entry and as constructor "fromHex" of "color"."`,
    );
  });
});

import { createContainer, definePlugin, factory, optional, provide, ref, select, value } from 'classwright';
import { injectable } from 'classwright/decorators';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { Spy } from '../support/classes.js';
import { problem, thrown } from '../support/errors.js';

const strict = { strict: true };
class Needy {
  constructor(readonly db) {}
  static of = (db) => new Needy(db);
}
const plugin = (parts) => ({ strict: true, plugins: [definePlugin({ name: 'p', ...parts })] });

describe('with strict, parameters that nothing states', () => {
  test.each([
    ['a class', Needy],
    ['a subclass with its parent’s constructor', class extends Needy {}],
    ['a factory', factory((db) => db)],
    ['a via method', provide(Needy, { via: 'of' })],
    ['an inline dep', provide(Spy, { deps: [provide(Needy)] })],
    ['a case', select({ cases: { x: Needy } })],
  ])('are refused on %s', (_, a) => {
    expect(createContainer({ a }).has('a')).toBe(true);
    expect(problem({ a }, strict)).toMatchObject({
      code: 'INVALID_DEFINITION',
      path: ['a'],
      message: expect.stringMatching(/1 parameter.*deps: \[\]/s),
    });
  });

  test.each([
    ['deps: []', provide(Needy, { deps: [] })],
    ['a schema', provide(Needy, { schema: z.object({}) })],
    ['params', provide(Needy, { params: 1 })],
    ['paramsFrom', provide(Needy, { paramsFrom: value(1) })],
    ['statics', Object.assign(class extends Needy {}, { deps: [] })],
    ['only default and rest parameters', factory((n = 1, ...rest) => [n, rest])],
    ['a selector’s params', select({ params: { type: 'x' }, cases: { x: Needy }, fallback: Needy })],
    [
      'an outer selector’s source',
      select({ paramsFrom: value('x'), cases: { x: select({ cases: { x: Needy } }) } }),
    ],
  ])('are not found with %s, wrapped or not', (_, a) => {
    expect(createContainer({ a }, strict).has('a')).toBe(true);
    expect(createContainer({ a }, plugin({ wrap: { a: (inner) => inner } })).has('a')).toBe(true);
  });

  test('are let pass in a plugin’s entries', () => {
    const options = plugin({ provides: { a: Needy }, replaces: { b: Needy }, cases: { c: { x: Needy } } });
    expect(createContainer({ b: Spy, c: select({ cases: {} }) }, options).resolve('a')).toBeInstanceOf(Needy);
  });

  test('are refused under a wrap, and in a wrap past its first', () => {
    expect(problem({ a: Needy }, plugin({ wrap: { a: (inner) => inner } })).message).toContain('Needy');
    expect(problem({ a: Spy }, plugin({ wrap: { a: (inner, db) => [inner, db] } })).message).toContain(
      'a wrap of "a"',
    );
  });

  test('are refused in children, overrides and build()', () => {
    const container = createContainer({ a: Spy }, strict);
    for (const use of [
      () => container.extend({}).extend({ b: Needy }),
      () => container.override({ a: Needy }),
      () => container.build(Needy),
    ])
      expect(thrown(use).message).toContain('declares 1 parameter');
  });
});

describe('with strict, an @injectable class', () => {
  class Clock {}
  injectable({ lifetime: 'singleton' })(Clock);

  test('must be registered to be a dep', () => {
    const a = provide(Spy, { deps: [Clock] });
    expect(problem({ a }, strict)).toMatchObject({
      code: 'UNKNOWN_KEY',
      message: expect.stringMatching(/Clock.*argument 1.*must be registered/s),
    });
    expect(createContainer([Clock, { a }], strict).resolve('a').args[0]).toBeInstanceOf(Clock);
  });

  test('is undefined to optional() until it is', () => {
    expect(
      createContainer({ a: provide(Spy, { deps: [optional(Clock)] }) }, strict).resolve('a').args,
    ).toEqual([undefined]);
  });

  test('can’t be registered by an override', () => {
    const container = createContainer({}, strict);
    expect(thrown(() => container.override([value(1, { as: Clock })])).problems).toMatchObject([
      { code: 'UNKNOWN_KEY' },
    ]);
  });

  test('that is a singleton is registered once, unless a lifetime is stated', () => {
    expect(problem({ a: Clock, b: Clock }, strict).message).toMatch(/"a" and "b".*ref\(\)/s);
    const container = createContainer(
      { a: Clock, b: ref('a'), c: provide(Clock, { lifetime: 'singleton' }) },
      strict,
    );
    expect(new Set(['a', 'b', 'c'].map((key) => container.resolve(key))).size).toBe(2);
  });
});

test("with strict, a constructor that only forwards its arguments is accepted, and gets the caller's params", () => {
  class Compiled extends Needy {
    constructor() {
      // eslint-disable-next-line prefer-rest-params -- as TypeScript writes it
      super(...arguments);
    }
  }
  class Written extends Needy {
    constructor(...args) {
      super(...args);
    }
  }
  for (const a of [Compiled, Written])
    expect(createContainer({ a }, strict).resolve('a', { url: 'db' }).db).toEqual({ url: 'db' });
});

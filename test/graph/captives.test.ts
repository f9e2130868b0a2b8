import {
  all,
  createContainer,
  definePlugin,
  factory,
  flyweight,
  input,
  lazy,
  nested,
  optional,
  provide,
  ref,
  scopes,
  select,
} from 'classwright';
import { describe, expect, test } from 'vitest';
import { Spy } from '../support/classes.js';
import { problem, problems, shown } from '../support/errors.js';

const needing = (deps, lifetime?) => provide(Spy, { deps, lifetime });
const tags = ['t'];

describe.each([
  ['a singleton', 'singleton'],
  ['a shared flyweight', flyweight()],
  ['a weak flyweight', flyweight({ weak: true })],
])('%s may not reach', (_, lifetime) => {
  describe.each([
    ['a scoped entry', provide(Spy, { lifetime: 'scoped', tags })],
    ['an input', input()],
    ['a scoped flyweight', provide(Spy, { lifetime: flyweight({ scoped: true }), tags })],
  ])('%s', (_, user) => {
    test.each([
      ['a dep', needing(['user'], lifetime)],
      ['a record', needing({ user: 'user' }, lifetime)],
      ['optional', needing([optional('user')], lifetime)],
      ['lazy', needing([lazy('user')], lifetime)],
      ['nested', needing([nested('part', 'user')], lifetime), { part: {} }],
      ['a tag', needing([all('via')], lifetime)],
      ['an inline dep', needing([needing(['user'])], lifetime)],
      ['a lazy selector', needing([lazy('any')], lifetime)],
      ['a caching ref', ref('user', { lifetime })],
      ['a case', select({ cases: { a: needing(['user'], lifetime) } })],
      ['a named constructor', provide(Date, { constructors: { now: { deps: ['user'], lifetime } } })],
    ])('through %s', (_, keeper, params?) => {
      const { code, path } = problem({
        keeper: params ? provide(Spy, { ...keeper.options, params }) : keeper,
        user,
        tagged: ref('user', { tags: ['via'] }),
        any: select({ cases: { safe: Spy }, fallback: ref('user') }),
      });
      expect([code, path[0].split('.')[0], path.at(-1)]).toEqual(['CAPTIVE_DEPENDENCY', 'keeper', 'user']);
    });
  });
});

describe('the report', () => {
  const user = needing([], 'scoped');

  test('names an input and a flyweight as such', () => {
    expect(shown(problem({ pool: needing(['tenant'], flyweight()), tenant: input() })))
      .toMatchInlineSnapshot(`
        "CAPTIVE_DEPENDENCY: flyweight "pool" would keep input "tenant" past its scope.
        path: pool -> tenant
        To share an instance for each value of the input, take it with "paramsFrom".
        Or make "pool" a flyweight({ scoped: true }), or pass the tenant to its methods."
      `);
  });

  test('names an inline dep by its place, with no path to show', () => {
    expect(shown(problem({ cache: needing([user], 'singleton') }))).toMatchInlineSnapshot(`
      "CAPTIVE_DEPENDENCY: singleton "cache" would keep scoped argument 1 of "cache" past its scope.
      Make "cache" scoped, or pass the instance to its methods."
    `);
  });

  test('blames the nearest keeper, by the shortest chain', () => {
    const registry = {
      app: needing(['cache'], 'singleton'),
      cache: needing(['far', 'near'], 'singleton'),
      far: needing(['near']),
      near: needing(['user']),
      user,
    };
    expect(problem(registry).path).toEqual(['cache', 'near', 'user']);
  });

  test('has one problem for each keeper and each thing kept', () => {
    const found = problems({
      a: needing(['user', 'user', 'other'], 'singleton'),
      b: needing(['user'], 'singleton'),
      user,
      other: user,
    });
    expect(found.map(({ path }) => path.join(' ')).sort()).toEqual(['a other', 'a user', 'b user']);
  });

  test("covers a wrap's deps", () => {
    const plugins = [definePlugin({ name: 'audit', wrap: { db: factory((db) => db, { deps: ['user'] }) } })];
    expect(problem({ db: needing([], 'singleton'), user }, { plugins }).path).toEqual(['db', 'user']);
  });
});

describe('nothing is captive', () => {
  const base = { user: input(), any: select({ cases: { safe: Spy, risky: needing(['user']) } }) };

  test.each([
    ['in a transient', needing(['user'])],
    ['in a scoped entry', needing(['user'], 'scoped')],
    ['in a scoped flyweight', needing(['user'], flyweight({ scoped: true }))],
    ['behind scopes()', needing([scopes()], 'singleton')],
    ['in a case that bound params do not choose', needing([ref('any', { params: 'safe' })], 'singleton')],
    [
      'in a case that a bound tree does not choose',
      provide(Spy, { deps: [nested('parts', 'any')], params: { parts: ['safe'] }, lifetime: 'singleton' }),
    ],
  ])('%s', (_, keeper) => {
    expect(
      createContainer({ ...base, keeper })
        .createScope({ user: 1 })
        .resolve('keeper'),
    ).toBeInstanceOf(Spy);
  });
});

import {
  all,
  createContainer,
  definePlugin,
  factory,
  flyweight,
  input,
  lazy,
  optional,
  provide,
  ref,
  scopes,
  select,
  value,
} from 'classwright';
import { injectable } from 'classwright/decorators';
import { describe, expect, test } from 'vitest';
import { journal, Spy, Square } from '../support/classes.js';
import { thrown } from '../support/errors.js';

const needs = (...deps) => provide(Spy, { deps });
const single = (options?) => provide(Spy, { lifetime: 'singleton', ...options });
const tagged = (n) => value(n, { tags: ['t'] });

function refusal(action) {
  const { code, problems } = thrown(action);
  expect([code, problems.length]).toEqual(['INVALID_REGISTRY', 1]);
  return `${problems[0].code}: ${problems[0].message}`;
}

describe('a child', () => {
  test('sees its ancestors’ entries, and never the reverse', () => {
    const parent = createContainer({ a: value(1), blind: needs(optional('b'), all('t')) });
    const child = parent.extend({ b: tagged(2) });
    const grandchild = child.extend([
      provide(Square, { deps: [], params: { length: 1 } }),
      { c: needs('a', 'b') },
    ]);
    expect(grandchild.resolve('c').args).toEqual([1, 2]);
    expect(grandchild.resolve('blind').args).toEqual([undefined, []]);
    expect([parent.has('b'), child.has(Square), grandchild.has(Square)]).toEqual([false, false, true]);
    expect(grandchild.keys()).toEqual(['a', 'blind', 'b', 'c']);
  });

  test('shadows a key for itself only, hot or cold', () => {
    const parent = createContainer({ n: value(1), old: needs('n', lazy('n')) });
    const child = parent.extend({ n: value(2), again: needs('n', 'old') });
    for (let round = 0; round < 150; round++) {
      const [n, old] = child.resolve('again').args;
      expect([n, child.resolve('n'), old.args[0], old.args[1](), parent.resolve('n')]).toEqual([
        2, 2, 1, 1, 1,
      ]);
    }
  });

  test('shadows class keys', () => {
    class Store {}
    const parent = createContainer({ store: value(1, { as: Store }), old: needs(Store) });
    const child = parent.extend([value(2, { as: Store })]);
    expect([child.resolve(Store), child.resolve('store'), child.resolve('old').args[0]]).toEqual([2, 1, 1]);
  });

  test('shadows a dotted key apart from its entry’s', () => {
    class Made {
      static of = () => 1;
    }
    const parent = createContainer({ a: provide(Made, { constructors: { of: {} } }) });
    expect([{ a: value(2) }, { 'a.of': value(3) }].map((own) => parent.extend(own).resolve('a.of'))).toEqual([
      1, 3,
    ]);
  });

  test('gets a tag’s entries from the parent, less those shadowed, and then its own', () => {
    const parent = createContainer([
      { a: tagged(1), b: tagged(2), c: tagged(3) },
      provide(Spy, { tags: ['t'] }),
    ]);
    const child = parent.extend([
      { a: tagged(4), b: value(5), list: factory((list) => list, { deps: [all('t')] }) },
      Spy,
    ]);
    expect([child.resolveAll('t'), child.resolve('list'), child.extend({}).resolveAll('t')]).toEqual(
      Array(3).fill([3, 4]),
    );
    expect(parent.resolveAll('t')).toHaveLength(4);
  });

  test('shares the parent’s singletons, flyweights and @injectable classes', () => {
    class Known {}
    class Fresh {}
    for (const Class of [Known, Fresh]) injectable({ lifetime: 'singleton' })(Class);
    const parent = createContainer({
      a: single(),
      f: provide(Spy, { lifetime: flyweight() }),
      user: needs(Known),
    });
    const [one, two] = [1, 2].map(
      () => parent.extend({ b: needs('a', ref('f', { params: 1 }), Known, Fresh) }).resolve('b').args,
    );
    expect(one.map((instance, at) => instance === two[at])).toEqual([true, true, true, false]);
    expect(one[2]).toBe(parent.resolve('user').args[0]);
    expect(parent.extend({}).cache('f').size).toBe(1);
  });

  test('serves the scoped entries and inputs of both, apart from a sibling’s', () => {
    const scoped = (...deps) => provide(Spy, { deps, lifetime: 'scoped' });
    const parent = createContainer({ user: input(), session: scoped('user') });
    const child = parent.extend({
      tab: input(),
      page: scoped('session', 'tab'),
      jobs: single({ deps: [scopes()] }),
    });
    const sibling = parent.extend({ other: scoped('user') });
    for (let n = 0; n < 150; n++) {
      const scope = child.resolve('jobs').args[0]({ user: n }).createScope({ tab: -n });
      expect(scope.resolve('page').args).toEqual([new Spy(n), -n]);
      expect(scope.resolve('page').args[0]).toBe(scope.resolve('session'));
      expect(sibling.createScope({ user: n }).resolve('other').args).toEqual([n]);
    }
    expect(thrown(() => parent.createScope({ tab: 1 })).code).toBe('UNKNOWN_KEY');
  });

  test('may choose a parent’s singleton case, by params or from a source', () => {
    const parent = createContainer({ pick: select({ cases: { a: single(), b: single() } }) });
    const child = parent.extend({
      a: ref('pick', { params: 'a' }),
      b: ref('pick', { paramsFrom: value('b') }),
      c: ref('pick', { paramsFrom: value({ type: 'b', n: 1 }) }),
    });
    expect(thrown(() => child.resolve('c')).code).toBe('INVALID_PARAMS');
    expect(child.resolve('a')).toBe(parent.resolve('pick', 'a'));
    expect(child.resolve('b')).toBe(parent.resolve('pick', 'b'));
  });

  test('may point at a parent’s entry that a source of the parent’s binds', () => {
    const paramsFrom = { type: value('a'), n: value(1) };
    const parent = createContainer({
      pick: select({ paramsFrom, cases: { a: single() } }),
      db: single(),
      bound: ref('db', { paramsFrom }),
    });
    const child = parent.extend({ a: ref('pick'), b: ref('bound') });
    expect(child.resolve('a')).toBe(parent.resolve('pick'));
    expect(child.resolve('b')).toBe(parent.resolve('db'));
  });

  test('starts only its own singletons, and what they need', async () => {
    const { entry, built } = journal();
    const parent = createContainer({ used: entry('used', 'singleton'), idle: entry('idle', 'singleton') });
    await parent.extend({ own: entry('own', 'singleton', ['used']) }).start();
    expect(built).toEqual(['used', 'own']);
  });

  test('overrides its own entries, beside the same parent', () => {
    const parent = createContainer({ db: single() });
    const child = parent.extend({ n: value(1), user: needs('db', 'n') });
    const [db, n] = child.override({ n: value(2) }).resolve('user').args;
    expect([db === parent.resolve('db'), n]).toEqual([true, 2]);
    expect(refusal(() => child.override({ db: value(1) }))).toMatch(
      /"db".*parent.*Override the container that registers it/,
    );
  });

  test('has plugins of its own, which may require the parent’s', () => {
    const base = definePlugin({ name: 'base', wrap: { a: (n) => n + 1 } });
    const parent = createContainer({ a: value(1) }, { plugins: [base] });
    const plugins = [definePlugin({ name: 'own', requires: ['base'], wrap: { b: (n) => n * 10 } })];
    const child = parent.extend({ b: ref('a') }, { plugins });
    expect([child.resolve('a'), child.resolve('b'), parent.extend({ a: value(1) }).resolve('a')]).toEqual([
      2, 20, 1,
    ]);
  });

  test('describes its ancestors’ nodes as inherited', () => {
    const { nodes, edges } = createContainer({ n: value(1), a: needs('n') })
      .extend({ n: value(2), b: needs('n') })
      .describe();
    const byId = Object.fromEntries(nodes.map((node) => [node.id, node]));
    expect(edges.map(({ from, to }) => [from, byId[to].key, byId[to].inherited])).toEqual([
      ['a', 'n', true],
      ['b', 'n', undefined],
    ]);
  });
});

describe('extend refuses', () => {
  const parent = () =>
    createContainer({
      user: input(),
      db: single(),
      session: provide(Spy, { lifetime: 'scoped' }),
      page: needs('user'),
      square: Square,
      pick: select({ cases: { a: single() } }),
    });
  const plugin = (parts) => ({ plugins: [definePlugin({ name: 'p', ...parts })] });

  test.each([
    ['an unknown dep', { a: needs('dbb') }, undefined, /UNKNOWN_KEY.*Did you mean "db"/],
    ['a shadow that needs its own key', { db: needs('db') }, undefined, /CYCLE/],
    [
      'a captive through the parent',
      { a: single({ deps: ['page'] }) },
      undefined,
      /CAPTIVE.*a -> page -> user/s,
    ],
    ['a dep that lacks params', { a: needs('square') }, undefined, /INVALID_PARAMS.*length/s],
    ['a shadow of an input', { user: value(1) }, undefined, /DUPLICATE_KEY.*"user"/],
    ['an input as a shadow', { db: input() }, undefined, /DUPLICATE_KEY.*"db"/],
    ['params for a singleton', { a: ref('db', { params: { n: 1 } }) }, undefined, /"a" can't bind/],
    [
      'a source for a scoped entry',
      { a: ref('session', { paramsFrom: 'user' }) },
      undefined,
      /"a" can't bind/,
    ],
    [
      'params for a singleton case',
      { a: ref('pick', { params: { type: 'a', n: 1 } }) },
      undefined,
      /"a" can't bind/,
    ],
    ['a wrap of the parent’s', {}, plugin({ wrap: { db: (db) => db } }), /parent container's/],
    ['a replacement of the parent’s', {}, plugin({ replaces: { db: Spy } }), /parent container's/],
    ['a case for the parent’s', {}, plugin({ cases: { pick: { b: Spy } } }), /parent container's/],
    ['an option that is the parent’s', {}, { strict: true }, /unknown option, "strict"/],
  ])('%s', (_, registry, options, message) => {
    expect(refusal(() => parent().extend(registry, options))).toMatch(message);
  });
});

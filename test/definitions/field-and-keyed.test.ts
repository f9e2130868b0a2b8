import {
  all,
  consumer,
  createContainer,
  factory,
  field,
  input,
  lazy,
  nested,
  optional,
  param,
  provide,
  scopes,
  select,
  value,
} from 'classwright';
import { describe, expect, test } from 'vitest';
import { journal, shape, Spy, throwing } from '../support/classes.js';
import { problem, thrown } from '../support/errors.js';

const user = (dep, options?) => factory((given) => ({ given }), { deps: [dep], ...options });
const injected = (dep, registry = {}, params?) =>
  createContainer({ ...registry, user: user(dep) }).resolve('user', params).given;

describe('field()', () => {
  const KEY = Symbol('key');
  const config = value({ db: { hosts: ['a', 'b'], none: null }, [KEY]: 0, instance: new Map([[1, 2]]) });

  test.each([
    [['db', 'hosts', 1], 'b'],
    [[KEY], 0],
    [['instance', 'size'], 1],
    [['db', 'hosts', 0, 'length'], 1],
    [['db', 'none'], null],
    [['db', 'none', 'x'], undefined],
    [['absent', 'x', 'y'], undefined],
  ])('reads %o', (path, expected) => {
    expect(injected(field('config', ...path), { config })).toBe(expected);
  });

  test('awaits the entry, and not the field', async () => {
    const later = Promise.resolve(1);
    const container = createContainer({
      a: factory(async () => ({ later })),
      user: user(field('a', 'later')),
    });
    expect((await container.resolveAsync('user')).given).toBe(later);
  });

  test('disposes the entry when its getter throws', () => {
    const { resource, closed } = journal();
    const a = factory(() => Object.defineProperty(new (resource('a'))(), 'x', { get: throwing() }));
    expect(thrown(() => injected(field('a', 'x'), { a })).code).toBe('CONSTRUCTION_FAILED');
    expect(closed).toEqual(['a']);
  });

  test('is checked as a dep on the entry', () => {
    expect(problem({ user: user(field('none', 'x')) }).code).toBe('UNKNOWN_KEY');
    expect(problem({ user: user(field('user', 'x')) }).code).toBe('CYCLE');
    expect(problem({ a: input(), user: user(field('a', 'x'), { lifetime: 'singleton' }) }).code).toBe(
      'CAPTIVE_DEPENDENCY',
    );
  });

  test.each([[[]], [[{}]]])('refuses %o for its names', (names) => {
    expect(problem({ config, user: user(field('config', ...names)) }).message).toMatch(
      /argument 1 of "user".*names/,
    );
  });
});

describe('a keyed all()', () => {
  const keyed = all('t', { keyed: true });
  const KEY = Symbol('key');

  test('is a Map from keys, in order', async () => {
    const container = createContainer([
      { b: factory(async () => 1, { tags: ['t'] }), [KEY]: value(2, { tags: ['t'] }), user: user(keyed) },
      provide(Spy, { tags: ['t'] }),
    ]);
    expect([...(await container.resolveAsync('user')).given]).toEqual([
      ['b', 1],
      [KEY, 2],
      [Spy, new Spy()],
    ]);
    expect(container.describe().edges[0]).toEqual({
      from: 'user',
      to: 'b',
      kind: 'all',
      label: 't',
      keyed: true,
    });
    expect(injected(keyed)).toEqual(new Map());
  });

  test('refuses entries that share a key, or have none', () => {
    const tagged = provide(Spy, { tags: ['t'] });
    expect(problem([tagged, tagged, { user: user(keyed) }]).message).toMatch(/"user".*Spy.*lose one/);
    expect(problem([value(1, { tags: ['t'] }), { user: user(keyed) }]).message).toMatch(/item 1.*no key/);
  });

  test('refuses an unknown option', () => {
    expect(problem({ user: user(all('t', { keyd: true })) }).message).toContain('Did you mean "keyed"');
  });
});

describe('a keyed nested()', () => {
  const parts = nested('parts', 'shape', { keyed: true });
  const build = (given) => injected(parts, { shape: shape() }, { parts: given });

  test('builds each value of a record, whatever its name', () => {
    const built = build(
      JSON.parse('{ "a": { "sides": 4, "length": 2 }, "__proto__": { "sides": 4, "length": 3 } }'),
    );
    expect(Object.entries(built)).toEqual([
      ['a', { area: 4 }],
      ['__proto__', { area: 9 }],
    ]);
    expect([build({}), build(undefined)]).toEqual([{}, undefined]);
  });

  test("leaves a null as it is, and doesn't build a selector's default for it", () => {
    const shape = select({ default: 'dot', cases: { dot: value('a dot') } });
    expect(injected(parts, { shape }, { parts: { left: null, right: {} } })).toEqual({
      left: null,
      right: 'a dot',
    });
  });

  test('gives each issue its path', () => {
    expect(thrown(() => build({ a: { sides: 4 }, b: { sides: 9 } })).issues.map(({ path }) => path)).toEqual([
      'parts.a.length',
      'parts.b.sides',
    ]);
    expect(thrown(() => build([])).issues).toMatchObject([{ path: 'parts' }]);
  });
});

describe('lazy() of a marker', () => {
  test('builds a tag’s entries on each call, and so breaks a cycle', () => {
    const { entry, built } = journal();
    const container = createContainer({
      a: entry('a', undefined, ['user'], { tags: ['t'] }),
      user: user(lazy(all('t', { keyed: true })), { lifetime: 'singleton' }),
    });
    const { given } = container.resolve('user');
    expect(built).toEqual([]);
    expect([...given().keys(), ...given({ id: 1 }).keys()]).toEqual(['a', 'a']);
    expect(built).toEqual(['a', 'a']);
  });

  test('may be async', async () => {
    expect(
      await injected(lazy(all('t'), { async: true }), { a: factory(async () => 1, { tags: ['t'] }) })(),
    ).toEqual([1]);
  });

  test('gives an optional entry, with params, or undefined', () => {
    expect(injected(lazy(optional('a')), { a: Spy })(1).args).toEqual([1]);
    expect(injected(lazy(optional('a')))(1)).toBeUndefined();
  });

  test('is still checked for captives', () => {
    for (const dep of [lazy(all('t')), lazy(optional('a'))])
      expect(
        problem({
          a: provide(Spy, { lifetime: 'scoped', tags: ['t'] }),
          user: user(dep, { lifetime: 'singleton' }),
        }).code,
      ).toBe('CAPTIVE_DEPENDENCY');
  });

  test('gives a disposer what is already built', async () => {
    let seen;
    const container = createContainer({
      a: provide(Spy, { lifetime: 'singleton', tags: ['t'] }),
      user: user(lazy(all('t')), { lifetime: 'singleton', dispose: ({ given }) => (seen = given()) }),
    });
    await container.start();
    await container.dispose();
    expect(seen).toEqual([new Spy()]);
  });
});

test.each([
  ['lazy', 'lazy', lazy(lazy('a'))],
  ['field', 'lazy', lazy(field('a', 'x'))],
  ['consumer', 'lazy', lazy(consumer())],
  ['param', 'lazy', lazy(() => param('x'))],
  ['lazy', 'optional', optional(lazy('a'))],
  ['all', 'optional', lazy(optional(all('t')))],
  ['optional', 'field', field(optional('a'), 'x')],
  ['scopes', 'all', all(scopes())],
  ['optional', 'nested', nested('x', optional('a'))],
])('%s() is refused inside %s()', (inner, outer, dep) => {
  expect(problem({ a: Spy, user: user(dep) }).message).toContain(`${inner}() can't be inside ${outer}()`);
});

import {
  all,
  consumer,
  createContainer,
  definePlugin,
  factory,
  field,
  flyweight,
  lazy,
  nested,
  optional,
  provide,
  ref,
  select,
} from 'classwright';
import { injectable } from 'classwright/decorators';
import { describe, expect, test } from 'vitest';
import { Spy } from '../support/classes.js';
import { problem } from '../support/errors.js';

const who = factory((asker) => ({ asker }), { deps: [consumer()], tags: ['t'] });
const same = (inner) => inner;

describe('consumer()', () => {
  test('is undefined when the entry is resolved directly', () => {
    const container = createContainer({ who, alias: ref('who') });
    expect([
      container.resolve('who'),
      container.resolve('alias'),
      ...container.resolveAll('t'),
    ]).toStrictEqual(Array(3).fill({ asker: undefined }));
  });

  test('is the nearest entry, hot or cold, with no Class for a factory', () => {
    const container = createContainer({
      who,
      a: factory(same, { deps: ['who'] }),
      b: provide(Spy, { deps: ['a', 'who'] }),
    });
    for (let round = 0; round < 150; round++)
      expect(container.resolve('b').args).toStrictEqual([
        { asker: { key: 'a' } },
        { asker: { key: 'b', Class: Spy } },
      ]);
  });

  test.each([
    ['a ref', ref('who'), same],
    ['a selector', select({ default: 'x', cases: { x: ref('who') } }), same],
    ['an inline factory', factory(same, { deps: ['who'] }), same],
    ['a record', factory(({ a }) => a, { deps: { a: 'who' } }), same],
    ['optional', optional('who'), same],
    ['field', field('who', 'asker'), (asker) => ({ asker })],
    ['all', all('t'), ([one]) => one],
    ['lazy', lazy('who'), (get) => get()],
    ['async lazy', lazy('who', { async: true }), (get) => get()],
    ['lazy all', lazy(all('t')), (get) => get()[0]],
    ['nested', nested('part', 'who'), same],
    ['a source', factory(same, { paramsFrom: 'who' }), same],
    [
      'an async step',
      factory((_, one) => one, {
        deps: [factory(async () => 1), ref('who', { paramsFrom: factory(async () => ({})) })],
      }),
      same,
    ],
  ])('looks through %s and wraps', async (_, dep, read) => {
    for (const plugins of [[], [definePlugin({ name: 'p', wrap: { who: same, user: same } })]]) {
      const container = createContainer(
        { who, user: provide(Spy, { deps: [dep], params: { part: {} } }) },
        { plugins },
      );
      expect(await read((await container.resolveAsync('user')).args[0])).toStrictEqual({
        asker: { key: 'user', Class: Spy },
      });
    }
  });

  test.each(['singleton', 'scoped', flyweight()])(
    'stops at a ref or an inline factory that is %o',
    (lifetime) => {
      const scope = createContainer({
        who,
        kept: ref('who', { lifetime }),
        user: provide(Spy, { deps: ['kept', factory(same, { deps: ['who'], lifetime })] }),
      }).createScope();
      expect(scope.resolve('user').args).toStrictEqual([
        { asker: { key: 'kept' } },
        { asker: { key: 'user' } },
      ]);
    },
  );

  test('has a case’s class, with its selector’s key', () => {
    const container = createContainer({
      who,
      pick: select({ cases: { x: provide(Spy, { deps: ['who'] }) } }),
    });
    expect(container.resolve('pick', 'x').args[0].asker).toEqual({ key: 'pick', Class: Spy });
  });

  test('has the dotted key of a named constructor', () => {
    class Made extends Spy {
      static of = same;
    }
    const container = createContainer({ who, a: provide(Made, { constructors: { of: { deps: ['who'] } } }) });
    expect(container.resolve('a.of').asker).toEqual({ key: 'a.of', Class: Made });
  });

  test('has the key of each entry that shares an inline class', () => {
    const inline = provide(Spy, { deps: ['who'] });
    const container = createContainer({
      who,
      a: factory(same, { deps: [inline] }),
      b: factory(same, { deps: [inline] }),
    });
    expect(['a', 'b'].map((key) => container.resolve(key).args[0].asker.key)).toEqual(['a', 'b']);
  });

  test('has the class for the key of what has no other', () => {
    class Listed extends Spy {}
    class Loose extends Spy {}
    injectable({ deps: ['who'] })(Loose);
    const container = createContainer([{ who }, provide(Listed, { deps: ['who', Loose] })]);
    const [first, loose] = container.resolve(Listed).args;
    expect([first.asker, loose.args[0].asker]).toEqual([
      { key: Listed, Class: Listed },
      { key: Loose, Class: Loose },
    ]);
  });

  test('tells a parent’s entry of a child’s, and of what build() makes', () => {
    const parent = createContainer({ who });
    const user = provide(Spy, { deps: ['who'] });
    expect(parent.extend({ user }).resolve('user').args[0].asker).toEqual({ key: 'user', Class: Spy });
    expect(parent.build(user).args[0].asker).toEqual({ key: Spy, Class: Spy });
  });

  test('shows in describe()', () => {
    expect(createContainer({ who }).describe().nodes).toMatchObject([{ id: 'who', asksConsumer: true }]);
  });

  test.each(['singleton', 'scoped', flyweight()])('is refused on %o', (lifetime) => {
    const message = /argument 1 of .*"a".*only for a transient/;
    expect(problem({ a: provide(Spy, { deps: [consumer()], lifetime }) }).message).toMatch(message);
    const plugins = [definePlugin({ name: 'p', wrap: { a: factory(same, { deps: [consumer()] }) } })];
    expect(problem({ a: provide(Spy, { lifetime }) }, { plugins }).message).toMatch(message);
  });
});

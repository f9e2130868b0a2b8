import { createContainer, definePlugin, factory, input, provide, ref, select, value } from 'classwright';
import { injectable } from 'classwright/decorators';
import { describe, expect, test } from 'vitest';
import { Spy, throwing } from '../support/classes.js';
import { problem, thrown } from '../support/errors.js';

class Store {}
class Disk extends Store {}
class Users extends Spy {
  static deps = [Store, 'port'];
}
const app = () =>
  createContainer([Users, provide(Disk, { as: Store, lifetime: 'singleton' }), { port: value(80) }]);

describe('an entry without a key', () => {
  test('answers for its class and its "as", and takes no name', () => {
    const container = app();
    expect(container.resolve(Users).args).toStrictEqual([new Disk(), 80]);
    expect(container.resolve(Disk)).toBe(container.resolve(Store));
    expect([container.keys(), container.has('Users'), container.has(Users)]).toEqual([['port'], false, true]);
  });

  test('may be any definition with "as" or "tags"', () => {
    const container = createContainer([
      value(1, { tags: ['t'] }),
      factory(() => 2, { tags: ['t'] }),
      ref(Store, { tags: ['t'] }),
      select({ base: Store, default: 'a', cases: { a: Disk } }),
    ]);
    expect(container.resolveAll('t')).toStrictEqual([1, 2, new Disk()]);
  });

  test('is named by its "as", else its class', () => {
    const container = createContainer([Users, factory(throwing(), { as: Store }), { port: value(80) }]);
    expect(thrown(() => container.resolve(Users)).path).toEqual(['Users', 'Store']);
  });

  test('is apart from a namesake, in describe() too', () => {
    const Other = class Disk {};
    const container = createContainer([Disk, Other, { Disk: value(1) }]);
    expect([Disk, Other, 'Disk'].map((key) => container.resolve(key))).toStrictEqual([
      new Disk(),
      new Other(),
      1,
    ]);
    expect(new Set(container.describe().nodes.map(({ id }) => id)).size).toBe(3);
  });

  test.each([
    ['nothing to ask for it by', [{}, value(1)], /item 2.*nothing could ask/],
    ['a twin', [Disk, Disk], /Disk.*twice/],
    ['an input', [input(undefined, { as: Store })], /key of its own/],
    ['a plain function', [() => 1], /factory\(\)/],
    [
      'named constructors, which need a key',
      [provide(Object.assign(class Made {}, { of() {} }), { constructors: { of: {} } })],
      /"constructors".*string key/,
    ],
  ])('is refused with %s', (_, list, message) => {
    expect(problem(list).message).toMatch(message);
  });
});

describe('in override, an item', () => {
  const fake = {};

  test('replaces whatever answers for its "as", again and again', () => {
    for (const container of [
      app(),
      createContainer({ users: Users, store: provide(Disk, { as: Store }), port: value(80) }),
    ]) {
      const first = container.override([value(fake, { as: Store })]);
      expect(first.resolve(Users).args[0]).toBe(fake);
      expect(first.override([value(2, { as: Store }), { port: value(1) }]).resolve(Users).args).toEqual([
        2, 1,
      ]);
    }
  });

  test('replaces its own class, and keeps the lifetime', () => {
    const container = app().override([provide(Disk, { init: (disk) => (disk.fake = true) })]);
    expect(container.resolve(Store).fake).toBe(true);
    expect(container.resolve(Store)).toBe(container.resolve(Disk));
  });

  test('replaces an unregistered @injectable class', () => {
    class Mailer {}
    injectable({ lifetime: 'singleton' })(Mailer);
    const first = createContainer({ user: provide(Spy, { deps: [Mailer] }) }).override([
      value(fake, { as: Mailer }),
    ]);
    expect(first.resolve('user').args[0]).toBe(fake);
    expect(first.override([value(2, { as: Mailer })]).resolve('user').args).toEqual([2]);
  });

  test('is refused where only a case answers', () => {
    const container = createContainer({ pick: select({ cases: { a: provide(Disk, { as: Store }) } }) });
    expect(thrown(() => container.override([value(fake, { as: Store })])).message).toMatch(
      /case "a" of "pick".*whole entry/,
    );
  });

  test('is refused where it would replace nothing', () => {
    const refusal = (item) =>
      thrown(() => app().override([item]))
        .problems.map(({ message }) => message)
        .join();
    expect(refusal(value(1, { as: Spy }))).toMatch(/replaces.*Spy.*not registered/);
    expect(refusal(value(1, { tags: ['t'] }))).toMatch(/override.*"as"/);
  });
});

describe('a plugin’s replacement', () => {
  const plugin = (name, ...requires) => definePlugin({ name, requires, replaces: { a: value(name) } });

  test('wins over that of a plugin that it requires, in any order', () => {
    const plugins = [
      plugin('top', 'middle'),
      plugin('base'),
      definePlugin({ name: 'middle', requires: ['base'] }),
    ];
    const container = createContainer({ a: value(0) }, { plugins });
    expect([container.resolve('a'), container.override({ a: value(1) }).resolve('a')]).toEqual(['top', 1]);
  });

  test('clashes with that of any other', () => {
    const plugins = [plugin('base'), plugin('x', 'base'), plugin('y', 'base')];
    expect(problem({ a: value(0) }, { plugins })).toMatchObject({
      code: 'DUPLICATE_KEY',
      message: expect.stringMatching(/"x".*"y"/),
    });
  });
});

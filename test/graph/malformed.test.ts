import {
  all,
  factory,
  flyweight,
  input,
  lazy,
  nested,
  optional,
  param,
  provide,
  ref,
  select,
  value,
} from 'classwright';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { Logger, Spy, throwing } from '../support/classes.js';
import { problem, problems } from '../support/errors.js';

/** The whole message for each registry, a line each. */
function refusals(registries, options?) {
  const found = registries.map((registry) => problem(registry, options));
  expect(new Set(found.map(({ code }) => code))).toEqual(new Set(['INVALID_DEFINITION']));
  return found.map(({ message }) => message).join('\n');
}
const entries = (...definitions) => refusals(definitions.map((a) => ({ a })));
const options = (...list) => entries(...list.map((given) => provide(Spy, given)));
const deps = (...list) => options(...list.map((dep) => ({ deps: [dep] })));

describe('INVALID_DEFINITION names', () => {
  test('a registry that is not a plain object', () => {
    expect(refusals([undefined, new Map(), provide(Spy), [{}, null]])).toMatchInlineSnapshot(`
      "the registry must be a plain object from keys to classes or definitions, not undefined.
      the registry must be a plain object from keys to classes or definitions, not an instance of Map.
      the registry must be a plain object from keys to classes or definitions, not a definition.
      registry 2 must be a plain object from keys to classes or definitions, not null."
    `);
  });

  test('an entry that is not a definition', () => {
    expect(entries(undefined, 8080, {}, lazy('b'), flyweight())).toMatchInlineSnapshot(`
      ""a" is undefined, not a class or a definition. Is that a circular import?
      "a" is 8080, not a class or a definition. For a plain value, use value().
      "a" is an object, not a class or a definition. For a plain value, use value().
      "a" is lazy(), not a definition.
      "a" is flyweight(), not a definition."
    `);
  });

  test.each([
    ['a generator', function* () {}],
    ['an arrow function that was given a prototype', Object.assign(() => {}, { prototype: {} })],
  ])('%s that is given as a class', (_, given) => {
    expect(entries(given)).toBe('"a" is a function, not a class. Use factory().');
  });

  test('a class or a function that is not one', () => {
    expect(
      entries(provide(undefined), provide('Logger'), () => 1, factory(Logger), factory(null), ref(undefined)),
    ).toMatchInlineSnapshot(`
      ""a" has undefined for its class. Is that a circular import?
      "a" has "Logger" for its class.
      "a" is a function, not a class. Use factory().
      "a" has the class Logger for its function. Use provide().
      "a" has null for its function.
      the target of "a" can't be used. It is undefined, as after a circular import."
    `);
  });

  test('an unknown option', () => {
    expect(
      entries(
        provide(Spy, { dep: [] }),
        factory(Date, { via: 'now' }),
        value(1, { lifetime: 'scoped' }),
        provide(Spy, ['b']),
        provide(Spy, flyweight()),
      ),
    ).toMatchInlineSnapshot(`
      ""a" has an unknown option, "dep". Did you mean "deps"?
      "a" has an unknown option, "via". It takes "deps", "lifetime", "schema", "params", "paramsFrom", "init", "dispose", "start", "stop", "eager", "tags", "as".
      "a" has an unknown option, "lifetime". It takes "as", "tags".
      "a" has a list for its options.
      "a" has a definition for its options."
    `);
  });

  test('an option of the wrong kind', () => {
    expect(
      options(
        { deps: 'b' },
        { deps: all('t') },
        { schema: { n: z.number() } },
        { lifetime: 'request' },
        { init: true },
        { dispose: true },
        { tags: 'a' },
        { tags: [1] },
        { as: 'b' },
        { as: undefined },
        { traits: [{ when: Boolean }] },
        { traits: [null] },
        { via: 1 },
        { constructors: ['a'] },
      ),
    ).toMatchInlineSnapshot(`
      ""a" has "b" for "deps", which must be a list or an object of deps.
      "a" has an object for "deps", which must be a list or an object of deps.
      "a" has an object for "schema", which must be a Standard Schema, such as zod's.
      "a" has "request" for "lifetime", which must be "transient", "singleton", "scoped" or flyweight().
      "a" has true for "init", which must be a method name or a function.
      "a" has true for "dispose", which must be a method name, a function or false.
      "a" has "a" for "tags", which must be a list of names.
      "a" has a wrong item for "tags", which must be a list of names.
      "a" has "b" for "as", which must be a class.
      "a" has undefined for "as". Is that a circular import?
      "a" has a wrong item for "traits", which must be a list of { when, mixin }.
      "a" has a wrong item for "traits", which must be a list of { when, mixin }.
      "a" has 1 for "via", which must be a string.
      "a" has a list for "constructors", which must be an object with text for its keys."
    `);
  });

  test("a flyweight's bad option", () => {
    const lifetimes = [{ max: 0 }, { max: 1.5 }, { key: 'id' }, { weak: 1 }, { maximum: 1 }].map((given) => ({
      lifetime: flyweight(given),
    }));
    expect(options(...lifetimes, { lifetime: flyweight({ weak: true }), dispose: 'close' }))
      .toMatchInlineSnapshot(`
      ""a" has 0 for "max", which must be a whole number above 0.
      "a" has 1.5 for "max", which must be a whole number above 0.
      "a" has "id" for "key", which must be a function.
      "a" has 1 for "weak", which must be true or false.
      "a" has an unknown option, "maximum". It takes "key", "max", "weak", "scoped".
      "a" is a weak flyweight, which is never disposed, yet has "dispose"."
    `);
  });

  test("a selector's bad option or case", () => {
    expect(
      entries(
        select({ by: 1, cases: {} }),
        select({ cases: [Spy] }),
        select({ cases: { b: undefined } }),
        select({ cases: { b: input() } }),
        select({ cases: {}, lifetime: 'singleton' }),
      ),
    ).toMatchInlineSnapshot(`
      ""a" has 1 for "by", which must be a field name or a function.
      "a" has a list for "cases", which must be an object.
      case "b" of "a" is undefined, not a class or a definition. Is that a circular import?
      case "b" of "a" is an input, which needs a key of its own.
      "a" has an unknown option, "lifetime". Put it on each case."
    `);
  });

  test("a named constructor's bad option", () => {
    const named = (now) => provide(Date, { constructors: { now } });
    expect(entries(named(true), named({ tags: [] }), named({ convert: Number, deps: [] })))
      .toMatchInlineSnapshot(`
      ""a.now" has true for its options.
      "a.now" has an unknown option, "tags". It takes "schema", "deps", "lifetime".
      "a.now" has an unknown option, "deps". It takes "schema", "convert"."
    `);
  });

  test('a dep that is not one, with the class and the position', () => {
    expect(
      deps(
        undefined,
        optional(undefined),
        3,
        {},
        flyweight(),
        all(),
        param(1),
        nested(undefined, 'a'),
        lazy(() => undefined),
        lazy(throwing()),
        lazy('a', { asinc: true }),
      ),
    ).toMatchInlineSnapshot(`
      "argument 1 of "a" (class Spy) can't be used. It is undefined, as after a circular import. Write lazy(() => Class).
      argument 1 of "a" (class Spy) can't be used. It is undefined, as after a circular import. Write lazy(() => Class).
      argument 1 of "a" (class Spy) can't be used. It is 3, not a key. For a plain value, use value().
      argument 1 of "a" (class Spy) can't be used. It is an object, not a key. For a plain value, use value().
      argument 1 of "a" (class Spy) can't be used. flyweight() is not a dep.
      argument 1 of "a" (class Spy) can't be used. all() takes a name, not undefined.
      argument 1 of "a" (class Spy) can't be used. param() takes a name, not 1.
      argument 1 of "a" (class Spy) can't be used. nested() takes a name, not undefined.
      argument 1 of "a" (class Spy) can't be used. The function given to lazy() returned undefined.
      argument 1 of "a" (class Spy) can't be used. The function given to lazy() threw: boom
      argument 1 of "a" has an unknown option, "asinc". Did you mean "async"?"
    `);
    expect(options({ deps: { db: undefined } })).toMatchInlineSnapshot(
      `"dep "db" of "a" (class Spy) can't be used. It is undefined, as after a circular import. Write lazy(() => Class)."`,
    );
  });

  test("the container's bad option", () => {
    const found = problems({}, { plugin: [], compile: 'yes', onBuild: 1, plugins: {} });
    expect(
      found
        .map(({ message }) => message)
        .sort()
        .join('\n'),
    ).toMatchInlineSnapshot(`
      "the container has "yes" for "compile", which must be true or false.
      the container has 1 for "onBuild", which must be a function.
      the container has an object for "plugins", which must be a list.
      the container has an unknown option, "plugin". Did you mean "plugins"?"
    `);
  });

  test('a static member that throws when it is read', () => {
    expect(
      entries(
        class {
          static get deps() {
            throw new Error('too early');
          }
        },
      ),
    ).toMatchInlineSnapshot(`""a" could not be read: too early"`);
  });
});

describe('a malformed entry', () => {
  test('is not blamed again on those that need it', () => {
    expect(
      problem({
        a: undefined,
        b: provide(Spy, { deps: ['a', lazy('a')], lifetime: 'singleton' }),
        c: ref('a', { params: 1 }),
      }).path,
    ).toEqual(['a']);
  });

  test('has its other faults reported with it', () => {
    expect(
      problems({ a: provide(Spy, { lifetime: 'forever', deps: ['x', 'y'] }) }).map(({ code }) => code),
    ).toEqual(['INVALID_DEFINITION', 'UNKNOWN_KEY', 'UNKNOWN_KEY']);
  });
});

import { createContainer, factory, flyweight, input, provide, ref, select, value } from 'classwright';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { Logger, Spy, throwing } from '../support/classes.js';
import { problem, rejected, shown, thrown } from '../support/errors.js';

const needing = (deps, lifetime?) => provide(Spy, { deps, lifetime });

describe('creation', () => {
  test('numbers its problems, each with what, where and how to mend it', () => {
    const error = thrown(() =>
      createContainer({
        logger: Logger,
        db: Spy,
        orders: needing(['db', 'loger']),
        checkout: needing(['orders']),
        user: needing([], 'scoped'),
        audit: needing(['user']),
        cache: needing(['audit'], 'singleton'),
      }),
    );
    expect(error.message).toBe(`2 problems in the registry

1. UNKNOWN_KEY: "loger" is not registered. Did you mean "logger"?
   needed by: checkout -> orders (argument 2)
2. CAPTIVE_DEPENDENCY: singleton "cache" would keep scoped "user" past its scope.
   path: cache -> audit -> user
   Make "cache" scoped, or pass the user to its methods.`);
    expect(error.problems.map(({ path }) => path)).toEqual([
      ['checkout', 'orders', 'loger'],
      ['cache', 'audit', 'user'],
    ]);
  });

  test.each([
    [{ app: needing(['container']) }, 'To resolve later, inject lazy(key) or scopes().'],
    [{ shape: select({ cases: { a: Spy }, lifetime: 'singleton' }) }, '"lifetime". Put it on each case.'],
    [[{ db: Spy }, { db: Spy }], `To replace an entry, use "override" or a plugin's "replaces".`],
  ])('answers a usual first guess with what works (%#)', (registry, cure) => {
    expect(problem(registry).message).toContain(cure);
  });

  test('reports every kind of problem at once', () => {
    const error = thrown(() =>
      createContainer([
        {
          twice: Logger,
          other: Logger,
          odd: provide(Spy, { lifetme: 'singleton' }),
          vague: needing({ log: Logger }),
          hen: needing(['egg']),
          egg: needing(['hen']),
          port: provide(Spy, { schema: z.object({ n: z.number() }), lifetime: 'singleton' }),
          db: needing([], 'singleton'),
          main: ref('db', { params: 1 }),
          spare: ref('db', { params: 2 }),
          rule: select({ params: 'dig', cases: { fly: needing(['wings']) } }),
        },
        { twice: Spy },
      ]),
    );
    expect(error.message).toMatchInlineSnapshot(`
      "8 problems in the registry

      1. DUPLICATE_KEY: "twice" is given twice: by registry 1 and by registry 2.
         To replace an entry, use "override" or a plugin's "replaces".
      2. INVALID_DEFINITION: "odd" has an unknown option, "lifetme". Did you mean "lifetime"?
      3. AMBIGUOUS_KEY: Logger could mean "twice" or "other".
         needed by: vague (dep "log")
         Ask for one by its key, or mark just one with "as: Logger".
      4. UNKNOWN_KEY: "wings" is not registered.
         needed by: rule (argument 1 of case "fly")
      5. INVALID_PARAMS: singleton "db" is bound in two ways: by "main" and by "spare". For an instance each, make it a flyweight.
         path: spare -> db
      6. UNKNOWN_CASE: "rule" has no case "dig". The cases are "fly".
      7. INVALID_PARAMS: invalid params for "port":
           n: Invalid input: expected number, received undefined
      8. CYCLE: "hen" needs itself.
         loop: hen -> egg -> hen
         Make one of these deps lazy()."
    `);
  });
});

describe('resolving', () => {
  const container = createContainer({
    user: input(),
    session: needing(['user'], 'scoped'),
    page: needing(['session']),
    db: factory(async () => ({}), { lifetime: 'singleton' }),
    orders: needing(['db']),
    report: factory(async () => ({})),
    each: needing([], flyweight({ scoped: true })),
  });

  test('outside a scope', () => {
    expect(shown(thrown(() => container.resolve('page')))).toMatchInlineSnapshot(`
      "SCOPE_REQUIRED: "session" is scoped, so it needs a scope.
      path: page -> session
      Resolve from container.createScope()."
    `);
    expect(shown(thrown(() => container.resolve('user')))).toMatchInlineSnapshot(`
      "SCOPE_REQUIRED: "user" is an input, so it needs a scope.
      Resolve from container.createScope()."
    `);
  });

  test('with an input missing, or an unknown one', () => {
    expect(shown(thrown(() => container.createScope().resolve('page')))).toMatchInlineSnapshot(`
      "MISSING_INPUT: this scope has no input "user".
      path: page -> session -> user
      Pass it: createScope({ "user": ... })."
    `);
    expect(shown(thrown(() => container.createScope({ usr: 1 })))).toMatchInlineSnapshot(
      `"UNKNOWN_KEY: "usr" is not an input. Did you mean "user"?"`,
    );
    expect(shown(thrown(() => container.createScope({ db: 1 })))).toMatchInlineSnapshot(
      `"UNKNOWN_KEY: "db" is not an input. Declare it with input()."`,
    );
  });

  test('where it would have to wait', () => {
    expect(shown(thrown(() => container.resolve('orders')))).toMatchInlineSnapshot(`
      "ASYNC_REQUIRED: "db" is asynchronous and isn't ready.
      path: orders -> db
      Use resolveAsync, or await container.start() first."
    `);
    expect(shown(thrown(() => container.resolve('report')))).toMatchInlineSnapshot(`
      "ASYNC_REQUIRED: "report" is asynchronous and isn't ready.
      Use resolveAsync."
    `);
  });

  test.each([
    [value('slow'), {}, 'Use resolveAsync, or await container.start() first.'],
    [input(), { kind: 'slow' }, 'Use resolveAsync.'],
  ])('start() is advised for a case only where it would build it (%#)', (kind, inputs, cure) => {
    const slow = factory(async () => ({}), { lifetime: 'singleton' });
    const chooser = createContainer({ kind, store: select({ paramsFrom: 'kind', cases: { slow } }) });
    const scope = chooser.createScope(inputs);
    expect(
      thrown(() => scope.resolve('store'))
        .message.split('\n')
        .at(-1),
    ).toBe(cure);
  });

  test('a cache that is not there', () => {
    expect(shown(thrown(() => container.cache('db')))).toMatchInlineSnapshot(
      `"INVALID_DEFINITION: "db" is not a flyweight, so it has no cache."`,
    );
    expect(shown(thrown(() => container.cache('each')))).toMatchInlineSnapshot(
      `"SCOPE_REQUIRED: "each" has a cache in each scope, and none in the container."`,
    );
  });

  test('after disposal, and when disposal fails', async () => {
    const failing = (text) => provide(Spy, { lifetime: 'singleton', dispose: throwing(new Error(text)) });
    const container = createContainer({ a: failing('stuck'), b: failing('gone') });
    const scope = container.createScope();
    await Promise.all([container.start(), scope.dispose()]);
    expect(shown(thrown(() => scope.resolve('a')))).toBe('DISPOSED: this scope has been disposed.');
    expect(shown(await rejected(container.dispose()))).toMatchInlineSnapshot(`
      "DISPOSAL_FAILED: 2 disposers failed:
        "b": gone
        "a": stuck"
    `);
    expect(shown(thrown(() => container.resolve('a')))).toBe('DISPOSED: the container has been disposed.');
  });

  test('a static method that is not listed as a constructor', () => {
    class Color {
      static fromHex() {}
    }
    const listed = provide(Color, { constructors: { fromHex: {} } });
    const container = createContainer({
      color: Color,
      paint: select({ cases: { matte: listed, gloss: Color } }),
    });
    expect(thrown(() => container.resolve('color.fromHex')).message).toContain('"constructors"');
    expect(thrown(() => container.resolve('paint.fromHex')).message).toContain('"gloss"');
  });

  test('an error that has no message', () => {
    const container = createContainer({ db: factory(throwing(new AggregateError([]))) });
    expect(thrown(() => container.resolve('db')).message).toContain('AggregateError');
  });
});

describe('a very broken registry', () => {
  test('has all its problems reported', () => {
    const registry = Object.fromEntries(
      Array.from({ length: 3000 }, (_, n) => [`service${n}`, needing([`servce${n}`])]),
    );
    const { problems } = thrown(() => createContainer(registry));
    expect(problems).toHaveLength(3000);
    expect(problems[0].message).toContain('Did you mean "service0"?');
  });
});

describe('suggestions', () => {
  const container = createContainer({
    logger: Spy,
    database: Spy,
    databases: Spy,
    db: Spy,
    [Symbol('logger')]: Spy,
  });
  const hintFor = (key) => /Did you mean "(.*)"/.exec(thrown(() => container.resolve(key)).message)?.[1];

  test.each([
    ['loger', 'logger'],
    ['LOGGER', 'logger'],
    ['lgoger', 'logger'],
    ['databasez', 'database'],
    ['databasess', 'databases'],
    ['mailer', undefined],
    ['io', undefined],
  ])('for %s: %s', (key, hint) => {
    expect(hintFor(key)).toBe(hint);
  });
});

describe("users' text", () => {
  const text = 'a\u001b[2J\r\u202eb';
  const isPlainText = ({ message }) =>
    ![...'\u001b\r\u202e'].some((character) => message.includes(character));

  test('never controls a terminal', () => {
    const container = createContainer({
      [text]: factory(throwing(new Error(text))),
      user: needing([text]),
      any: select({ cases: { [text]: value(1) } }),
      strict: provide(Spy, { schema: z.strictObject({ [text]: z.number() }) }),
    });
    const errors = [
      thrown(() => container.resolve('user')),
      thrown(() => container.resolve(`${text}!`)),
      thrown(() => container.resolve('any', `${text}!`)),
      thrown(() => container.resolve('strict', { [`${text}!`]: 1 })),
      thrown(() => container.createScope({ [text]: 1 })),
      problem({ [text]: needing([text]) }),
      problem({ [text]: needing([], 'scoped'), cache: needing([text], 'singleton') }),
      problem({ a: provide(Spy, { [text]: 1 }) }),
    ];
    expect(errors.filter((error) => !isPlainText(error))).toEqual([]);
  });

  test('is cut short where it is very long', () => {
    const container = createContainer({ any: select({ cases: { a: Spy } }) });
    expect(thrown(() => container.resolve('any', 'x'.repeat(1_000_000))).message.length).toBeLessThan(2000);
  });

  test('is cut short where there are very many issues, though the error has them all', () => {
    const container = createContainer({ list: provide(Spy, { schema: z.array(z.number()) }) });
    const { message, issues } = thrown(() => container.resolve('list', Array(25).fill('x')));
    expect(issues).toHaveLength(25);
    expect(message.split('\n').slice(-2)).toEqual([expect.stringMatching(/^ {2}\[19\]: /), '  and 5 more']);
  });
});

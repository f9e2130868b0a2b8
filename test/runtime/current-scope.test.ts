import { createContainer, factory, flyweight, input, lazy, provide, ref } from 'classwright';
import { current, runInScope } from 'classwright/ambient';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { journal, Spy } from '../support/classes.js';
import { problem, shown, thrown } from '../support/errors.js';
import { gate, tick } from '../support/timing.js';

/** A container with a singleton that reads the current user. `who` gives that, or else the error's code. */
function app(more = () => ({})) {
  const who = () => {
    try {
      return read();
    } catch (error) {
      return error.code;
    }
  };
  const container = createContainer({
    user: input(),
    audit: provide(Spy, { deps: [current('user')], lifetime: 'singleton' }),
    ...more(who),
  });
  const [read] = container.resolve('audit').args;
  const as = (user, work) => {
    const scope = container.createScope({ user });
    return runInScope(scope, () => work(scope));
  };
  return { container, read, who, as };
}

describe('runInScope', () => {
  test('makes a scope current for the function and all that it starts, and for nothing else', async () => {
    const { who, as } = app();
    const later = (user) =>
      as(user, async () => [
        who(),
        await tick().then(who),
        await new Promise((done) => setTimeout(() => done(who()))),
      ]);
    const both = Promise.all([later('ann'), later('bob')]);
    expect(who()).toBe('SCOPE_REQUIRED');
    expect(await both).toEqual([Array(3).fill('ann'), Array(3).fill('bob')]);
    expect(who()).toBe('SCOPE_REQUIRED');
  });

  test('puts the outer scope back, though the function throws', () => {
    const { who, as } = app();
    as('ann', () => {
      expect(() =>
        as('bob', () => {
          throw new Error(who());
        }),
      ).toThrow('bob');
      expect(who()).toBe('ann');
    });
  });

  test.each([
    [undefined, () => {}],
    [{}, () => {}],
    [createContainer({}).createScope(), Promise.resolve()],
  ])('refuses anything but a scope and a function (%#)', (scope, work) => {
    expect(shown(thrown(() => runInScope(scope, work)))).toMatch(
      /^INVALID_DEFINITION: runInScope\(\) takes a scope and a function, not /,
    );
  });
});

describe('current', () => {
  test('resolves in the current scope, which owns what is built', async () => {
    const { entry, closed } = journal();
    const container = createContainer({
      session: entry('session', 'scoped'),
      draft: entry('draft'),
      audit: provide(Spy, { deps: [current('session'), current('draft')], lifetime: 'singleton' }),
    });
    await container.start();
    const [session, draft] = container.resolve('audit').args;
    const scope = container.createScope();
    expect(runInScope(scope, session)).toBe(scope.resolve('session'));
    runInScope(scope, draft);
    await scope.dispose();
    expect(closed).toEqual(['draft', 'session']);
  });

  test('has its key checked at creation', () => {
    const audit = provide(Spy, { deps: [current('usr')] });
    expect(shown(problem({ user: input(), audit }))).toMatchInlineSnapshot(`
      "UNKNOWN_KEY: "usr" is not registered. Did you mean "user"?
      needed by: audit (argument 1)"
    `);
  });

  test('is no part of a cycle, and a construction that comes back through it is CYCLE', () => {
    const container = createContainer({
      audit: factory((session) => session, { deps: [current('session')], lifetime: 'singleton' }),
      session: provide(Spy, { deps: ['audit'], lifetime: 'scoped' }),
      selfish: factory((self) => self(), { deps: [current('selfish')], lifetime: 'scoped' }),
    });
    const scope = container.createScope();
    expect(runInScope(scope, container.resolve('audit'))).toBeInstanceOf(Spy);
    expect(thrown(() => runInScope(scope, () => scope.resolve('selfish'))).code).toBe('CYCLE');
  });

  test('of an entry that lacks params is refused at creation', () => {
    const user = provide(Spy, { schema: z.object({ id: z.number() }) });
    const audit = provide(Spy, { deps: [current('user')], lifetime: 'singleton' });
    expect(problem({ user, audit })).toMatchObject({ code: 'INVALID_PARAMS', issues: [{ path: 'id' }] });
  });

  test('shows in describe()', () => {
    expect(app().container.describe().edges).toEqual([
      { from: 'audit', kind: 'current', label: 'argument 1', to: 'user' },
    ]);
  });

  test("uses the innermost scope of its container, and passes over another's", () => {
    const [mine, other] = [app(), app()];
    const seen = mine.as('ann', () => mine.as('bob', () => other.as('cy', () => [mine.who(), other.who()])));
    expect(seen).toEqual(['bob', 'cy']);
    expect(other.as('cy', mine.who)).toBe('SCOPE_REQUIRED');
  });

  test("uses a child's scope, with the entry that its own container has, but never a parent's scope", () => {
    const { container, as } = app(() => ({
      name: ref('user'),
      reader: provide(Spy, { deps: [current('name')], lifetime: 'singleton' }),
    }));
    const child = container.extend({
      name: factory(() => 'shadow'),
      inner: provide(Spy, { deps: [current('user')], lifetime: 'singleton' }),
    });
    expect(runInScope(child.createScope({ user: 'ann' }), container.resolve('reader').args[0])).toBe('ann');
    expect(thrown(() => as('bob', child.resolve('inner').args[0])).code).toBe('SCOPE_REQUIRED');
  });

  test('with no scope is SCOPE_REQUIRED', () => {
    expect(shown(thrown(app().read))).toMatchInlineSnapshot(`
      "SCOPE_REQUIRED: current("user") was called with no current scope of its container.
      Call it inside runInScope(scope, ...), and not while a singleton or a shared flyweight is built."
    `);
  });

  test('once the scope has closed is DISPOSED, and never falls back on an outer one', async () => {
    const { who, as } = app();
    const seen = await as('ann', () => as('bob', async (scope) => (await scope.dispose(), who())));
    expect(seen).toBe('DISPOSED');
  });

  test('makes a source one that needs a scope', async () => {
    const paramsFrom = factory((user) => user(), { deps: [current('user')] });
    const { container, as } = app(() => ({ pool: provide(Spy, { paramsFrom, lifetime: flyweight() }) }));
    await container.start();
    expect(as('ann', () => container.resolve('pool').args)).toEqual(['ann']);
    expect(thrown(() => as(new Map(), () => container.resolve('pool'))).code).toBe('CAPTIVE_DEPENDENCY');
  });

  test('keeps working once its key is hot', () => {
    const { container } = app(() => ({
      greeting: factory((user) => `hello ${user}`, { deps: ['user'] }),
      page: factory((greeting) => greeting(), { deps: [current('greeting')] }),
    }));
    for (let user = 0; user < 150; user++) {
      const page = runInScope(container.createScope({ user }), () => container.resolve('page'));
      expect(page).toBe(`hello ${user}`);
    }
  });
});

describe.each([
  ['a singleton', 'singleton'],
  ['a shared flyweight', flyweight()],
])('%s has no current scope', (_, lifetime) => {
  test('in its constructor, deps, init and timers, while the request keeps its own', async () => {
    const seen = {};
    const { as, who } = app((who) => {
      const note = (name) => () => void (seen[name] = who());
      const later = (name) => async () => (await tick(), note(name)());
      return {
        shared: factory(async () => (note('factory')(), setImmediate(note('timer')), {}), {
          deps: [factory(note('dep')), factory(later('async dep'))],
          init: later('init'),
          lifetime,
        }),
        page: factory(who, { deps: ['shared'] }),
      };
    });
    const pages = ['ann', 'bob'].map((user) =>
      as(user, async (scope) => [await scope.resolveAsync('page'), who()]),
    );
    expect(await Promise.all(pages)).toEqual([
      ['ann', 'ann'],
      ['bob', 'bob'],
    ]);
    expect(Object.keys(seen).sort()).toEqual(['async dep', 'dep', 'factory', 'init', 'timer']);
    expect(new Set(Object.values(seen))).toEqual(new Set(['SCOPE_REQUIRED']));
  });

  test('when it is built through lazy', () => {
    const { as } = app((who) => ({
      shared: factory(who, { lifetime }),
      page: factory((shared) => shared(), { deps: [lazy('shared')], lifetime: 'scoped' }),
    }));
    expect(as('ann', (scope) => scope.resolve('page'))).toBe('SCOPE_REQUIRED');
  });
});

describe('shared work has no current scope', () => {
  test('in a flyweight whose key is hot', async () => {
    const { as } = app((who) => ({
      pool: factory(who, { lifetime: flyweight() }),
      slow: factory(async () => (await null, who()), { lifetime: flyweight() }),
    }));
    const seen = new Set();
    for (let id = 0; id < 150; id++) {
      seen.add(as('ann', (scope) => scope.resolve('pool', { id })));
      seen.add(await as('ann', (scope) => scope.resolveAsync('slow', { id })));
    }
    expect(seen).toEqual(new Set(['SCOPE_REQUIRED']));
  });

  test('in start, stop and disposers, whoever calls for them', async () => {
    const seen = [];
    const { container, as } = app((who) => {
      const note = () => seen.push(who());
      return {
        server: provide(Spy, { lifetime: 'singleton', start: note, stop: note, dispose: note }),
        pool: provide(Spy, { lifetime: flyweight({ max: 1 }), dispose: note }),
      };
    });
    await as('ann', () => container.start());
    await as('bob', async (scope) => {
      scope.resolve('pool', 1);
      container.resolve('pool', 2);
      await scope.dispose();
    });
    await as('cy', () => container.dispose());
    expect(seen).toEqual(Array(5).fill('SCOPE_REQUIRED'));
  });

  test('when the request that began it has gone', async () => {
    const slow = gate();
    const { as } = app((who) => ({ db: factory(() => slow.promise.then(who), { lifetime: 'singleton' }) }));
    const first = as('ann', (scope) => Promise.allSettled([scope.resolveAsync('db'), scope.dispose()]));
    const second = as('bob', (scope) => scope.resolveAsync('db'));
    slow.open();
    expect(await second).toBe('SCOPE_REQUIRED');
    await first;
  });
});

test.each(['scoped', 'transient', flyweight({ scoped: true })])(
  "what belongs to one scope is built in the caller's (%#)",
  async (lifetime) => {
    const { as } = app((who) => ({ own: factory(async () => (await tick(), who()), { lifetime }) }));
    expect(await as('ann', (scope) => scope.resolveAsync('own'))).toBe('ann');
  },
);

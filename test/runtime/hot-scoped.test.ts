// Generated code builds a plain scoped class or factory in place, where the interpreter starts a job for it.
import { createContainer, factory, input, provide } from 'classwright';
import { describe, expect, test } from 'vitest';
import { journal, Spy, throwing } from '../support/classes.js';
import { rejected, thrown } from '../support/errors.js';
import { gate, settles, unhandledDuring } from '../support/timing.js';

describe.each([
  ['on this engine', {}, 1],
  ['once it has become hot', { compile: undefined }, 120],
])('a scoped dep, %s,', (_, options, rounds) => {
  /** `page` needs `repo`, which needs `session` and `link`. A scope's `hooks` run as those are built. */
  async function app(settings?) {
    const { resource, built, closed } = journal();
    const hooked = (name) =>
      class extends resource(name) {
        constructor(hooks, ...deps) {
          hooks[name]?.();
          super(...deps);
        }
        close() {
          closed.push(`${name} by close`);
        }
      };
    const container = createContainer(
      {
        hooks: input(),
        link: factory((hooks) => hooks.link?.(), { deps: ['hooks'], lifetime: 'scoped' }),
        session: provide(hooked('session'), { deps: ['hooks'], lifetime: 'scoped' }),
        repo: provide(hooked('repo'), {
          deps: ['hooks', 'session', 'link'],
          lifetime: 'scoped',
          ...settings,
        }),
        page: provide(Spy, { deps: ['repo', 'session', 'repo'] }),
      },
      options,
    );
    const open = (hooks = {}) => container.createScope({ hooks });
    for (let round = 0; round < rounds; round++) {
      const scope = open();
      scope.resolve('page');
      await scope.dispose();
    }
    built.length = closed.length = 0;
    return { container, open, built, closed };
  }

  const failingOnce = () => {
    const steps = [throwing()];
    return () => steps.pop()?.();
  };

  test('is one instance in each scope, however it is reached', async () => {
    const { open, built } = await app();
    const scope = open();
    const [repo, session, again] = scope.resolve('page').args;
    for (const same of [again, scope.resolve('repo'), scope.resolve('page').args[0]]) expect(same).toBe(repo);
    expect(repo.args[0]).toBe(session);
    expect(built).toEqual(['session', 'repo']);
    for (const other of [open(), scope.createScope()]) expect(other.resolve('page').args[0]).not.toBe(repo);
  });

  test('needs a scope, and its input', async () => {
    const { container } = await app();
    expect(thrown(() => container.resolve('page'))).toMatchObject({
      code: 'SCOPE_REQUIRED',
      path: ['page', 'repo'],
    });
    const scope = container.createScope({});
    for (let attempt = 0; attempt < 2; attempt++) {
      const { code, path } = thrown(() => scope.resolve('page'));
      expect([code, path]).toEqual(['MISSING_INPUT', ['page', 'repo', 'hooks']]);
    }
  });

  test.each([
    ['session', ['page', 'repo', 'session']],
    ['link', ['page', 'repo', 'link']],
    ['repo', ['page', 'repo']],
  ])('is built on the next try after %s has failed', async (name, path) => {
    const { open, built, closed } = await app();
    const scope = open({ [name]: failingOnce() });
    expect(thrown(() => scope.resolve('page'))).toMatchObject({ code: 'CONSTRUCTION_FAILED', path });
    expect(closed).toEqual([]);
    expect(scope.resolve('page').args[0]).toBe(scope.resolve('repo'));
    await scope.dispose();
    expect([built, closed]).toEqual([
      ['session', 'repo'],
      ['repo', 'session'],
    ]);
  });

  test('waits for an async dep, and is built once for all who ask meanwhile', async () => {
    const { open, built } = await app();
    const link = gate();
    const scope = open({ link: () => link.promise });
    expect(thrown(() => scope.resolve('page'))).toMatchObject({
      code: 'ASYNC_REQUIRED',
      path: ['page', 'repo', 'link'],
    });
    const asked = Promise.all(['page', 'page', 'repo'].map((key) => scope.resolveAsync(key)));
    link.open('linked');
    const [first, second, repo] = await asked;
    for (const page of [first, second, scope.resolve('page')]) expect(page.args[0]).toBe(repo);
    expect([repo.args[1], built]).toEqual(['linked', ['session', 'repo']]);
  });

  test.each([
    ['link', ['page', 'repo', 'link']],
    ['repo', ['page', 'repo']],
  ])('fails all who waited when %s fails late, and can be tried again', async (name, path) => {
    const { open, built } = await app();
    const fail = failingOnce();
    const scope = open(name === 'link' ? { link: async () => fail() } : { link: async () => {}, repo: fail });
    const unhandled = await unhandledDuring(async () => {
      thrown(() => scope.resolve('page'));
      const errors = await Promise.all([1, 2].map(() => rejected(scope.resolveAsync('page'))));
      for (const error of errors) expect(error).toMatchObject({ code: 'CONSTRUCTION_FAILED', path });
    });
    expect((await scope.resolveAsync('page')).args[0]).toBe(scope.resolve('repo'));
    expect([unhandled, built]).toEqual([[], ['session', 'repo']]);
  });

  test.each(['scope', 'container'])('that is still waiting holds up the closing of its %s', async (which) => {
    const { container, open, closed } = await app();
    const link = gate();
    const scope = open({ link: () => link.promise });
    thrown(() => scope.resolve('page'));
    const closing = { scope, container }[which].dispose();
    expect([await settles(closing), closed]).toEqual([false, []]);
    link.open();
    await closing;
    expect(closed).toEqual(['repo', 'session']);
  });

  test.each([
    ['repo', 'repo'],
    ['repo', 'page'],
    ['session', 'repo'],
  ])('is CYCLE when the constructor of %s asks its scope for %s', async (name, key) => {
    const { open, built } = await app();
    const hooks = { [name]: () => scope.resolve(key) };
    const scope = open(hooks);
    const error = thrown(() => scope.resolve('page'));
    expect([error.code, error.cause?.code]).toContain('CYCLE');
    delete hooks[name];
    expect(scope.resolve('page').args[0]).toBe(scope.resolve('repo'));
    expect(built).toEqual(['session', 'repo']);
  });

  test('is disposed although its constructor closed the scope', async () => {
    const { container, open, closed } = await app();
    const scope = open({ repo: () => void scope.dispose() });
    scope.resolve('page');
    await scope.dispose();
    expect(closed.toSorted()).toEqual(['repo', 'session']);
    await container.dispose();
    expect(closed).toHaveLength(2);
  });

  describe.each([
    ['at once', {}],
    ['after a wait', { link: async () => {} }],
  ])('built %s,', (_, hooks) => {
    test.each([
      ['its own disposer', undefined, ['repo', 'session']],
      ['a method', 'close', ['repo by close', 'session']],
      ['a function', (repo) => repo.close(), ['repo by close', 'session']],
      ['nothing', false, ['session']],
    ])('is closed by %s, if only the container is disposed', async (_, dispose, expected) => {
      const { container, open, closed } = await app({ dispose });
      await open(hooks).resolveAsync('page');
      expect(closed).toEqual([]);
      await container.dispose();
      expect(closed).toEqual(expected);
    });
  });
});

describe.each([
  ['by its key', (scope) => scope.resolveAsync('made'), ['made']],
  ['as a dep', async (scope) => (await scope.resolveAsync('user')).args[0], ['user', 'made']],
])('a scoped factory, asked for %s,', (_, ask, path) => {
  /** `made` is what the scope's `make` returns. It runs once `first` is there. */
  function open(make, first = () => 1) {
    const container = createContainer({
      make: input(),
      first: factory(first, { lifetime: 'scoped' }),
      made: factory((make) => make(), { deps: ['make', 'first'], lifetime: 'scoped' }),
      user: provide(Spy, { deps: ['made'], lifetime: 'scoped' }),
    });
    return container.createScope({ make });
  }

  describe.each([
    ['at once', (step) => step, undefined],
    ['in a promise', (step) => async () => step(), undefined],
    ['after a wait', (step) => step, async () => 1],
    ['in a promise after a wait', (step) => async () => step(), async () => 1],
  ])('that answers %s', (_, timed, first) => {
    test.each([[undefined], [null], [0], ['text'], [Spy], [{}]])('runs once for %o', async (result) => {
      let runs = 0;
      const scope = open(
        timed(() => (runs++, result)),
        first,
      );
      const results = [...(await Promise.all([ask(scope), ask(scope)])), scope.resolve('made')];
      for (const one of results) expect(one).toBe(result);
      expect(runs).toBe(1);
    });

    test('is tried again after a failure', async () => {
      const steps = [() => 'made', throwing()];
      const scope = open(
        timed(() => steps.pop()()),
        first,
      );
      expect(await rejected(ask(scope))).toMatchObject({ code: 'CONSTRUCTION_FAILED', path });
      expect(await ask(scope)).toBe('made');
    });

    test('has its result closed by the scope, even one that is closing', async () => {
      const { resource, closed } = journal();
      const scope = open(
        timed(() => new (resource('made'))()),
        first,
      );
      await Promise.all([ask(scope), scope.dispose()]);
      expect(closed).toEqual(['made']);
    });

    test('takes over nothing that it only passes on', async () => {
      const closed = [];
      const make = Object.assign(
        timed(() => make),
        { [Symbol.dispose]: () => closed.push('input') },
      );
      const scope = open(make, first);
      expect(await ask(scope)).toBe(make);
      await scope.dispose();
      expect(closed).toEqual([]);
    });
  });
});

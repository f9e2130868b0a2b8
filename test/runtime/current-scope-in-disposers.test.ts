import { createContainer, definePlugin, factory, flyweight, input, lazy, provide, ref } from 'classwright';
import { current, runInScope } from 'classwright/ambient';
import { describe, expect, test } from 'vitest';
import { journal, Spy } from '../support/classes.js';
import { gate, survivors, tick } from '../support/timing.js';

/** `noting(key)` gives options whose disposer adds what `current(key)` gives, or the error's code, to `seen`. */
function app(registry, plugins = (_noting) => []) {
  const seen = [];
  const read = (key) => {
    try {
      return readers[key]();
    } catch (error) {
      return error.code;
    }
  };
  const noting = (key = 'user') => ({ dispose: () => void seen.push(read(key)) });
  const keys = ['user', 'name', 'session', 'draft'];
  const container = createContainer(
    {
      user: input(),
      name: ref('user'),
      session: factory((user) => `${user}'s session`, { deps: ['user'], lifetime: 'scoped' }),
      draft: Spy,
      readers: provide(Spy, {
        deps: Object.fromEntries(keys.map((key) => [key, current(key)])),
        lifetime: 'singleton',
      }),
      ...registry(noting, read),
    },
    { plugins: plugins(noting) },
  );
  const [readers] = container.resolve('readers').args;
  const as = (user, work, parent = container) => {
    const scope = parent.createScope({ user });
    return runInScope(scope, () => work(scope));
  };
  return { container, as, seen, read };
}

describe.each(['scoped', 'transient', flyweight({ scoped: true })])(
  'the disposer of a scope’s instance (%#)',
  (lifetime) => {
    const withTx = (key?) => app((noting) => ({ tx: provide(Spy, { lifetime, ...noting(key) }) }));

    test('sees its own user when another request disposes the child container', async () => {
      const { container, as, seen } = withTx();
      const tenant = container.extend({});
      as('ada', (scope) => scope.resolve('tx'), tenant);
      await as('bob', () => tenant.dispose());
      expect(seen).toEqual(['ada']);
    });

    test.each([true, false])(
      'sees its own user when another request closes the scope (current: %s)',
      async (isCurrent) => {
        const { container, as, seen } = withTx();
        const scope = container.createScope({ user: 'ada' });
        if (isCurrent) runInScope(scope, () => scope.resolve('tx'));
        else scope.resolve('tx');
        await as('bob', () => scope.dispose());
        expect(seen).toEqual(['ada']);
      },
    );

    test('never gets from the closing request what its own scope lacks', async () => {
      const { as, seen } = withTx('session');
      const ada = as('ada', (scope) => (scope.resolve('tx'), scope));
      await as('bob', (scope) => (scope.resolve('session'), ada.dispose()));
      expect(seen).toEqual(['DISPOSED']);
    });

    test.each([
      ['user', 'ada'],
      ['name', 'ada'],
      ['session', "ada's session"],
      ['draft', 'DISPOSED'],
    ])('gets %s from the closing scope, which builds nothing new', async (key, expected) => {
      const { as, seen } = withTx(key);
      await as('ada', (scope) => (scope.resolve('session'), scope.resolve('tx'), scope.dispose()));
      expect(seen).toEqual([expected]);
    });

    test('in a job’s scope that has no user, sees the request that the job ran in', async () => {
      const { container, as, seen } = withTx();
      const job = container.createScope();
      as('ada', () => job.resolve('tx'));
      await as('bob', () => job.dispose());
      expect(seen).toEqual(['ada']);
    });

    test('sees its own user when another request’s deadline passes', async () => {
      const { container, as, seen } = withTx();
      as('ada', (scope) => scope.resolve('tx'));
      await as('bob', () => container.dispose({ signal: AbortSignal.abort() }).catch(() => {}));
      expect(seen).toEqual(['ada']);
    });
  },
);

test('a disposer gets nothing of another user’s, though its instance was built in that user’s request', async () => {
  const { container, as, seen } = app((noting) => ({
    tx: provide(Spy, { lifetime: 'scoped', ...noting('session') }),
  }));
  const ada = container.createScope({ user: 'ada' });
  await as('bob', () => (ada.resolve('tx'), ada.dispose()));
  expect(seen).toEqual(['DISPOSED']);
});

test('a disposer that outlasts a deadline, or begins after one, still gets its scope’s inputs', async () => {
  const slow = gate();
  const { as, seen } = app((noting, read) => ({
    early: provide(Spy, {
      lifetime: 'scoped',
      dispose: () => slow.promise.then(() => void seen.push(read('name'))),
    }),
    late: factory(() => slow.promise.then(() => ({})), { lifetime: 'scoped', ...noting() }),
  }));
  await as('ada', (scope) => {
    scope.resolve('early');
    return Promise.allSettled([scope.resolveAsync('late'), scope.dispose({ signal: AbortSignal.abort() })]);
  });
  slow.open();
  await tick();
  expect(seen).toEqual(['ada', 'ada']);
});

test('jobs that each begin from the last one’s disposer keep no old scope', async () => {
  const users = [];
  const done = gate();
  const { container, as } = app(() => ({
    tx: provide(Spy, { lifetime: 'scoped', dispose: () => void setImmediate(job) }),
  }));
  function job() {
    if (users.length === 50) return done.open(survivors(users.slice(0, -2)));
    const user = {};
    users.push(new WeakRef(user));
    const scope = container.createScope({ user });
    scope.resolve('tx');
    void scope.dispose({ signal: AbortSignal.abort() }).catch(() => {});
  }
  as('ada', job);
  expect(await done.promise).toBe(0);
});

test('an async disposer logs, rolls back and logs again', async () => {
  const { as, seen } = app((_, read) => ({
    tx: provide(Spy, {
      lifetime: 'scoped',
      dispose: async () => void seen.push(read('user'), await tick().then(() => 'rollback'), read('user')),
    }),
  }));
  await as('ada', (scope) => (scope.resolve('tx'), scope.dispose()));
  expect(seen).toEqual(['ada', 'rollback', 'ada']);
});

test('what a failed resolve had built is disposed with the open scope current', () => {
  const { as, seen } = app((noting) => ({
    part: provide(Spy, noting('session')),
    whole: factory(() => JSON.parse(''), { deps: ['part'] }),
  }));
  expect(() => as('ada', (scope) => scope.resolve('whole'))).toThrow('building "whole" failed');
  expect(seen).toEqual(["ada's session"]);
});

test('the request’s own work gets its inputs until the scope has closed', async () => {
  const slow = gate();
  const { as, read } = app(() => ({ tx: provide(Spy, { lifetime: 'scoped', dispose: () => slow.promise }) }));
  const seen = await as('ada', async (scope) => {
    scope.resolve('tx');
    const closing = scope.dispose();
    const during = read('user');
    slow.open();
    await closing;
    return [during, read('user')];
  });
  expect(seen).toEqual(['ada', 'DISPOSED']);
});

test('an idle scope gives nothing once an outer scope has closed', async () => {
  const { container, as, read } = app(() => ({}));
  const outer = container.createScope();
  expect(await as('ada', () => outer.dispose().then(() => read('user')), outer)).toBe('DISPOSED');
});

test('a shared flyweight, its wrap, its deps and what its lazy built have no scope, whoever ends the last lease', async () => {
  const { container, as, seen } = app(
    (noting) => ({
      socket: provide(Spy, noting()),
      pool: provide(Spy, { lifetime: flyweight(), deps: ['socket', lazy('socket')], ...noting() }),
    }),
    (noting) => [definePlugin({ name: 'wrap', wrap: { pool: factory((pool) => ({ pool }), noting()) } })],
  );
  await as('bob', (scope) => {
    scope.resolve('pool').pool.args[1]();
    container.cache('pool').clear();
    return scope.dispose();
  });
  expect(seen).toEqual(Array(4).fill('SCOPE_REQUIRED'));
});

test('a logger that reads only an input leaves the newest instance to close first', async () => {
  const { entry, closed } = journal();
  const container = createContainer({
    user: input(),
    logger: provide(Spy, { deps: [current('user')], lifetime: 'singleton' }),
    db: entry('db', 'transient', ['logger']),
    report: entry('report', 'transient', ['db']),
  });
  const scope = container.createScope();
  for (const key of ['report', 'report']) scope.resolve(key);
  await scope.dispose();
  expect(closed).toEqual(['report', 'db', 'report', 'db']);
});

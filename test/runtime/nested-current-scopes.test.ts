import { createContainer, input, provide } from 'classwright';
import { current, runInScope } from 'classwright/ambient';
import { describe, expect, test } from 'vitest';
import { Spy } from '../support/classes.js';
import { shown, thrown } from '../support/errors.js';
import { survivors, tick } from '../support/timing.js';

const reader = provide(Spy, { deps: [current('user')], lifetime: 'singleton' });

function app() {
  const container = createContainer({ user: input(), reader });
  return { container, who: container.resolve('reader').args[0] };
}

describe('inside another scope, runInScope', () => {
  test('takes a proxy that binds its methods for the scope itself', () => {
    const { container, who } = app();
    const proxy = new Proxy(container.createScope({ user: 'bob' }), {
      get: (scope, name) => (typeof scope[name] === 'function' ? scope[name].bind(scope) : scope[name]),
    });
    expect(runInScope(container.createScope({ user: 'ada' }), () => runInScope(proxy, who))).toBe('bob');
  });

  test.each([
    ['a plain proxy', (scope) => new Proxy(scope, {})],
    ['an heir', (scope) => Object.create(scope)],
    ['a stand-in', (scope) => ({ createScope: () => scope.createScope() })],
  ])('refuses %s', (_, disguise) => {
    const { container, who } = app();
    const inner = () => runInScope(disguise(container.createScope({ user: 'bob' })), who);
    expect(shown(thrown(() => runInScope(container.createScope({ user: 'ada' }), inner)))).toBe(
      'INVALID_DEFINITION: runInScope() was given a proxy or a stand-in for a scope. Pass what createScope() returned.',
    );
  });
});

describe('a worker that schedules each job from inside the last', () => {
  test.each([
    ['closes each scope', (container) => container, true],
    ['leaves each scope open', (container) => container, false],
    ['makes a child container for each', (container) => container.extend({}), true],
  ])('keeps no old scope, and keeps another container’s, if it %s', async (_, parentOf, closes) => {
    const [jobs, other] = [app(), app()];
    const scopes = [];
    const seen = await new Promise((done) => {
      const run = (user) => {
        const scope = parentOf(jobs.container).createScope({ user });
        scopes.push(new WeakRef(scope));
        void runInScope(scope, async () => {
          await tick();
          if (user === 50) return done([await survivors(scopes.slice(0, -3)), jobs.who(), other.who()]);
          setImmediate(run, user + 1);
          if (closes) await scope.dispose();
        });
      };
      runInScope(other.container.createScope({ user: 'ada' }), () => run(0));
    });
    expect(seen).toEqual([0, 50, 'ada']);
  });
});

test('a closed scope of one child never lets the parent’s function reach a sibling’s scope', async () => {
  const [{ container, who }, other] = [app(), app()];
  const [ada, bob] = ['ada', 'bob'].map((user) => container.extend({}).createScope({ user }));
  const error = await runInScope(ada, () =>
    runInScope(bob, async () => {
      await bob.dispose();
      return thrown(() => runInScope(other.container.createScope(), who));
    }),
  );
  expect(error.code).toBe('DISPOSED');
});

test('a closed scope never lets its container’s function reach an outer scope of a child', async () => {
  const [{ container, who }, other] = [app(), app()];
  const ada = container.createScope({ user: 'ada' });
  const error = await runInScope(container.extend({}).createScope({ user: 'bob' }), () =>
    runInScope(ada, async () => {
      await ada.dispose();
      return thrown(() => runInScope(other.container.createScope(), who));
    }),
  );
  expect(error.code).toBe('DISPOSED');
});

// The smallest form of each fault found with the model, or just beyond what it draws.
import { setImmediate } from 'node:timers/promises';
import { createContainer, factory, flyweight, lazy, provide, scopes } from 'classwright';
import { describe, expect, test } from 'vitest';

function gate() {
  let open!: () => void;
  let fail!: () => void;
  const passed = new Promise<void>((resolve, reject) => {
    open = resolve;
    fail = () => reject(new Error('down'));
  });
  return { passed, open, fail };
}

function resources(...names: string[]) {
  const closed: string[] = [];
  const classes = names.map(
    (name) =>
      class {
        constructor(..._deps: unknown[]) {}
        [Symbol.dispose]() {
          closed.push(name);
        }
      },
  );
  return { closed, classes };
}

/** What the promise comes to without any further event. */
const outcomeOf = (promise: Promise<unknown>) =>
  Promise.race([
    promise.then(
      () => 'fulfilled',
      (error) => error,
    ),
    setImmediate('pending'),
  ]);

describe.each([false, true])('compile: %s', (compile) => {
  test('a failed start closes an older scope before the singleton that it received, and no other', async () => {
    const { closed, classes } = resources('db', 'session');
    const { passed, fail } = gate();
    const container = createContainer(
      {
        db: provide(classes[0], { lifetime: 'singleton' }),
        session: provide(classes[1], { deps: ['db'], lifetime: 'scoped' }),
        queue: factory(() => passed, { lifetime: 'singleton' }),
      },
      { compile },
    );
    const served = container.createScope();
    const idle = container.createScope();
    const starting = container.start();
    served.resolve('session');
    fail();
    await expect(starting).rejects.toMatchObject({ code: 'CONSTRUCTION_FAILED' });
    expect(closed).toEqual(['session', 'db']);
    expect(() => served.resolve('session')).toThrow(expect.objectContaining({ code: 'DISPOSED' }));
    expect(idle.resolve('session')).toBeInstanceOf(classes[1]);
  });

  test('a flyweight outlasts its dependent when a later resolve of it finishes first', async () => {
    const { closed, classes } = resources('pool', 'repo');
    const { passed, open } = gate();
    const container = createContainer(
      {
        pool: provide(classes[0], { lifetime: flyweight() }),
        repo: provide(classes[1], { deps: ['pool'] }),
        report: factory(() => passed, { deps: ['repo'], lifetime: 'scoped' }),
      },
      { compile },
    );
    const scope = container.createScope();
    const report = scope.resolveAsync('report');
    scope.resolve('pool');
    open();
    await report;
    container.cache('pool').clear();
    await scope.dispose();
    expect(closed).toEqual(['repo', 'pool']);
  });

  const fromParams = ({ conn }: any) => conn;
  test.each<[string, object, (scope: any, container: any) => unknown]>([
    [
      'from a nested scope',
      { user: factory((open: any) => open().resolve('conn'), { deps: [scopes()] }) },
      (scope) => scope.resolve('user'),
    ],
    [
      'while its resolve is under way',
      {
        pass: factory(fromParams),
        user: factory((conn: any, pass: any) => [pass({ conn })], { deps: ['conn', lazy('pass')] }),
      },
      (scope) => scope.resolve('user'),
    ],
    [
      'to a shared flyweight',
      { pass: factory(fromParams, { lifetime: flyweight() }) },
      (scope) => scope.resolve('pass', { conn: scope.resolve('conn') }),
    ],
    [
      'to another scope',
      { pass: factory(fromParams) },
      (scope, container) => container.createScope().resolve('pass', { conn: scope.resolve('conn') }),
    ],
    [
      'by a constructor',
      {
        pass: provide(
          class {
            constructor(conn: object) {
              return conn;
            }
          },
          { deps: ['conn'] },
        ),
      },
      (scope) => scope.resolve('pass'),
    ],
  ])('an object that is passed on %s is disposed once', async (_, registry, use) => {
    const { closed, classes } = resources('conn');
    const container = createContainer({ conn: classes[0], ...registry }, { compile });
    use(container.createScope(), container);
    await container.dispose();
    expect(closed).toEqual(['conn']);
  });

  test('start does not wait for a resolve that no singleton needs', async () => {
    const container = createContainer(
      { clock: factory(() => ({}), { lifetime: 'singleton' }), poll: factory(() => gate().passed) },
      { compile },
    );
    void container.resolveAsync('poll');
    expect(await outcomeOf(container.start())).toBe('fulfilled');
  });

  test('a singleton that awaits its own dependent through scopes() is a cycle, not a hang', async () => {
    const warmUp = async (open: any) => {
      await null;
      return [await open().resolveAsync('job')];
    };
    const container = createContainer(
      {
        worker: factory(warmUp, { deps: [scopes()], lifetime: 'singleton' }),
        job: factory((worker: unknown) => ({ worker }), { deps: ['worker'], lifetime: 'scoped' }),
      },
      { compile },
    );
    const error = await outcomeOf(container.resolveAsync('worker'));
    expect(error.cause?.code ?? error.code ?? error).toBe('CYCLE');
  });

  test.each([...Array(30).keys()])(
    'a construction that begins %i promises into a rollback never has its dep disposed under it',
    async (ticks) => {
      const [queue, slow] = [gate(), gate()];
      const open = async (db: { closed: boolean }) => {
        await slow.passed;
        seen.push(db.closed);
        return {};
      };
      const seen: boolean[] = [];
      const container = createContainer(
        {
          db: factory(() => ({ closed: false }), {
            lifetime: 'singleton',
            dispose: (db) => void (db.closed = true),
          }),
          queue: factory(() => queue.passed, { lifetime: 'singleton' }),
          report: factory((db: { closed: boolean }) => open(db), {
            deps: ['db'],
            lifetime: 'singleton',
            eager: false,
          }),
        },
        { compile },
      );
      const starting = container.start().catch(() => undefined);
      await setImmediate();
      queue.fail();
      for (let tick = 0; tick < ticks; tick++) await undefined;
      expect(() => container.resolve('report')).toThrow(expect.objectContaining({ code: 'ASYNC_REQUIRED' }));
      await setImmediate();
      slow.open();
      await starting;
      await setImmediate();
      expect(seen).toEqual([false]);
    },
  );

  test('dispose reports a disposer that fails in a scope which a rollback is closing', async () => {
    const [queue, disposer, poll] = [gate(), gate(), gate()];
    const container = createContainer(
      {
        conn: factory(() => ({}), { dispose: () => disposer.passed }),
        queue: factory(() => queue.passed, { lifetime: 'singleton' }),
        poll: factory(() => poll.passed),
      },
      { compile },
    );
    const starting = container.start().catch(() => undefined);
    const scope = container.createScope();
    scope.resolve('conn');
    void container.resolveAsync('poll');
    queue.fail();
    await setImmediate();
    disposer.fail();
    await setImmediate();
    const closing = container.dispose();
    // Even a refused use gives the rollback more to do, so that it ends after the container has closed.
    expect(() => scope.resolve('conn')).toThrow(expect.objectContaining({ code: 'DISPOSED' }));
    await setImmediate();
    poll.open();
    await expect(closing).rejects.toMatchObject({ code: 'DISPOSAL_FAILED' });
    await starting;
  });
});

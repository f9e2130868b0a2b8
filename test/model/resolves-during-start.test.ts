// Resolves that overlap `start()` or its rollback.
import { setImmediate } from 'node:timers/promises';
import { createContainer, factory, provide } from 'classwright';
import { describe, expect, test } from 'vitest';
import { gate, outcomeOf, resources } from './support/by-hand.js';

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

  test('start does not wait for a resolve that no singleton needs', async () => {
    const container = createContainer(
      { clock: factory(() => ({}), { lifetime: 'singleton' }), poll: factory(() => gate().passed) },
      { compile },
    );
    void container.resolveAsync('poll');
    expect(await outcomeOf(container.start())).toBe('fulfilled');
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

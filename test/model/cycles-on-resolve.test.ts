// Constructions that come back to themselves after an await.
import { createContainer, factory, lazy, scopes } from 'classwright';
import { describe, expect, test } from 'vitest';
import { gate, outcomeOf } from './support/by-hand.js';

describe.each([false, true])('compile: %s', (compile) => {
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

  test('a resolve that joins a construction gets its CYCLE, and the next resolve succeeds', async () => {
    const [validation, connection] = [gate(), gate()];
    const validate = (value: unknown) => validation.passed.then(() => ({ value }));
    let warmUp!: Promise<unknown>;
    const connect = async (getReport: any) => {
      warmUp = getReport();
      await connection.passed;
      return 'db';
    };
    const container = createContainer(
      {
        db: factory(connect, { deps: [lazy('report', { async: true })], lifetime: 'singleton' }),
        report: factory((db: string) => `report on ${db}`, {
          deps: ['db'],
          schema: { '~standard': { version: 1, vendor: 'test', validate } },
          lifetime: 'singleton',
        }),
      },
      { compile },
    );
    const db = container.resolveAsync('db');
    const joined = container.resolveAsync('report');
    validation.open();
    const cycle = { code: 'CYCLE', path: ['report', 'db'] };
    expect(await Promise.all([warmUp, joined].map(outcomeOf))).toMatchObject([cycle, cycle]);

    connection.open();
    expect(await db).toBe('db');
    expect(await container.resolveAsync('report')).toBe('report on db');
  });
});

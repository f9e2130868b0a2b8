// `start` and `dispose` are handed to libraries as callbacks, which call them with arguments of their own.
import { createContainer } from 'classwright';
import { describe, expect, test } from 'vitest';
import { rejected } from '../support/errors.js';
import { services } from '../support/services.js';

describe.each([
  ['container.start', 'start db', (container) => (argument) => container.start(argument)],
  ['container.dispose', 'close session', (container) => (argument) => container.dispose(argument)],
  ['scope.dispose', 'close session', (_, scope) => (argument) => scope.dispose(argument)],
])('%s', (_, effect, callbackOf) => {
  function setUp() {
    const { service, news } = services();
    const container = createContainer({
      db: service('db'),
      session: service('session', { lifetime: 'scoped' }),
    });
    const scope = container.createScope();
    scope.resolve('session');
    news();
    return { call: callbackOf(container, scope), news };
  }

  test.each([
    { signal: 'SIGTERM' },
    { signal: 'SIGINT', err: undefined, manual: false },
    { signal: 'SIGTERM', timeout: 10_000 },
    { code: 0, signal: null },
    { exitCode: 0, signal: 15 },
    { signal: { name: 'SIGTERM' } },
    { signals: ['SIGTERM'] },
    { single: true },
    { timeout: undefined },
    { signal: new AbortController().signal, timeout: 5000 },
    143,
  ])('does its work when given %o', async (argument) => {
    const { call, news } = setUp();
    await call(argument);
    expect(news()).toContain(effect);
  });

  test.each([
    ['a controller', { signal: new AbortController() }],
    ['a function', { signal: AbortSignal.timeout }],
    ['milliseconds', { signal: 100 }],
    ['a timeout', { timeout: '5s' }],
    ['a misspelt name', { Signal: new AbortController().signal }],
  ])('refuses %s for a deadline, and does nothing', async (_, argument) => {
    const { call, news } = setUp();
    expect((await rejected(call(argument))).code).toBe('INVALID_DEFINITION');
    expect(news()).toEqual([]);
  });
});

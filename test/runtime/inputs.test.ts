import { createContainer, factory, input, provide, ref } from 'classwright';
import { describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { Spy, throwing } from '../support/classes.js';
import { thrown } from '../support/errors.js';

const container = createContainer({ user: input(), tenant: input(), page: provide(Spy, { deps: ['user'] }) });

describe('an input', () => {
  test.each([[null], [undefined], [0], [false], [''], [new Promise(() => {})]])(
    'is given untouched (%#)',
    (user) => {
      const scope = container.createScope({ user });
      expect(scope.resolve('user')).toBe(user);
      expect(scope.createScope().resolve('page').args[0]).toBe(user);
    },
  );

  test('that is missing fails on first use, not before', () => {
    const scope = container.createScope({ tenant: 'acme' });
    expect(scope.resolve('tenant')).toBe('acme');
    expect(thrown(() => scope.resolve('page'))).toMatchObject({
      code: 'MISSING_INPUT',
      path: ['page', 'user'],
    });
  });

  test('that is unknown fails at createScope', () => {
    expect(thrown(() => container.createScope({ page: 1 }))).toMatchObject({
      code: 'UNKNOWN_KEY',
      path: ['page'],
    });
  });

  test.each([[null], ['ann'], [['ann']], [Promise.resolve({ user: 1 })], [new Map([['user', 1]])]])(
    'must come in an object (%#)',
    (inputs) => {
      expect(thrown(() => container.createScope(inputs)).code).toBe('INVALID_PARAMS');
    },
  );

  test('is read once, when the scope opens', () => {
    const inputs = { user: 'ann' };
    const scope = container.createScope(inputs);
    inputs.user = 'bob';
    expect(scope.resolve('user')).toBe('ann');
  });

  test('is inherited by a nested scope, which may add to it or shadow it', () => {
    const outer = container.createScope({ user: 'ann' });
    const added = outer.createScope({ tenant: 'acme' });
    const shadowed = added.createScope({ user: 'bob' });
    expect([outer, added, shadowed].map((scope) => scope.resolve('page').args[0])).toEqual([
      'ann',
      'ann',
      'bob',
    ]);
    expect(shadowed.resolve('tenant')).toBe('acme');
    expect(thrown(() => outer.resolve('tenant')).code).toBe('MISSING_INPUT');
  });

  test('is validated and transformed by its schema, once, at createScope', () => {
    const transform = vi.fn((text) => text.toUpperCase());
    const container = createContainer({
      user: input(z.object({ name: z.string().transform(transform) })),
      page: provide(Spy, { deps: ['user'], lifetime: 'scoped' }),
    });
    expect(
      container
        .createScope({ user: { name: 'ann' } })
        .createScope()
        .resolve('page').args,
    ).toEqual([{ name: 'ANN' }]);
    expect(transform).toHaveBeenCalledOnce();
    expect(thrown(() => container.createScope({ user: {} }))).toMatchObject({
      code: 'INVALID_PARAMS',
      path: ['user'],
      issues: [{ path: 'name' }],
    });
  });

  test("has its schema's own error wrapped", () => {
    const container = createContainer({ user: input(z.string().transform(throwing())) });
    expect(thrown(() => container.createScope({ user: 'ann' }))).toMatchObject({
      code: 'CONSTRUCTION_FAILED',
      path: ['user'],
    });
  });

  test('takes no params', () => {
    expect(thrown(() => container.createScope({ user: 1 }).resolve('user', { a: 1 })).code).toBe(
      'INVALID_PARAMS',
    );
  });

  test('is never disposed, whoever passes it on', async () => {
    const key = Symbol('socket');
    const close = vi.fn();
    const container = createContainer({
      [key]: input(),
      alias: ref(key, { lifetime: 'scoped' }),
      passed: factory(async (socket) => socket, { deps: [key], lifetime: 'scoped' }),
    });
    const scope = container.createScope({ [key]: { [Symbol.dispose]: close } });
    for (const either of [scope.createScope(), scope])
      await Promise.all(['alias', 'passed'].map((key) => either.resolveAsync(key)));
    await container.dispose();
    expect(close).not.toHaveBeenCalled();
  });
});

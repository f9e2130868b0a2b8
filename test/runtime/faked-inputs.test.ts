// `createScope` passes over an input that was replaced, so the code that opens scopes runs unchanged in a test.
import { createContainer, definePlugin, factory, input, provide, value } from 'classwright';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { Spy } from '../support/classes.js';
import { shown, thrown } from '../support/errors.js';

const registry = {
  user: input(z.string()),
  id: input(),
  db: value('real'),
  session: provide(Spy, { deps: ['user', 'id'], lifetime: 'scoped' }),
};
const fake = { user: value('tester'), db: value('fake') };
const replacing = (replaces) => ({ plugins: [definePlugin({ name: 'fakes', replaces })] });

describe.each([
  ['an override', () => createContainer(registry).override(fake)],
  ['a plugin', () => createContainer(registry, replacing(fake))],
  [
    'an override of a plugin',
    () => createContainer(registry, replacing({ user: value('x') })).override(fake),
  ],
  ['a factory', () => createContainer(registry).override({ ...fake, user: factory(() => 'tester') })],
  ["a parent's override", () => createContainer(registry).override(fake).extend({}).extend({})],
  ["a child's override", () => createContainer({}).extend(registry).override(fake)],
])('an input replaced by %s', (_, create) => {
  test('is the fake in every scope, beside the real inputs', () => {
    const outer = create().createScope({ user: 'ada', id: 1 });
    expect(outer.resolve('session').args).toEqual(['tester', 1]);
    expect(outer.createScope({ user: 'bob' }).resolve('session').args).toEqual(['tester', 1]);
    expect(outer.createScope({ user: 'bob', id: 2 }).resolve('session').args).toEqual(['tester', 2]);
  });

  test('is not validated', () => {
    expect(create().createScope({ user: undefined }).resolve('user')).toBe('tester');
  });

  test('leaves a key that never was an input refused, even a replaced one', () => {
    const refusal = (inputs) => shown(thrown(() => create().createScope(inputs)));
    expect(refusal({ db: 1 })).toBe('UNKNOWN_KEY: "db" is not an input. Declare it with input().');
    expect(refusal({ usr: 1 })).toBe('UNKNOWN_KEY: "usr" is not an input. Did you mean "user"?');
  });
});

test('the fake of a wrapped input is wrapped, and the original container keeps its input', () => {
  const plugins = [definePlugin({ name: 'loud', wrap: { user: (user) => user.toUpperCase() } })];
  const app = createContainer(registry, { plugins });
  const users = [app.override(fake), app].map((one) => one.createScope({ user: 'ada' }).resolve('user'));
  expect(users).toEqual(['TESTER', 'ADA']);
});

test('an input that replaces an input takes the value, by its own schema', () => {
  const app = createContainer(registry).override({ user: input(z.number()) });
  expect(app.createScope({ user: 1 }).resolve('user')).toBe(1);
  expect(thrown(() => app.createScope({ user: 'ada' })).code).toBe('INVALID_PARAMS');
});

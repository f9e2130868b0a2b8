import { createContainer, flyweight, nested, param, provide, select, value } from 'classwright';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { Spy } from '../support/classes.js';
import { problem, thrown } from '../support/errors.js';
import { unhandledDuring } from '../support/timing.js';

describe('nothing is silently ignored', () => {
  const schema = z.object({ name: z.string() });

  test.each([
    ['a selector without cases', select({})],
    ['a symbol for a case', select({ cases: { [Symbol('b')]: Spy } })],
    ['a generator for a class', function* () {}],
    ['param of a field that the schema strips', provide(Spy, { schema, deps: [param('nmae')] })],
    ['nested of a field that the schema strips', provide(Spy, { schema, deps: [nested('child', 'a')] })],
  ])('%s', (_, a) => {
    expect(problem({ a }).code).toBe('INVALID_DEFINITION');
  });

  test('a loose schema may pass on fields that it does not list', () => {
    const container = createContainer({ a: provide(Spy, { schema: schema.loose(), deps: [param('age')] }) });
    expect(container.resolve('a', { name: 'ann', age: 3 }).args).toEqual([3]);
  });

  test('named constructors under a symbol key', () => {
    expect(problem({ [Symbol('clock')]: provide(Date, { constructors: { now: {} } }) }).code).toBe(
      'INVALID_DEFINITION',
    );
  });

  test('a tag that is not a name', () => {
    expect(thrown(() => createContainer({}).resolveAll(undefined)).code).toBe('UNKNOWN_KEY');
  });

  test('a tag on an inline dep', () => {
    expect(problem({ a: provide(Spy, { deps: [value(1, { tags: ['t'] })] }) }).message).toMatchInlineSnapshot(
      `"argument 1 of "a" is written inline, where "tags" and "as" have no effect. Register it under a key."`,
    );
  });

  const later = () => Promise.reject(new Error('late'));
  test.each([
    ['by', select({ by: later, cases: { b: Spy } }), 'a'],
    ['key', provide(Spy, { lifetime: flyweight({ key: later }) }), 'a'],
    ['when', provide(Spy, { traits: [{ when: later, mixin: (Base) => Base }] }), 'a'],
    ['convert', provide(Spy, { constructors: { b: { convert: later } } }), 'a.b'],
  ])('a promise from "%s"', async (option, a, key) => {
    const unhandled = await unhandledDuring(() => {
      expect(thrown(() => createContainer({ a }).resolve(key, {}))).toMatchObject({
        code: 'INVALID_DEFINITION',
        message: expect.stringContaining(option),
      });
    });
    expect(unhandled).toEqual([]);
  });

  test.each(['init', 'dispose'])('a method for %s that the instance lacks', (option) => {
    const container = createContainer({ a: provide(Spy, { [option]: 'go' }) });
    for (const from of [container, container.createScope()]) {
      expect(thrown(() => from.resolve('a'))).toMatchObject({
        code: 'INVALID_DEFINITION',
        path: ['a'],
        message: `"a" has "go" for "${option}", but its instance has no method go().`,
      });
    }
  });
});

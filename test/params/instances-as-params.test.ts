// The selector's field is left out for a strict schema, whatever object the params are and whoever made the schema.
import { type } from 'arktype';
import { createContainer, flyweight, provide, ref, select } from 'classwright';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { z as z3 } from 'zod/v3';
import { Spy } from '../support/classes.js';
import { thrown } from '../support/errors.js';

class Fields {
  type = 'a';
  constructor(public n: unknown = 1) {}
}
class Private {
  type = 'a';
  #n = 1;
  get n() {
    return this.#n;
  }
  twice() {
    return this.#n * 2;
  }
}
class Inheriting extends Private {}

/** Reports only the first unknown key, at its own path, as valibot does. */
const handMade = (settle = (result) => result) => ({
  '~standard': {
    version: 1,
    vendor: 'test',
    validate(params) {
      const key = Object.keys(params).find((name) => name !== 'n');
      if (key) return settle({ issues: [{ message: 'Unknown', path: [{ key }] }] });
      const isNumber = typeof params.n === 'number';
      return settle(isNumber ? { value: { n: params.n } } : { issues: [{ message: 'No', path: ['n'] }] });
    },
  },
});
const arkStrict = type({ '+': 'reject', n: 'number' });
const [n, n3] = [z.number(), z3.number()];
const [strict, strict3] = [z.strictObject({ n }), z3.object({ n: n3 }).strict()];

const selector = (schema, options?) => select({ cases: { a: provide(Spy, { schema, ...options }) } });

describe.each([
  ['a strict zod object', strict],
  ['one that waits', strict.refine(async () => true)],
  ['a zod union', z.union([z.strictObject({ m: n }), strict])],
  ['a zod catchall', z.object({ n }).catchall(n)],
  ['a strict zod 3 object', strict3],
  ['a zod 3 union', z3.union([z3.string(), strict3.extend({ m: n3 }), strict3])],
  ['a zod 3 catchall', z3.object({ n: n3 }).catchall(n3)],
  ['a strict ArkType object', arkStrict.pipe(({ n }) => ({ n }))],
  ['an ArkType union', arkStrict.or({ '+': 'reject', m: 'string' }).pipe(({ n }) => ({ n }))],
  ['another Standard Schema', handMade()],
  ['another that waits', handMade(async (result) => result)],
])('%s', (_, schema) => {
  test('takes every kind of object, cold and hot, and leaves each as it was', async () => {
    const container = createContainer({ it: selector(schema) });
    const plain = { type: 'a', n: 1 };
    const objects = [plain, new Fields(), new Private(), new Inheriting(), Object.create(plain)];
    for (const params of [...objects, Object.freeze(new Fields())]) {
      const before = Object.getOwnPropertyDescriptors(params);
      for (let round = 0; round < 2; round++)
        expect((await container.resolveAsync('it', params)).args).toEqual([{ n: 1 }]);
      expect(Object.getOwnPropertyDescriptors(params)).toEqual(before);
    }
  });

  test('takes an instance through two selectors, as a flyweight, and bound to a singleton', async () => {
    const container = createContainer({
      inner: selector(schema),
      outer: select({ by: 'sub', cases: { b: ref('inner') } }),
      shared: selector(schema, { lifetime: flyweight() }),
      single: selector(schema, { lifetime: 'singleton' }),
      bound: ref('single', { params: new Private() }),
    });
    const both = Object.assign(new Private(), { sub: 'b' });
    expect((await container.resolveAsync('outer', both)).args).toEqual([{ n: 1 }]);
    expect((await container.resolveAsync('bound')).args).toEqual([{ n: 1 }]);
    const first = await container.resolveAsync('shared', new Fields());
    expect(await container.resolveAsync('shared', new Private())).toBe(first);
  });

  test('still refuses a bad field and an unknown one', async () => {
    const container = createContainer({ it: selector(schema) });
    for (const params of [new Fields('one'), Object.assign(new Fields(), { extra: 'x' })])
      await expect(container.resolveAsync('it', params)).rejects.toMatchObject({ code: 'INVALID_PARAMS' });
  });
});

test.each([strict, strict3, arkStrict, handMade()])('only the bad field is an issue (%#)', (schema) => {
  const issues = createContainer({ it: selector(schema) }).validate('it', new Fields('one'));
  expect(issues.map(({ path }) => path)).toEqual(['n']);
});

test("a schema that returns its input gives the class the caller's own instance", () => {
  const container = createContainer({ it: selector(arkStrict, { lifetime: flyweight() }) });
  const params = new Private();
  expect(container.resolve('it', params).args[0]).toBe(params);
  expect(container.resolve('it', params)).toBe(container.resolve('it', params));
});

test("a transform may call the instance's methods, which reach its private fields", () => {
  const container = createContainer({ it: selector(arkStrict.pipe((params) => params.twice())) });
  expect(container.resolve('it', new Private()).args).toEqual([2]);
});

test.each([
  ['zod', z.strictObject({ type: z.literal('b').optional() })],
  ['zod 3', z3.object({ type: z3.literal('b').optional() }).strict()],
  ['ArkType', type({ '+': 'reject', 'type?': "'b'" })],
])('a field that a %s schema declares as optional is not dropped for having a wrong value', (_, schema) => {
  const container = createContainer({ it: selector(schema) });
  expect(container.validate('it', { type: 'a' }).map(({ path }) => path)).toEqual(['type']);
});

test('a list is no object, even with the field on it', () => {
  const container = createContainer({ it: selector(z.strictObject({})) });
  expect(container.validate('it', Object.assign([], { type: 'a' }))).toHaveLength(1);
});

describe.each(['singleton', 'scoped'])('a %s case', (lifetime) => {
  const open = () => createContainer({ it: selector(z.strictObject({}), { lifetime }) }).createScope();

  test('is chosen by an instance that holds only the field', () => {
    class Choice {
      type = 'a';
      describe() {}
    }
    const scope = open();
    for (let round = 0; round < 2; round++)
      expect(scope.resolve('it', new Choice())).toBe(scope.resolve('it', 'a'));
  });

  test('refuses an instance that holds more, even behind a getter', () => {
    for (const params of [new Fields(), new Private()])
      expect(thrown(() => open().resolve('it', params)).message).toContain('takes bound params only');
  });
});

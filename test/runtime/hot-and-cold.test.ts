// Steps that generated code spells out, each against what a container that never compiles does.
import {
  createContainer,
  definePlugin,
  factory,
  flyweight,
  input,
  lazy,
  nested,
  provide,
  ref,
  select,
} from 'classwright';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { Spy, throwing } from '../support/classes.js';
import { tick } from '../support/timing.js';

/** What resolving each of the params gives and logs, from the container and from a scope. */
async function story(app, paramsList, options, rounds) {
  const log = [];
  const { plugins, ...registry } = app(log);
  const container = createContainer(registry, { plugins, ...options });
  for (let round = 0; round < rounds; round++) {
    log.length = 0;
    for (const from of [container, container.createScope()]) {
      for (const params of paramsList) {
        const outcome = await from
          .resolveAsync('it', params)
          .catch(({ code, path, message }) => [code, path, message]);
        log.push(JSON.stringify(outcome));
      }
      if (from !== container) await from.dispose();
    }
  }
  return log;
}

const Id = z.object({ id: z.number().optional() });
const tracing = (wrap) => [definePlugin({ name: 'tracing', wrap: { it: wrap } })];
const shapes = (more?) =>
  select({
    cases: { 1: provide(Spy, { schema: Id }), true: Spy, ...more },
    fallback: factory(() => 'other'),
  });

describe.each([
  [
    'an instance that gains its disposer after its construction',
    (log) => ({
      part: Spy,
      it: factory((part, fails) => ((part[Symbol.dispose] = () => log.push('late')), fails && throwing()()), {
        deps: ['part'],
      }),
    }),
    [undefined, true],
  ],
  [
    'a tree of classes whose last part fails',
    (log) => {
      class Gains {
        constructor(part) {
          part[Symbol.dispose] = () => log.push('late');
        }
      }
      class Odd {
        get [Symbol.dispose]() {
          return throwing()();
        }
      }
      return { it: provide(Spy, { deps: [provide(Gains, { deps: [provide(Spy)] }), provide(Odd)] }) };
    },
    [undefined],
  ],
  [
    'a compiled zod schema with a default',
    (log) => ({
      it: provide(Spy, {
        schema: z.compile(Id.extend({ at: z.number().default(() => log.push('default')) })),
      }),
    }),
    [{ id: 1 }, { id: 'x' }],
  ],
  [
    'names of cases that are not text',
    () => ({ it: shapes() }),
    [1, '1', 1n, true, { type: 1, id: 'x' }, 'z', null, { type: {} }],
  ],
  [
    'a function that chooses, under a ref',
    (log) => ({
      any: select({ by: ({ id }) => (log.push('by'), id), cases: { 1: Spy } }),
      it: ref('any', { params: { id: 1 } }),
    }),
    [undefined, { id: 2 }],
  ],
  [
    "a wrap's deps, over a schema that waits",
    (log) => ({
      it: provide(Spy, { schema: Id.refine(async ({ id }) => (await tick(), log.push('checked'), id)) }),
      plugins: tracing(factory((...args) => args, { deps: [factory(() => log.push('dep'))] })),
    }),
    [{ id: 1 }, { id: 0 }],
  ],
  [
    'a converting constructor of a flyweight',
    (log) => ({
      box: provide(Spy, {
        schema: Id,
        lifetime: flyweight(),
        constructors: {
          of: { schema: z.unknown(), convert: (id) => (log.push('convert'), id ? { id } : throwing()()) },
        },
      }),
      it: ref('box.of'),
    }),
    [1, 'x', 0],
  ],
  [
    'a nested tree with issues, a flyweight and a schema that waits',
    () => ({
      it: shapes({
        group: provide(Spy, { deps: [nested('parts', 'it')] }),
        shared: provide(Spy, { schema: Id, lifetime: flyweight() }),
        slow: provide(Spy, { schema: Id.refine(async ({ id }) => id) }),
      }),
    }),
    [
      [1, 'shared', 'z'],
      [{ type: 1, id: 'x' }, 'slow'],
      [
        { type: 'slow', id: 1 },
        { type: 'group', parts: true },
      ],
    ].map((parts) => ({ type: 'group', parts })),
  ],
  [
    'a scoped instance that calls its lazy while it is built',
    (log) => ({
      part: provide(Spy, { dispose: () => log.push('part') }),
      holder: factory((part) => [part()], {
        deps: [lazy('part')],
        lifetime: 'scoped',
        dispose: () => log.push('holder'),
      }),
      it: provide(Spy, { deps: ['holder'] }),
    }),
    [undefined],
  ],
])('%s', (_, app, paramsList) => {
  test.each([
    ['on this engine', {}, 2],
    ['once it is hot', { compile: undefined }, 60],
    ['once it is hot, without code generation', { compile: false }, 60],
  ])('behaves %s as it does cold', async (_, options, rounds) => {
    const cold = await story(app, paramsList, { compile: false }, 1);
    expect(await story(app, paramsList, options, rounds)).toEqual(cold);
  });
});

test('a source is read again, though it gave nothing when its flyweight was first built', () => {
  const container = createContainer({
    tenant: input(),
    pool: factory((tenant) => ({ tenant }), { paramsFrom: 'tenant', lifetime: flyweight() }),
    orders: factory((pool) => pool, { deps: ['pool'] }),
  });
  const tenantOf = (key, tenant) => container.createScope({ tenant }).resolve(key).tenant;
  expect([tenantOf('pool', undefined), tenantOf('orders', 'acme')]).toEqual([undefined, 'acme']);
});

// However params are bound and chosen on the way to a class, its JSON Schema accepts what `resolve` takes.
import { Ajv } from 'ajv';
import { ContainerError, createContainer, nested, provide, ref, select, value } from 'classwright';
import { toJsonSchema } from 'classwright/config';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { settings, timeout } from '../model/support/settings.js';

class Thing {}

const thing = (schema: any, options: any = {}) => provide(Thing, { schema, ...options });
const fly = thing(z.object({ speed: z.number() }));
const walk = thing(z.strictObject({ pace: z.number() }));

const ajv = new Ajv({ strictTypes: true, allowUnionTypes: true, code: { optimize: false } });
const validatorFor = (container: any) =>
  ajv.compile(JSON.parse(JSON.stringify(toJsonSchema(container, 'it'))));

function takes(container: any, params: unknown) {
  try {
    container.resolve('it', params);
    return true;
  } catch (error) {
    if (error instanceof ContainerError) return false;
    throw error;
  }
}

test.each<[string, any, unknown[], unknown[]]>([
  [
    "a case's name that is bound under a ref's fields",
    {
      it: ref('flyer', { params: { speed: 9 } }),
      flyer: ref('move', { params: 'fly' }),
      move: select({ cases: { fly, walk } }),
    },
    [{}, { speed: 1 }, 'fly'],
    [{ speed: 'fast' }, 'walk'],
  ],
  [
    "a case's name that is bound over a ref's fields",
    {
      it: ref('fast', { params: 'fly' }),
      fast: ref('move', { params: { speed: 9 } }),
      move: select({ cases: { fly, walk } }),
    },
    [{}, { speed: 1 }, 'fly'],
    [{ speed: 'fast' }, 'walk'],
  ],
  [
    'any value for the name that a fallback takes',
    { it: select({ cases: { walk }, fallback: fly }) },
    [null, {}, []].map((type) => ({ type, speed: 1 })),
    [{ type: 'walk', speed: 1 }, { type: null }],
  ],
  [
    'null for the case of that name',
    { it: select({ cases: { null: fly } }) },
    [null, 'null'].map((type) => ({ type, speed: 1 })),
    [{ type: null }],
  ],
  [
    'any params that a function reads to choose a singleton',
    { it: select({ by: (name: any) => name, cases: { one: provide(Thing, { lifetime: 'singleton' }) } }) },
    ['one'],
    [],
  ],
  [
    'a list for the default case',
    { it: select({ cases: { fly, list: thing(z.array(z.number())) }, default: 'list' }) },
    [[1, 2]],
    [['a'], { type: 'list' }],
  ],
  [
    'null in a nested field that a selector reads',
    {
      it: thing(z.object({ one: z.unknown(), many: z.unknown() }).partial(), {
        deps: [nested('one', 'move'), nested('many', 'move', { keyed: true })],
      }),
      move: select({ cases: { fly } }),
    },
    [{ one: null }, { many: null }, { many: { a: null } }],
    [{ one: [null] }, { many: { a: {} } }],
  ],
])('the schema and resolve agree on %s', (_, registry, good, bad) => {
  const container = createContainer(registry);
  const accepts = validatorFor(container);
  const verdicts = (params: unknown) => [params, accepts(params), takes(container, params)];
  expect(good.map(verdicts)).toEqual(good.map((params) => [params, true, true]));
  expect(bad.map(verdicts)).toEqual(bad.map((params) => [params, false, false]));
});

const LEAVES = {
  fly,
  walk,
  both: thing(z.object({ speed: z.number(), pace: z.number().default(1) }), { params: { speed: 2 } }),
  declares: thing(z.strictObject({ type: z.literal('a'), speed: z.number().optional() })),
  either: thing(z.union([z.strictObject({ speed: z.number() }), z.strictObject({ pace: z.number() })])),
  list: thing(z.array(z.number())),
  plain: provide(Thing),
  singleton: provide(Thing, { lifetime: 'singleton' }),
  value: value(1),
};

const caseName = fc.constantFrom('a', 'b', 3);
const anyName = fc.oneof({ arbitrary: caseName, weight: 4 }, fc.constantFrom('3', 'other', null));
const fields = { type: anyName, mode: anyName, speed: fc.constant(1), pace: fc.constant(1) };
const mapping = fc
  .subarray(Object.keys(fields), { maxLength: 3 })
  .chain((names) =>
    fc.record(Object.fromEntries(names.map((name) => [name, fields[name]])), { noNullPrototype: true }),
  );
const bound = fc.record(
  {
    params: fc.oneof(caseName, mapping),
    paramsFrom: fc.constantFrom(undefined, undefined, { pace: 'one' }, 'whole'),
  },
  { requiredKeys: [] },
);
const given = fc.oneof({ arbitrary: mapping, weight: 6 }, anyName, fc.constantFrom([1], { speed: 'fast' }));

/** A definition as plain data, which may point at the entry `next`. */
function draft(next: string, depth: number): fc.Arbitrary<any> {
  const leaf = fc.constantFrom(...Object.keys(LEAVES));
  const alias = fc.record({ ref: fc.constant(next), bound });
  if (!depth) return fc.oneof(leaf, alias);
  const inner = fc.oneof(leaf, draft(next, depth - 1));
  const options = {
    by: fc.constantFrom('type', 'type', 'mode', (params: any) => params?.mode ?? params),
    cases: fc.record({ a: inner, b: inner, 3: inner }),
    default: caseName,
    fallback: inner,
    bound,
  };
  return fc.oneof(alias, fc.record(options, { requiredKeys: ['by', 'cases'] }));
}

function definitionOf(drawn: any): any {
  if (typeof drawn === 'string') return LEAVES[drawn];
  const { ref: key, bound, cases, fallback, ...options } = drawn;
  if (key) return ref(key, { ...bound });
  return select({
    ...options,
    ...bound,
    cases: Object.fromEntries(Object.entries(cases).map(([name, one]) => [name, definitionOf(one)])),
    ...(fallback && { fallback: definitionOf(fallback) }),
  });
}

test(
  'the schema never rejects what resolve takes, for random refs, selectors and params',
  { timeout },
  () => {
    const drafts = fc.record({
      it: draft('second', 1),
      second: draft('third', 1),
      third: draft('last', 2),
      last: fc.constantFrom(...Object.keys(LEAVES)),
    });
    const seen = { taken: 0, rejected: 0 };
    const property = fc.property(drafts, fc.array(given, { minLength: 30, maxLength: 30 }), (drawn, all) => {
      const entries = Object.entries(drawn).map(([key, one]) => [key, definitionOf(one)]);
      const registry = {
        ...Object.fromEntries(entries),
        one: value(1),
        whole: value({ type: 'b', speed: 1 }),
      };
      let container;
      try {
        container = createContainer(registry, { compile: false });
      } catch (error) {
        // Some draws bind a singleton in two ways, or bind params that a value refuses.
        return fc.pre(!(error instanceof ContainerError));
      }
      const accepts = validatorFor(container);
      const taken = all.filter((params) => takes(container, params));
      expect(taken.filter((params) => !accepts(params))).toEqual([]);
      seen.taken += taken.length;
      seen.rejected += all.filter((params) => !accepts(params)).length;
    });
    const options = settings(100);
    fc.assert(property, options);
    // A schema that accepted everything would pass, and so would a container that took nothing.
    expect(Math.min(seen.taken, seen.rejected)).toBeGreaterThan(options.numRuns);
  },
);

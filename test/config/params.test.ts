import { provide } from 'classwright';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { project, services, yaml } from './project.js';

const STORE = 'store: { select: { cases: { disk: ./app.js#Disk, cloud: ./app.js#Cloud } } }';

test('partial params are checked as far as they go', async () => {
  const container = await services('a: { class: ./app.js#Cloud, params: { retries: 1 } }').load();
  expect(container.resolve('a', { bucket: 'b' }).args).toEqual([{ bucket: 'b', retries: 1 }]);
  expect(await services('a: { class: ./app.js#Cloud, params: { retries: many } }').problems()).toEqual([
    expect.stringMatching(/^services.yaml:2:50 INVALID_PARAMS .*retries: .*expected number/),
  ]);
});

test("a ref's params must be whole, but an alias needs none", async () => {
  expect((await services(STORE, 'a: { ref: store }').load()).has('a')).toBe(true);
  expect(await services(STORE, 'a: { ref: store, params: { type: cloud } }').problems()).toEqual([
    expect.stringMatching(/^services.yaml:3:20 INVALID_PARAMS .*bucket/),
  ]);
});

test('a wrong param is one problem, however many entries need it', async () => {
  const app = services(
    'a: { class: ./app.js#Disk, params: { root: 1 } }',
    'b: { ref: a, params: {} }',
    'c: { class: ./app.js#Thing, deps: [a, b] }',
  );
  expect(await app.problems()).toHaveLength(1);
});

test.each([
  ['{ prot: 1 }', /"prot"\. Did you mean "port"/],
  ['{ pool: { size: 1, sise: 2 } }', /"pool.sise"\. Did you mean "size"/],
  ['{ hosts: [{ name: a, wieght: 1 }] }', /"hosts\[0\].wieght"\. Did you mean "weight"/],
  ['{ __proto__: 1 }', /"__proto__"\. It takes "port", /],
])('a key that the schema lacks is refused: %s', async (params, message) => {
  const app = services(`a: { class: ./app.js#Thing, schema: ./app.js#Settings, params: ${params} }`);
  expect(await app.problems()).toEqual([expect.stringMatching(message)]);
});

test("the chosen case's schema judges the keys, and any case's while none is chosen", async () => {
  expect(
    await services(STORE, 'a: { ref: store, params: { type: disk, root: r, bucket: b } }').problems(),
  ).toEqual([expect.stringMatching(/unknown param, "bucket"/)]);
  expect(await services(STORE.replace(/ }$/, ', params: { bucket: b, rot: r } }')).problems()).toEqual([
    expect.stringMatching(/unknown param, "rot"\. Did you mean "root"/),
  ]);
});

test.each([
  ['z.looseObject({ a: z.number() })', true],
  ['z.record(z.string(), z.number())', true],
  ['z.object({ a: z.number() }).and(z.object({ b: z.number() }))', true],
  ['z.preprocess(({ b }) => ({ c: b }), z.object({ c: z.number() }))', true],
  ['z.object({ a: z.number() }).transform((x) => x).optional()', false],
  [
    'z.discriminatedUnion("a", [z.object({ a: z.literal(1) }), z.object({ a: z.literal(2), b: z.number() })])',
    false,
  ],
])('%s knows "b": %s', async (schema, known) => {
  const app = project({
    'schema.js': `import { z } from 'zod'; export default ${schema};`,
    'services.yaml': yaml('a: { class: ./app.js#Thing, schema: ./schema.js, params: { a: 1, b: 2 } }'),
  });
  if (known) expect((await app.load()).resolve('a').args).toHaveLength(1);
  else expect(await app.problems()).toEqual([expect.stringMatching(/unknown param, "b"/)]);
});

test('params for an entry from code are checked too, by an async schema as well', async () => {
  const schema = z.object({ size: z.number().refine(async (size) => size > 1, 'Too few') });
  const registry = { pool: provide(class {}, { schema }) };
  const app = services('a: { ref: pool, params: { size: "${N}" } }');
  expect(await app.problems('services.yaml', { registry, env: { N: '1' } })).toEqual([
    expect.stringMatching(/size: Too few/),
  ]);
});

test("a nested field is read without the nested entry's own params, so that such files keep loading", async () => {
  const container = await services(
    'store: { select: { cases: { disk: ./app.js#Disk, cloud: ./app.js#Cloud }, default: disk } }',
    'cloudy: { ref: store, params: { type: cloud, bucket: b } }',
    'a: { class: ./app.js#Thing, deps: [{ nested: store, key: cloudy }], params: { store: { root: r } } }',
  ).load();
  expect(container.resolve('a').args[0].args).toEqual([{ bucket: 'b', retries: 3 }]);
});

test('a case is left open if a source may name it on any way there', async () => {
  const container = await services(
    'store: { select: { cases: { disk: ./app.js#Disk, cloud: ./app.js#Cloud }, default: disk } }',
    'a:',
    '  params: { bucket: b }',
    '  select: { cases: { plain: { ref: store }, sourced: { ref: store, paramsFrom: { type: { value: cloud } } } }, by: way }',
  ).load();
  expect(container.resolve('a', 'sourced').args).toEqual([{ bucket: 'b', retries: 3 }]);
});

test("the default case's refinement doesn't fail a load, since a caller may name another case", async () => {
  const app = project({
    'schema.js': `import { z } from 'zod';
      export default z.object({ type: z.literal('disk'), size: z.number() }).refine(({ size }) => size < 100, { path: ['size'] });`,
    'services.yaml': yaml(
      'store:',
      '  params: { size: 500 }',
      '  select: { default: disk, cases: { disk: { class: ./app.js#Thing, schema: ./schema.js }, cloud: ./app.js#Other } }',
    ),
  });
  expect((await app.load()).resolve('store', 'cloud').args).toEqual([{ size: 500, type: 'cloud' }]);
});

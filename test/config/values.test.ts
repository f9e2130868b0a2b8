// A `value` with a `schema`.
import { loadContainer } from 'classwright/config';
import { expect, test } from 'vitest';
import { project, services, thrownBy, yaml } from './project.js';

const settings = (data: string, ...more: string[]) =>
  services(`config: { value: ${data}, schema: ./app.js#Settings, tags: [settings] }`, ...more);
const withSchema = (schema: string, entry: string) =>
  project({
    'schema.js': `import { z } from 'zod'; export default ${schema};`,
    'services.yaml': yaml(entry),
  });

test('has its variables converted, and is a value like any other', async () => {
  const app = settings(
    '{ port: "${PORT}", debug: "${DEBUG:-}", code: "${PORT}" }',
    'server: { class: ./app.js#Thing, deps: [{ field: port, key: config }] }',
  );
  const container = await app.load('services.yaml', { env: { PORT: '080' } });
  expect(container.resolve('config')).toStrictEqual({ port: 80, code: '080' });
  expect(container.resolveAll('settings')[0]).toBe(container.resolve('config'));
  expect(container.resolve('server').args).toEqual([80]);
  expect(container.describe().nodes[0]).toMatchObject({ kind: 'value', location: { line: 2 } });
});

test.each([
  ['z.object({ n: z.number().default(3) })', '{}', { n: 3 }],
  ['z.number().transform((n) => n * 2)', '"${N}"', 8],
  ['z.array(z.number())', '["${N}", 1]', [4, 1]],
  ['z.number().nullable()', 'null', null],
])('is what %s makes of %s', async (schema, data, expected) => {
  const app = withSchema(schema, `a: { value: ${data}, schema: ./schema.js }`);
  expect((await app.load('services.yaml', { env: { N: '4' } })).resolve('a')).toEqual(expected);
});

test('is ready after the load, though its schema is async', async () => {
  const app = withSchema('z.number().refine(async () => true)', 'a: { value: "${N}", schema: ./schema.js }');
  expect((await loadContainer(app.path('services.yaml'), { env: { N: '4' } })).resolve('a')).toBe(4);
});

test('is refused at load, with each place, and no variable shown', async () => {
  const app = settings('{ port: "${PORT}", prot: 1, pool: {} }');
  const problems = await app.problems('services.yaml', { env: { PORT: 'hunter2' } });
  expect(problems).toEqual([
    expect.stringMatching(/^services.yaml:2:28 INVALID_PARAMS .*port: /),
    expect.stringMatching(/^services.yaml:2:39 INVALID_PARAMS .*"prot". Did you mean "port"\?/),
    expect.stringMatching(/^services.yaml:2:48 INVALID_PARAMS .*pool.size: /),
  ]);
  expect(problems.join()).not.toContain('hunter2');
});

test.each(['z.object({ n: z.number() })', 'z.object({ n: z.number() }).refine(async () => true)'])(
  'must be whole for %s',
  async (schema) => {
    expect(await withSchema(schema, 'a: { value: {}, schema: ./schema.js }').problems()).toEqual([
      expect.stringMatching(/INVALID_PARAMS .*n: /),
    ]);
  },
);

test('gives one problem for a variable that is unset', async () => {
  expect(await settings('{ port: "${PORT}" }').problems()).toEqual([
    expect.stringContaining('"PORT" is not set'),
  ]);
});

test("keeps its schema under an overlay's data", async () => {
  const app = settings('{ port: 1, code: a }');
  app.write('over.yaml', yaml('config: { value: { port: "${PORT:-2}" } }'));
  expect((await app.load(['services.yaml', 'over.yaml'])).resolve('config')).toStrictEqual({ port: 2 });
});

test('works inline', async () => {
  const app = services(
    'a: { class: ./app.js#Thing, deps: [{ value: { port: "${P:-80}" }, schema: ./app.js#Settings }] }',
  );
  expect((await app.load()).resolve('a').args).toEqual([{ port: 80 }]);
});

test('as a case, needs its variables only once it is chosen', async () => {
  const app = services(
    'a: { select: { cases: { x: { value: { port: "${P}" }, schema: ./app.js#Settings }, y: { value: 1 } } } }',
  );
  const container = await app.load();
  expect(container.resolve('a', 'y')).toBe(1);
  expect(thrownBy(() => container.resolve('a', 'x')).message).toContain('"P" is not set');
  expect((await app.load('services.yaml', { env: { P: '80' } })).resolve('a', 'x')).toEqual({ port: 80 });
});

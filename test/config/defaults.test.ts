// What follows `:-` in a variable.
import { describe, expect, test } from 'vitest';
import { project, services, thrownBy, yaml } from './project.js';

const textOf = async (text: string, env = {}) =>
  (await services(`a: { value: ${JSON.stringify(text)} }`).load('services.yaml', { env })).resolve('a');

describe('braces in a default', () => {
  test.each([
    ['${ROUTE:-/users/{id}/posts}', { ROUTE: '/x' }, '/x'],
    ['${ROUTE:-/users/{id}/posts}', {}, '/users/{id}/posts'],
    ['${A:-{"a":{"b":1}}}!', {}, '{"a":{"b":1}}!'],
    ['{${A:-x}}', {}, '{x}'],
    ['${A:-$${x}}', {}, '${x}'],
  ])('balance in %s with %j', async (text, env, expected) => expect(await textOf(text, env)).toBe(expected));

  test.each([
    ['${A:-{}', {}, '{'],
    ['${A:-{} and ${B}', { B: 'b' }, '{ and b'],
    ['${A:-{{}x}', { A: 'a' }, 'ax}'],
  ])("end at the first where they can't, in %s", async (text, env, expected) =>
    expect(await textOf(text, env)).toBe(expected),
  );
});

describe('a default that is a variable', () => {
  test.each([
    [{ NEW: 'n', OLD: 'o' }, 'n'],
    [{ NEW: 'n' }, 'n'],
    [{ NEW: '', OLD: 'o' }, 'o'],
    [{ OLD: '' }, ''],
  ])('with %j', async (env, expected) => expect(await textOf('${NEW:-${OLD}}', env)).toBe(expected));

  test('may have text around it, and a default of its own', async () => {
    expect(await textOf('${URL:-http://${HOST:-localhost}:${PORT}}/', { PORT: '80' })).toBe(
      'http://localhost:80/',
    );
  });

  const app = services(
    'a: { class: ./app.js#Thing, schema: ./app.js#Settings, params: { port: "${NEW:-${OLD}}" } }',
  );

  test('is converted', async () => {
    const container = await app.load('services.yaml', { env: { OLD: '80' } });
    expect(container.resolve('a').args).toEqual([{ port: 80 }]);
  });

  test('names both where neither is set', async () => {
    expect(await app.problems()).toEqual([
      expect.stringContaining(
        'services.yaml:2:74 INVALID_CONFIG the variable "OLD" is not set, nor is "NEW".',
      ),
    ]);
  });

  test('is hidden in messages', async () => {
    const failing = services('a: { class: ./app.js#Failing, params: { url: "${NEW:-${OLD}}" } }');
    const container = await failing.load('services.yaml', { env: { OLD: 'postgres://secret' } });
    expect(thrownBy(() => container.resolve('a')).message).toContain('cannot reach ${OLD}');
  });

  test.each([
    ['${A:-${}}', 'starts no variable'],
    ['${A:-${B}', 'starts no variable'],
    [`${'${A:-'.repeat(11)}${'}'.repeat(11)}`, 'more than 10 deep'],
  ])('%s is refused, though the variable is set', async (text, cause) => {
    expect(
      await services(`a: { value: "${text}" }`).problems('services.yaml', { env: { A: 'a', B: 'b' } }),
    ).toEqual([expect.stringContaining(cause)]);
  });
});

describe('an empty default', () => {
  const withSchema = (schema: string, params = '{ port: "${PORT:-}" }') =>
    project({
      'schema.js': `import { z } from 'zod'; export default ${schema};`,
      'services.yaml': yaml(
        `a: { class: ./app.js#Thing, schema: ./schema.js, params: ${params}, lifetime: singleton }`,
      ),
    });
  const paramsOf = async (app, env = {}, names = ['services.yaml']) =>
    (await (await app.load(names, { env })).resolveAsync('a')).args[0];

  test.each([
    ['z.number().optional()', {}],
    ['z.number().default(80)', { port: 80 }],
    ['z.enum(["a"]).default("a")', { port: 'a' }],
    ['z.url().optional()', {}],
    ['z.string().optional()', { port: '' }],
    ['z.coerce.number().optional()', { port: 0 }],
  ])('leaves the field out only where the empty text is refused: %s', async (field, expected) => {
    const app = withSchema(`z.object({ port: ${field} })`);
    expect(await paramsOf(app)).toStrictEqual(expected);
    expect(await paramsOf(app, { PORT: '' })).toStrictEqual(expected);
  });

  test('leaves a variable that is set alone', async () => {
    const app = withSchema('z.object({ port: z.number().optional() })');
    expect(await paramsOf(app, { PORT: '81' })).toEqual({ port: 81 });
    expect(await app.problems('services.yaml', { env: { PORT: 'x' } })).toHaveLength(1);
  });

  test.each([
    [
      'deep in the params',
      'z.object({ list: z.array(z.object({ n: z.number().default(1) })) })',
      '{ list: [{ n: "${N:-}" }] }',
      { list: [{ n: 1 }] },
    ],
    [
      'in a union',
      'z.union([z.object({ n: z.number().default(1), m: z.number().optional() }), z.object({ s: z.url() })])',
      '{ n: "${N:-}", m: "${M:-}" }',
      { n: 1 },
    ],
    [
      'behind another default',
      'z.object({ n: z.number().default(1) })',
      '{ n: "${NEW:-${OLD:-}}" }',
      { n: 1 },
    ],
    [
      "with another library's schema",
      '{ "~standard": { validate: (v) => v.n === "" ? { issues: [{ message: "no", path: ["n"] }] } : { value: v } } }',
      '{ n: "${N:-}", m: "${M:-}" }',
      { m: '' },
    ],
  ])('works %s', async (_, schema, params, expected) =>
    expect(await paramsOf(withSchema(schema, params))).toStrictEqual(expected),
  );

  test('is missing where the field is required, at its own place', async () => {
    expect(await withSchema('z.object({ port: z.number() })').problems()).toEqual([
      expect.stringMatching(/^services.yaml:2:68 INVALID_PARAMS .*port: .*received undefined/),
    ]);
  });

  test("lets an earlier file's value stand", async () => {
    const app = withSchema('z.object({ port: z.number() })', '{ port: 80 }');
    app.write('over.yaml', yaml('a: { params: { port: "${PORT:-}" } }'));
    expect(await paramsOf(app, {}, ['services.yaml', 'over.yaml'])).toEqual({ port: 80 });
    expect(await paramsOf(app, { PORT: '81' }, ['services.yaml', 'over.yaml'])).toEqual({ port: 81 });
  });

  const selector = 'default: cloud, cases: { disk: ./app.js#Disk, cloud: ./app.js#Cloud }';

  test("lets a selector's default choose", async () => {
    const app = services(
      `a: { select: { ${selector} }, params: { type: "\${T:-}", bucket: b, retries: "\${R:-}" } }`,
    );
    expect(await paramsOf(app)).toEqual({ bucket: 'b', retries: 3 });
  });

  test('works where the caller chooses the case', async () => {
    const app = services(
      'a: { select: { cases: { disk: ./app.js#Disk, cloud: ./app.js#Cloud } }, params: { retries: "${R:-}" } }',
    );
    expect((await app.load()).resolve('a', { type: 'cloud', bucket: 'b' }).args).toEqual([
      { bucket: 'b', retries: 3 },
    ]);
  });

  test('works in nested params', async () => {
    const app = services(
      'cloud: ./app.js#Cloud',
      'a: { class: ./app.js#Thing, deps: [{ nested: all, key: cloud }], params: { all: [{ bucket: b, retries: "${R:-}" }] } }',
    );
    expect((await paramsOf(app))[0].args).toEqual([{ bucket: 'b', retries: 3 }]);
  });
});

describe('a message names the likely cause', () => {
  test('of a template that was meant as text', async () => {
    expect(await services('a: { value: "Hello ${name}" }').problems()).toEqual([
      expect.stringContaining('For the text itself, write $${name}'),
    ]);
  });

  const chosenByVariable = ['a: { select: { by: "${PAYMENTS}", cases: { stripe: ./app.js#Thing } } }'];

  test('of a "by" that was meant to choose the case', async () => {
    const env = { PAYMENTS: 'stripe' };
    const hint = '"by" names a field. To choose a case, name it in "params".';
    const needed = services(...chosenByVariable, 'b: { class: ./app.js#Thing, deps: [a] }');
    expect(await needed.problems('services.yaml', { env })).toEqual([expect.stringContaining(hint)]);
    const container = await services(...chosenByVariable).load('services.yaml', { env });
    const { message } = thrownBy(() => container.resolve('a'));
    expect(message).toContain('needs the field "${PAYMENTS}"');
    expect(message).toContain(hint);
  });
});

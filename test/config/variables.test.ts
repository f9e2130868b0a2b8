import { value } from 'classwright';
import { describe, expect, test } from 'vitest';
import { project, services, thrownBy, yaml } from './project.js';

const settings = (params: string) =>
  services(`a: { class: ./app.js#Thing, schema: ./app.js#Settings, params: ${params}, lifetime: singleton }`);
const paramsOf = async (app: ReturnType<typeof project>, env: Record<string, string>, key = 'a') =>
  (await app.load('services.yaml', { env })).resolve(key).args.at(-1);

describe('a variable alone becomes what the schema asks for', () => {
  const app = settings('{ debug: "${DEBUG:-true}", port: "${PORT:-80}", code: "${CODE:-x}" }');

  test.each([
    [{ DEBUG: 'false' }, { debug: false }],
    [{ DEBUG: 'FALSE' }, { debug: false }],
    [{ DEBUG: '0' }, { debug: false }],
    [{}, { debug: true, port: 80 }],
    [{ PORT: '' }, { port: 80 }],
    [
      { PORT: '007', CODE: '007' },
      { port: 7, code: '007' },
    ],
    [{ CODE: 'true' }, { code: 'true' }],
  ])('%j', async (env, expected) => expect(await paramsOf(app, env)).toMatchObject(expected));

  test.each([
    { DEBUG: 'maybe' },
    { PORT: '0x10' },
    { PORT: ' ' },
    { PORT: '1,5' },
    { PORT: '9007199254740993' },
  ])('%j is an error', async (env) => {
    expect(await app.problems('services.yaml', { env })).toEqual([expect.stringMatching(/INVALID_PARAMS/)]);
  });

  test('deep in the params', async () => {
    const deep = settings('{ pool: { size: "${N}" }, hosts: [{ name: "${N}", weight: "${N}" }] }');
    expect(await paramsOf(deep, { N: '5' })).toEqual({
      pool: { size: 5 },
      hosts: [{ name: '5', weight: 5 }],
    });
  });

  test.each([
    ['z.union([z.literal("auto"), z.number()])', '3', 3],
    ['z.union([z.number(), z.string()])', '3', '3'],
    ['z.literal([1, 2])', '2', 2],
    ['z.bigint()', '9007199254740993', 9007199254740993n],
    ['z.coerce.boolean()', 'false', false],
    ['z.stringbool()', '1', true],
    ['z.number().nullable().default(1).transform((n) => n * 2)', '1.5', 3],
    ['z.unknown()', '3', '3'],
    [
      '{ "~standard": { validate: (v) => typeof v === "number" ? { value: v } : { issues: [{ message: "no" }] } } }',
      '3',
      3,
    ],
  ])('%s', async (schema, text, expected) => {
    const app = project({
      'schema.js': `import { z } from 'zod'; export default ${schema};`,
      'services.yaml': yaml('a: { class: ./app.js#Thing, schema: ./schema.js, params: "${X}" }'),
    });
    expect(await paramsOf(app, { X: text })).toBe(expected);
  });

  test('through a ref, a selector and a nested tree', async () => {
    const app = services(
      'store: { select: { cases: { disk: ./app.js#Disk, cloud: ./app.js#Cloud } } }',
      'group: { class: ./app.js#Thing, deps: [{ nested: all, key: store }] }',
      'a: { ref: group, params: { all: [{ type: "${KIND}", bucket: "${N}", retries: "${N}" }] } }',
    );
    const [cloud] = await paramsOf(app, { KIND: 'cloud', N: '4' });
    expect(cloud.args).toEqual([{ bucket: '4', retries: 4 }]);
  });

  test('but stays text with no schema, or beside other text', async () => {
    expect(await paramsOf(services('a: { class: ./app.js#Thing, params: ["${N}"] }'), { N: '1' })).toEqual([
      '1',
    ]);
    expect(await settings('{ port: "80${N}" }').problems('services.yaml', { env: { N: '1' } })).toHaveLength(
      1,
    );
  });
});

test.each([
  ['$${A} $$ $A', '${A} $$ $A'],
  ['${A}-${A}', '${B}: [x]-${B}: [x]'],
  ['${EMPTY}', ''],
  ['${UNSET:-}', ''],
  ['${toString:-a:-b$c}', 'a:-b$c'],
  ['${DOLLARS}', "$& $' $1"],
])('%s expands once, to text', async (written, expected) => {
  const env = { A: '${B}: [x]', B: 'no', EMPTY: '', DOLLARS: "$& $' $1" };
  expect((await services(`a: { value: "${written}" }`).load('services.yaml', { env })).resolve('a')).toBe(
    expected,
  );
});

test.each(['${A', '${}', '${A-b}', '${A:?b}', '${A:-${}}', '${ A }'])('%s is refused', async (written) => {
  const found = await services(`a: { value: "${written}" }`).problems('services.yaml', {
    env: { A: '1', B: '2' },
  });
  expect(found).toEqual([expect.stringMatching(/^services.yaml:2:15 .* starts no variable/)]);
});

test('an unset variable is one problem, with a suggestion', async () => {
  const found = await settings('{ port: "${PROT}" }').problems('services.yaml', { env: { PORT: '1' } });
  expect(found).toEqual([expect.stringMatching(/:2:74 .*"PROT" is not set\. Did you mean "PORT"/)]);
});

test('variables can name imports, keys and lifetimes', async () => {
  const app = project({
    'dev.yaml': yaml('b: ./app.js#Thing'),
    'services.yaml': 'imports: ["./${STAGE}.yaml"]\n' + yaml('a: { ref: "${KEY}", lifetime: "${LIFE}" }'),
  });
  const container = await app.load('services.yaml', { env: { STAGE: 'dev', KEY: 'b', LIFE: 'singleton' } });
  expect(container.resolve('a')).toBe(container.resolve('a'));
});

describe.each([
  ['a class', '{ class: ./app.js#Cloud, params: { bucket: "${BUCKET}", retries: "${RETRIES}" } }'],
  [
    'a singleton',
    '{ class: ./app.js#Cloud, params: { bucket: "${BUCKET}${RETRIES}" }, lifetime: singleton }',
  ],
  ['a class with no schema', '{ class: ./app.js#Thing, params: ["${BUCKET}", "${RETRIES}"] }'],
  ['a dep', '{ class: ./app.js#Thing, deps: [{ value: "${BUCKET}" }, { value: "${RETRIES}" }] }'],
  ['a ref', '{ ref: cloud, params: { bucket: "${BUCKET}", retries: "${RETRIES}" } }'],
  ['a value', '{ value: ["${BUCKET}", "${RETRIES}"] }'],
])('unset variables in a case that is %s', (_, definition) => {
  const app = services(
    'cloud: ./app.js#Cloud',
    'extra: { value: 1 }',
    'store:',
    '  params: { type: "${STORE:-disk}" }',
    `  select: { cases: { disk: ./app.js#Thing, cloud: ${definition} } }`,
  );

  test('stop the load only when it is chosen', async () => {
    await (await app.load()).start();
    expect(await app.problems('services.yaml', { env: { STORE: 'cloud' } })).toEqual([
      expect.stringMatching(/^services.yaml:6:.*"BUCKET" is not set/),
      expect.stringMatching(/^services.yaml:6:.*"RETRIES" is not set/),
    ]);
  });

  test.each([false, true])('are an error when it is resolved (compile: %s)', async (compile) => {
    const container = await app.load('services.yaml', { compile });
    for (const one of [container, container, container.override({ extra: value(2) })]) {
      const error = thrownBy(() => one.resolve('store', 'cloud'));
      expect(error).toMatchObject({
        code: 'INVALID_CONFIG',
        path: expect.arrayContaining(['store']),
        location: { line: 6 },
      });
      expect(error.message).toMatch(/"BUCKET" is not set/);
    }
  });
});

test('an unset variable is one problem, however many entries choose its case or share its anchor', async () => {
  const app = services(
    'a: { select: { cases: { c: &cloud { class: ./app.js#Cloud, params: { bucket: "${B}" } }, d: *cloud } } }',
    'b: { ref: a, params: c }',
    'c: { ref: a, params: { type: c, retries: 1 } }',
    'd: { ref: a, params: d }',
  );
  expect(await app.problems()).toEqual([expect.stringMatching(/^services.yaml:2:.*"B" is not set/)]);
});

test('a blank variable in an unchosen case stops nothing', async () => {
  const app = services(
    'a: { select: { cases: { c: { class: ./app.js#Cloud, params: { bucket: "${B}" } } } } }',
  );
  const container = await app.load('services.yaml', { env: { B: '' } });
  expect(thrownBy(() => container.resolve('a', 'c')).code).toBe('INVALID_PARAMS');
});

describe("a variable's value never shows", () => {
  const env = { SECRET: 'hunter"2' };

  test.each([
    'a: { ref: "${SECRET}" }',
    'a: { class: ./app.js#Thing, deps: ["${SECRET}"] }',
    'a: { class: ./app.js#Thing, lifetime: "${SECRET}" }',
    'a: { class: ./app.js#Thing, via: "${SECRET}" }',
    'a: "./${SECRET}.js"',
    'a: "${SECRET}"',
    'a: "./app.js#${SECRET}"',
    'a: { select: { cases: { x: ./app.js#Thing } }, params: "${SECRET}" }',
    'a: { select: { cases: { x: ./app.js#Thing }, default: "${SECRET}" } }',
    'a: { class: ./app.js#Thing, schema: ./echo.js, params: "${SECRET}" }',
    'a: { class: ./app.js#Thing, schema: ./echo.js, params: "${SECRET}", lifetime: singleton }',
  ])('%s', async (line) => {
    const app = project({
      'echo.js': `import { z } from 'zod'; export default z.string().refine(() => false, { error: (i) => 'bad ' + i.input });`,
      'services.yaml': yaml(line),
    });
    const error = await app.failure('services.yaml', { env });
    expect(error.problems).toHaveLength(1);
    expect(error.message).toContain('${SECRET}');
    expect(error.message + JSON.stringify(error)).not.toContain('hunter');
  });

  test("in a constructor's error, whose cause is untouched", async () => {
    const app = services('a: { class: ./app.js#Failing, params: { url: "db://u:${SECRET}@h/${N}" } }');
    const container = await app.load('services.yaml', { env: { ...env, N: 'c' } });
    const error = thrownBy(() => container.resolve('a'));
    expect(error.message).toContain('cannot reach db://u:${SECRET}@h/${N}');
    expect(error.cause).toEqual(new Error('cannot reach db://u:hunter"2@h/c'));
  });

  test("yet a schema's own bound does", async () => {
    const found = await settings('{ port: "${PORT}" }').problems('services.yaml', { env: { PORT: '0' } });
    expect(found).toEqual([expect.stringMatching(/to be >0$/)]);
  });
});

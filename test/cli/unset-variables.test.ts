import { describe, expect, test } from 'vitest';
import { project } from './support.js';

const env = {
  ...{ URL: 'hunter2', SIZE: '7', SIDES: '4', MAX: '9', LIFETIME: 'singleton', TAG: 'hidden', BY: 'kind' },
  ...{ CLASS: './parts.js#Triangle', TARGET: 'shape', DEP: 'logger', SCHEMA: './parts.js#SquareParams' },
  ...{ BLANK: '3', NEW: 'new', FLAG: 'true', METHOD: 'close' },
};

const app = project({
  'more.js': `import { z } from 'zod';
export const Config = z.object({ port: z.number(), host: z.url().or(z.literal('new')), debug: z.boolean() });
export const Same = z.object({ a: z.string(), b: z.string() }).refine(({ a, b }) => a === b);
export const Either = z.union([z.object({ n: z.number(), name: z.string() }), z.object({ m: z.number() })]);
export const Parsed = z.object({ url: z.string().transform((text) => new URL(text)) });`,
  'whole.yaml': `x-one: &one { class: ./parts.js#Logger, lifetime: singleton }
services:
  same: { <<: *one, schema: ./more.js#Same, params: { a: '\${A}', b: '\${B}' } }
  either: { <<: *one, schema: ./more.js#Either, params: { n: '\${SIZE}', name: a } }
  parsed: { <<: *one, schema: ./more.js#Parsed, params: { url: '\${URL}' } }
  plain: { class: ./parts.js#Logger, schema: ./more.js#Parsed }
  bound: { ref: plain, params: { url: '\${URL}' } }
  data: { value: { n: '\${SIZE}', name: a }, schema: ./more.js#Either }
  differs: { <<: *one, schema: ./more.js#Same, params: { a: one, b: two } }
  neither: { <<: *one, schema: ./more.js#Either, params: { n: '\${SIZE}', name: 1 } }
  unparsed: { <<: *one, schema: ./more.js#Parsed, params: { url: nonsense } }
`,
  'app.yaml': `strict: \${FLAG}
services:
  logger: { class: ./parts.js#Logger, tags: ['\${TAG}', logs] }
  db:
    class: ./parts.js#Database
    schema: ./parts.js#DatabaseOptions
    params: { url: 'pg://\${URL}', poolSize: '\${SIZE}' }
    lifetime: \${LIFETIME}
    dispose: \${METHOD}
  plain: { value: { url: '\${URL}', list: ['\${SIZE}'] } }
  config: { value: { port: '\${BLANK:-}', host: '\${NEW:-\${OLD}}', debug: '\${FLAG}' }, schema: ./more.js#Config }
  color: { class: ./parts.js#Color, deps: [], lifetime: { flyweight: { max: '\${MAX}', weak: '\${FLAG}' } } }
  shape:
    select:
      by: sides
      default: \${SIDES}
      cases:
        3: { class: ./parts.js#Triangle, deps: ['\${DEP}'] }
        4: { class: ./parts.js#Square, schema: ./parts.js#SquareParams, params: { length: '\${SIZE}' } }
        5: { value: '\${URL}' }
  logo: { ref: shape, params: { sides: '\${SIDES}' }, lifetime: singleton }
  short: { ref: shape, params: '\${SIDES}' }
  blank: { class: ./parts.js#Triangle, deps: [logger], params: { base: '\${BLANK:-}', height: 1 } }
  whole: { ref: shape, params: { sides: 3, base: '\${BLANK:-}', height: 1 } }
  named: { class: '\${CLASS}', deps: [logger], params: { base: 1, height: 1 }, tags: [drawn] }
  bare: \${CLASS}
  alias: { ref: '\${TARGET}' }
  far: { ref: alias, params: { sides: 4 } }
  checked: { class: ./parts.js#Square, schema: '\${SCHEMA}', deps: [] }
  session: { class: ./parts.js#Session, deps: [logo, whole, named, alias, db, config], lifetime: singleton }
`,
  'by.yaml': "services:\n  pick: { select: { by: '${BY}', cases: { a: ./parts.js#Logger } } }\n",
  'wrong.yaml': `services:
  db: { params: { poolsize: '\${SIZE}' } }
  config: { value: { port: eighty, host: '\${NEW}', debug: '\${FLAG}' } }
  named: { deps: [loger] }
  half: { ref: shape, params: { sides: 3, base: '\${SIZE}' } }
  malformed: { value: '\${' }
`,
  'imports.yaml': "imports: ['${BASE}']\nplugins: ['${PLUGIN}']\n",
});

describe.concurrent('--allow-unset', () => {
  test('lets check pass, with no warning', async () => {
    const [set, unset, allowed] = await Promise.all([
      app.json(['check', 'app.yaml'], env),
      app.json(['check', 'app.yaml']),
      app.json(['check', 'app.yaml', '--allow-unset']),
    ]);
    expect(set).toMatchObject({ problems: [] });
    expect(unset.ok).toBe(false);
    expect(allowed).toEqual({ ok: true, problems: [], warnings: [] });
  });

  test('still finds mistakes, those beside an unset variable too', async () => {
    const { problems } = await app.json(['check', 'app.yaml', 'wrong.yaml', '--allow-unset']);
    expect(problems.map(({ code, location }) => `${location.file}:${location.line} ${code}`)).toEqual([
      'wrong.yaml:2 INVALID_PARAMS',
      'wrong.yaml:3 INVALID_PARAMS',
      'wrong.yaml:4 UNKNOWN_KEY',
      'wrong.yaml:5 INVALID_PARAMS',
      'wrong.yaml:6 INVALID_CONFIG',
    ]);
  });

  test('passes over a refinement, a union or a transform that fails only for an unset variable', async () => {
    const { problems } = await app.json(['check', 'whole.yaml', '--allow-unset']);
    expect([...new Set(problems.map(({ path }) => path[0]))]).toEqual(['differs', 'neither', 'unparsed']);
  });

  test('still judges a variable that is set', async () => {
    const { problems } = await app.json(['check', 'app.yaml', '--allow-unset'], { MAX: 'many' });
    expect(problems).toMatchObject([{ path: ['color'] }]);
  });

  test('needs the variables that name imports and plugins', async () => {
    const { problems } = await app.json(['check', 'imports.yaml', '--allow-unset']);
    expect(problems.map(({ message }) => message.split('.')[0])).toEqual([
      'the variable "BASE" is not set',
      'the variable "PLUGIN" is not set',
    ]);
  });

  test.each(['types', 'schema'])('%s writes what it does with the variables set', async (command) => {
    const args = [command, 'app.yaml', '--overlay', 'by.yaml'];
    const [set, unset] = await Promise.all([app.run(args, env), app.run([...args, '--allow-unset'])]);
    expect([set.stderr, set.code]).toEqual(['', 0]);
    expect(unset).toEqual(set);
  });

  test('graph, list and why show what a variable names as unset, and not as a fault', async () => {
    const [graph, list, why] = await Promise.all(
      [['graph'], ['list'], ['why', 'far']].map(([command, ...key]) =>
        app.run([command, 'app.yaml', ...key, '--allow-unset']),
      ),
    );
    expect([graph.code, list.code, why.code]).toEqual([0, 0, 0]);
    expect(graph.stdout).toContain('<b>named</b><br/>unset');
    expect(graph.stdout).not.toContain('#dc2626');
    expect(list.stdout).toMatch(/^bare +unset /m);
    expect(why.stdout).toContain('└─ alias  unset (ref)');
  });

  test('is not for resolve', async () => {
    expect(await app.run(['resolve', 'app.yaml', 'logger', '--allow-unset'])).toMatchObject({
      stderr: expect.stringContaining("unknown option '--allow-unset'"),
      code: 2,
    });
  });
});

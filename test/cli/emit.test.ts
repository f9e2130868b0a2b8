import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import ts from 'typescript';
import { describe, expect, test } from 'vitest';
import { AWKWARD_KEYS, awkwardFile, project, root, spawningProject } from './support.js';

function app(files = {}, make = project) {
  const made = make(files);
  const path = (name: string) => join(made.folder, name);
  const emit = (file: string, ...flags: string[]) => made.run(['emit', file, '--out', 'out.js', ...flags]);
  /** What an expression gives in a program where `create` is the emitted module's default export. */
  const evaluate = async (expression: string, module = './out.js') => {
    const program = `import create from '${module}'; import { value } from 'classwright';
      const attempt = (step) => { try { return step(); } catch ({ code, message }) { return { code, message }; } };
      console.log(JSON.stringify(${expression}));`;
    writeFileSync(path('main.js'), program);
    const { stdout, stderr } = await made.run([], {}, path('main.js'));
    expect(stderr).toBe('');
    return JSON.parse(stdout);
  };
  return { ...made, path, emit, evaluate, read: (name: string) => readFileSync(path(name), 'utf8') };
}

const SECRET =
  'services: { url: { value: "${DATABASE_URL}" }, db: { class: ./parts.js#Triangle, params: { base: "${BASE:-1}" } } }';

describe.concurrent('the module', () => {
  test('reads variables on each call, and holds none of their values', async () => {
    const { run, read, evaluate } = app({ 'a.yaml': SECRET });
    expect(
      await run(['emit', 'a.yaml', '--out', 'out.js'], { DATABASE_URL: 'hunter2', BASE: '177' }),
    ).toEqual({
      stdout: 'Wrote "out.js", "out.d.ts".\n',
      stderr: '',
      code: 0,
    });
    expect(read('out.js') + read('out.d.ts')).not.toMatch(/hunter2|177/);
    expect(
      await evaluate(`['a', 'b'].map((DATABASE_URL) => create({ DATABASE_URL }).resolve('url'))`),
    ).toEqual(['a', 'b']);
  });

  test('refuses bad variables as a load does, with their places and without their values', async () => {
    const { emit, evaluate } = app({ 'a.yaml': SECRET });
    await emit('a.yaml');
    const { code, message } = await evaluate(`attempt(() => create({ BASE: 'hunter2' }))`);
    expect(code).toBe('INVALID_CONFIG');
    expect(message).toMatch(
      /^2 problems in a.yaml[^]*"DATABASE_URL" is not set.\n +at a.yaml:1:27[^]*base: .*\n +at a.yaml:1:98/,
    );
    expect(message).not.toContain('hunter2');
  });

  test('refuses a wrong call', async () => {
    const { emit, evaluate } = app();
    await emit('services.yaml');
    const { message } = await evaluate(`attempt(() => create(undefined, { plugin: [] }))`);
    expect(message).toMatch(/needs an object of variables[^]*Did you mean "plugins"/);
  });

  test('takes entries from code for the keys that are --external', async () => {
    const { emit, evaluate } = app({ 'a.yaml': 'services: { db: { ref: binding } }' });
    expect((await emit('a.yaml')).code).toBe(1);
    expect((await emit('a.yaml', '--external', 'binding')).code).toBe(0);
    expect(await evaluate(`create({}, { registry: { binding: value(7) } }).resolve('db')`)).toBe(7);
    expect((await evaluate(`attempt(() => create({}))`)).message).toContain('"binding" is not registered');
  });

  test('has overlays, registry modules and discovered plugins in it', async () => {
    const { emit, evaluate, read } = app({
      'package.json': '{ "type": "module", "dependencies": { "extras": "*" } }',
      'node_modules/extras/package.json':
        '{ "type": "module", "exports": "./index.js", "classwright": { "plugin": "./index.js" } }',
      'node_modules/extras/index.js': `import { definePlugin, value } from 'classwright';
        export default definePlugin({ name: 'extras', provides: { extra: value('plugin') } });
        export const table = { rows: 1 };`,
      'a.yaml': 'services: { a: ./never.js, b: { value: file }, table: { export: extras#table } }',
      'b.yaml': 'services: { a: { value: overlay } }',
      'code.js': `import { value } from 'classwright'; export default { b: value('code') };`,
    });
    await emit('a.yaml', '--overlay', 'b.yaml', '--overlay', 'code.js', '--discover');
    expect(await evaluate(`['a', 'b', 'extra', 'table'].map((key) => create({}).resolve(key))`)).toEqual([
      'overlay',
      'code',
      'plugin',
      { rows: 1 },
    ]);
    expect(read('out.js')).toContain(`from 'extras';`);
    expect(read('out.js')).not.toContain('node_modules');
  });

  test("finds the exports that Node's own import would miss", async () => {
    const files = {
      'hidden.cjs': `const all = { ['A']: class A {} }; Object.assign(exports, all);`,
      'compiled.cjs': `Object.defineProperty(exports, '__esModule', { value: true }); exports.default = class B {};`,
      'bag.js': 'export default { C: class C {} };',
      '100% #1.js': 'class D {} export { D as "a-d" };',
      'a.yaml': 'services: { a: ./hidden.cjs#A, b: ./compiled.cjs, c: ./bag.js#C, d: "./100% #1.js#a-d" }',
    };
    const { emit, evaluate } = app(files, spawningProject);
    await emit('a.yaml');
    expect(await evaluate(`[...'abcd'].map((key) => create({}).resolve(key).constructor.name)`)).toEqual([
      ...'ABCD',
    ]);
  });

  test('keeps text from the file as text', async () => {
    const texts = [
      ...AWKWARD_KEYS,
      "'); throw 1; ('",
      '`$${process.exit(3)}`',
      '\u2028',
      '\ud800',
      '</script>',
      '\\',
    ];
    const data = JSON.stringify(Object.fromEntries(texts.map((text) => [text, text])));
    const name = "a`'${x}*.json";
    const { emit, evaluate } = app({
      [name]: `{ "imports": ["./keys.json"], "services": { "data": { "value": ${data} } } }`,
      'keys.json': awkwardFile,
    });
    expect((await emit(name)).code).toBe(0);
    const [keys, entries] = await evaluate(`[create({}).keys(), Object.entries(create({}).resolve('data'))]`);
    expect(keys).toEqual(expect.arrayContaining(AWKWARD_KEYS));
    expect(entries).toEqual(texts.map((text) => [text, text.replace('$${', '${')]));
  });

  test('leaves an async schema until its entry is resolved', async () => {
    const { emit, evaluate } = app({
      'slow.js': `import { z } from 'zod'; export default z.number().refine(async (n) => n > 0);`,
      'a.yaml': 'services: { a: { value: "${N}", schema: ./slow.js } }',
    });
    await emit('a.yaml');
    const outcomes = `await Promise.all(['1', '0'].map((N) => create({ N }).resolveAsync('a').catch(({ code }) => code)))`;
    expect(await evaluate(outcomes)).toEqual([1, 'INVALID_PARAMS']);
  });

  test('bundles with no parser, no zod of its own and nothing from Node', async () => {
    const { emit, folder } = app({
      'plain.js': 'export class Audit {}',
      'a.yaml':
        'services: { user: { input: true }, a: { class: ./plain.js#Audit, deps: [{ current: user }] } }',
    });
    await emit('a.yaml');
    const { metafile } = await build({
      ...{ entryPoints: ['out.js'], absWorkingDir: folder, preserveSymlinks: true },
      ...{ bundle: true, platform: 'neutral', write: false, metafile: true },
    });
    expect(Object.keys(metafile!.inputs).sort()).toEqual([
      'node_modules/classwright/dist/core.js',
      'node_modules/classwright/dist/emitted.js',
      'out.js',
      'plain.js',
    ]);
    expect(readFileSync(join(root, 'dist/emitted.js'), 'utf8')).not.toMatch(
      /\b(Buffer|process)\.\w+\(|require\(/,
    );
  });
});

test('both kinds of module are typed', async () => {
  const use = (module: string) => `import create from '${module}';
    import type { Triangle } from './parts.js';
    interface Bindings { DATABASE_URL: string; QUEUE: object }
    const container = create({} as Bindings, { compile: false });
    container.resolve('shape', { sides: 3, base: 2, height: 12 }) satisfies Triangle;
    // @ts-expect-error
    container.resolve('loger');
    // @ts-expect-error
    create();`;
  const { run, path } = app({ 'a.ts': use('./typed.js'), 'b.ts': use('./plain.js') });
  for (const out of ['typed.ts', 'plain.js']) await run(['emit', 'extended.yaml', '--out', out]);
  const program = ts.createProgram(['a.ts', 'b.ts'].map(path), {
    ...{ strict: true, noUnusedLocals: true, verbatimModuleSyntax: true, allowJs: true, skipLibCheck: true },
    ...{ target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.NodeNext, types: [], noEmit: true },
  });
  const errors = ['a.ts', 'b.ts', 'typed.ts', 'plain.d.ts']
    .flatMap((name) => ts.getPreEmitDiagnostics(program, program.getSourceFile(path(name))!))
    .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, ' '));
  expect(errors).toEqual([]);
});

test.concurrent.each([
  ['out.ts', '{}', './db.js'],
  ['out.ts', '{ "compilerOptions": { "allowImportingTsExtensions": true, } }', './db.ts'],
  ['out.js', '{}', './db.ts'],
])('%s with the tsconfig %s imports %s', async (out, tsconfig, specifier) => {
  const { run, read } = app({
    'db.ts': 'export class Db {}',
    'a.yaml': 'services: { db: ./db.js#Db }',
    'tsconfig.json': tsconfig,
  });
  await run(['emit', 'a.yaml', '--out', out]);
  expect(read(out)).toContain(`from '${specifier}';`);
});

describe.concurrent('the command', () => {
  test('--check tells whether the module is up to date, whatever the variables and the line ends', async () => {
    const { emit, run, path, read } = app({ 'a.yaml': SECRET });
    expect(await emit('a.yaml', '--check')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('out of date'),
    });
    expect(existsSync(path('out.js'))).toBe(false);
    await emit('a.yaml');
    writeFileSync(path('out.js'), read('out.js').replaceAll('\n', '\r\n'));
    const elsewhere = ['emit', path('a.yaml'), '--out', path('out.js'), '--check'];
    expect((await run(elsewhere, { DATABASE_URL: 'x', BASE: '2' })).code).toBe(0);
    writeFileSync(path('a.yaml'), SECRET.replace(':-1', ':-2'));
    expect((await emit('a.yaml', '--check')).code).toBe(1);
  });

  test.each([
    ['services: { a: { ref: loger } }', '"loger" is not registered'],
    ['services: { a: "${CLASS}" }', '"${CLASS}" names a module'],
    ['services: { a: { class: "./${NAME:-parts}.js#Logger" } }', 'names a module'],
    ['services: { a: ./parts.js#Logger, b: { ref: "${KEY:-./parts.js#Logger}" } }', 'names a module'],
    ['imports: ["./${STAGE:-services}.yaml"]', 'names a file'],
    [
      'imports: [./services.yaml]\nservices: { logo: { ref: "${TARGET:-shape}" } }',
      'a variable decides whether',
    ],
  ])('writes nothing for %s', async (text, cause) => {
    const { emit, path } = app({ 'a.yaml': text });
    const { code, stderr } = await emit('a.yaml');
    expect([code, existsSync(path('out.js'))]).toEqual([1, false]);
    expect(stderr).toMatch(/^a.yaml:\d+:\d+: error/);
    expect(stderr).toContain(cause);
  });

  test.each([
    [['--out', 'parts.js'], '--out would replace "parts.js"'],
    [['--out', 'pentagons.js'], '"pentagons.js" was not written by emit'],
    [['--out', 'out.json'], '--out must be a .ts, .mts, .js or .mjs module'],
    [['--out', 'absent/out.ts'], 'could not be written'],
    [[], 'emit needs --out'],
  ])('%j is a wrong call, and changes nothing', async (flags, cause) => {
    const { run, read } = app();
    const before = read('parts.js');
    expect(await run(['emit', 'services.yaml', ...flags])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(cause),
    });
    expect(read('parts.js')).toBe(before);
  });
});

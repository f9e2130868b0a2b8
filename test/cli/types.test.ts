import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { AWKWARD_KEYS, awkwardFile, newerForms, project, root } from './support.js';

/** A program that uses the types written for one file. Each `is` holds only for exactly that type. */
const program = (file: string, body: string) => `
import { loadContainer } from 'classwright/config';
import type { Services } from './generated/${file}.js';
import type * as parts from './parts.js';
export type Parts = typeof parts;
type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function typeOf<A>(value: A): { is<B>(...mismatch: Same<A, B> extends true ? [] : [A]): void };
const container = await loadContainer<Services>('${file}');
${body}`;

const shapes = `
typeOf(container.resolve('logger')).is<parts.Logger>();
typeOf(container.resolve('shape', { sides: 3, base: 2, height: 12 })).is<parts.Triangle>();
typeOf(container.resolve('shape', { sides: 4, length: 2 })).is<parts.Square>();
// @ts-expect-error
container.resolve('shape', { sides: 3, length: 2 });
// @ts-expect-error
container.resolve('shape', { sides: 6 });
// @ts-expect-error
container.resolve('loger');
`;
const pentagons = `
typeOf(container.resolve('shape', { sides: 5, radius: 1 })).is<import('./pentagons.js').Pentagon>();
container.resolve('golden') satisfies number;
`;

const uses = {
  'extended.yaml': `${shapes}${pentagons}
typeOf(await container.resolveAsync('db')).is<parts.Database>();
typeOf(container.resolve('logo')).is<parts.Triangle>();
// @ts-expect-error a singleton ref takes no params
container.resolve('logo', { base: 3 });
typeOf(container.resolveAll('drawn')).is<parts.Triangle[]>();
typeOf(container.resolve('color', { red: 1 })).is<parts.Color>();
typeOf(container.resolve('color.fromHex', '#ff0000')).is<parts.Color>();
typeOf(container.createScope({ user: { name: 'Ada' } }).resolve('session')).is<parts.Session>();
// @ts-expect-error
container.resolve('color', { red: 'deep' });
// @ts-expect-error
container.resolve('db', { url: 'other' });
// @ts-expect-error
container.createScope({ user: 'Ada' });`,
  'registry.js': shapes,
  'listed.js': shapes,
  'container.js': shapes,
  'newest.yaml': `
import type { Cloud, Disk } from './stores.js';
typeOf(container.resolve('config')).is<{ port: number; host: string }>();
typeOf(container.resolve('store', { type: 'disk', sync: true })).is<Disk>();
typeOf(container.resolve('store', { type: 'once' })).is<Disk>();
typeOf(container.resolve('store', { type: 'cloud', bucket: 'b' })).is<Cloud>();
typeOf(container.resolve('store', { type: 'fixed' })).is<{ name: string }>();
typeOf(container.resolve('server')).is<Disk>();
typeOf(container.resolve('stores', { named: { a: { type: 'once' } } })).is<parts.Logger>();
typeOf(container.resolveAll('parts')).is<parts.Logger[]>();
// @ts-expect-error
container.resolve('store', { type: 'disk', root: 'here' });
// @ts-expect-error
container.resolve('store', { type: 'cloud', retries: 1 });
// @ts-expect-error
container.resolve('store', { type: 'once', root: 'there' });`,
  'untyped.yaml': `container.resolve('store', { type: 'disk', sync: true });
container.resolve('store', { type: 'cloud' });`,
  'varied.yaml': `
typeOf(container.resolve('db')).is<parts.Database>();
typeOf(container.resolve('db', { url: 'here' })).is<parts.Database>();
typeOf(container.resolve('pick', { kind: 'a' })).is<parts.Logger>();
typeOf(container.resolve('named', { base: 1 })).is<unknown>();`,
  'plugged.yaml': shapes + pentagons,
  'discovered.yaml': `typeOf(container.resolve('shape', { sides: 6 })).is<import('hexagons').Hexagon>();`,
  'more.yaml': `
import type { Label, Point, Reply } from './more dir/more.js';
typeOf(container.resolve('fixed')).is<parts.Logger>();
typeOf(container.resolve('varied')).is<parts.Logger | Reply>();
typeOf(container.resolve('preset')).is<parts.Logger | Reply>();
typeOf(container.resolve('pick', 'other')).is<parts.Color>();
typeOf(container.resolve('half', { height: 2 })).is<parts.Triangle>();
typeOf(container.resolve('limits')).is<{ name: string; sizes: number[] }>();
typeOf(container.resolve('point', { x: 1 })).is<Point>();
typeOf(container.resolve('point.parse', '1,2')).is<Point>();
typeOf(container.resolve('label', { text: 'a' })).is<Label>();
typeOf(container.resolve('reply', 200)).is<Reply>();
typeOf(await container.resolveAsync('now')).is<Date>();
typeOf(container.resolve('alias')).is<unknown>();
typeOf(container.resolve('byClass', { text: 'a' })).is<Label>();
typeOf(container.resolve('parser')).is<(text: string) => { x: number }>();
// @ts-expect-error
container.resolve('half', { base: 2 });
// @ts-expect-error
container.resolve('point', { y: 1 });
// @ts-expect-error
container.resolve('label', { text: 1 });`,
  'sources.yaml': `
typeOf(container.resolve('whole')).is<parts.Triangle>();
typeOf(container.resolve('record', { height: 2 })).is<parts.Triangle>();
typeOf(container.resolve('viaRef', { height: 2 })).is<parts.Triangle>();
typeOf(container.resolve('wholeRef')).is<parts.Triangle>();
typeOf(container.resolve('chosen')).is<parts.Triangle | parts.Logger>();
typeOf(container.resolve('chosen', { type: 'log' })).is<parts.Logger>();
// @ts-expect-error
container.resolve('record', { base: 2 });
// @ts-expect-error
container.resolve('viaRef', { base: 2 });
// @ts-expect-error
container.resolve('whole', { base: 'wide' });
// @ts-expect-error
container.resolve('wholeRef', { base: 'wide' });`,
  'awkward.json': AWKWARD_KEYS.map((key) => JSON.stringify(key))
    .flatMap((key) => [`container.resolve(${key})`, `container.resolve('pick', ${key})`])
    .map((call) => `typeOf(${call}).is<parts.Logger>();`)
    .join('\n'),
};

const app = project({
  ...Object.fromEntries(Object.entries(uses).map(([file, body]) => [`use-${file}.ts`, program(file, body)])),
  ...newerForms,
  'generated/.keep': '',
  'container.js': `import { createContainer } from 'classwright';
import registry from './registry.js';
export default createContainer(registry, { strict: true });`,
  'untyped.js': `import plugin from './stores.js';
export default /** @type {import('classwright').Plugin} */ (plugin);`,
  'untyped.yaml': `plugins: [./untyped.js]
services:
  store: { select: { cases: { disk: { params: { root: here } }, cloud: { params: { retries: 1 } } } } }
`,
  'varied.yaml': `services:
  db: { class: ./parts.js#Database, schema: ./parts.js#DatabaseOptions, params: { url: u }, lifetime: '\${L:-singleton}' }
  pick: { select: { by: '\${SECRET}', cases: { a: ./parts.js#Logger } } }
  named: \${CLASS:-./parts.js#Square}
`,
  'discovered.yaml': 'imports: [./services.yaml]\n',
  'package.json': JSON.stringify({ type: 'module', dependencies: { hexagons: '*' } }),
  'node_modules/hexagons/package.json': JSON.stringify({
    type: 'module',
    main: 'index.js',
    classwright: { plugin: './index.js' },
  }),
  'node_modules/hexagons/index.js': `import { definePlugin } from 'classwright';
export class Hexagon {}
export default definePlugin({ name: 'hexagons', cases: { shape: { 6: Hexagon } } });`,
  'node_modules/hexagons/index.d.ts': `export class Hexagon { corners: 6 }
declare const plugin: import('classwright').Plugin<{}, {}, { shape: { 6: typeof Hexagon } }>;
export default plugin;`,
  'awkward.json': awkwardFile,
  'listed.js':
    "import all from './registry.js';\nexport default [{ logger: all.logger }, { shape: all.shape }];\n",
  'plugged.yaml': 'plugins: [./pentagons.js]\n',
  'more dir/more.ts': `
export class Point {
  constructor(readonly x: number, readonly y?: number) {}
}
export class Label {
  constructor(readonly parts: { text: string }) {}
}
export class Reply {
  static of(status?: number) { return new Reply(status); }
  private constructor(readonly status?: number) {}
}
export const parse = (text: string) => ({ x: Number(text) });
export default async () => new Date();
`,
  'sources.yaml': `services:
  logger: ./parts.js#Logger
  size: { value: { base: 1, height: 2 } }
  plain: { class: ./parts.js#Triangle, deps: [logger] }
  whole: { class: ./parts.js#Triangle, deps: [logger], paramsFrom: size }
  record: { class: ./parts.js#Triangle, deps: [logger], paramsFrom: { base: { field: base, key: size } } }
  viaRef: { ref: plain, paramsFrom: { base: { value: 1 } } }
  wholeRef: { ref: plain, paramsFrom: size }
  chosen: { select: { paramsFrom: size, default: log, cases: { log: ./parts.js#Logger, shape: { ref: plain } } } }
`,
  'more.yaml': `services:
  logger: ./parts.js#Logger
  reply: { class: ./more dir/more.ts#Reply, via: of }
  pick: { select: { cases: { log: ./parts.js#Logger, reply: { ref: reply } }, fallback: { class: ./parts.js#Color, params: { red: 0 } } } }
  both: { select: { cases: { log: ./parts.js#Logger, reply: { ref: reply } } } }
  fixed: { ref: both, params: { type: log } }
  varied: { ref: both, params: { type: '\${KIND:-log}' } }
  preset: { select: { default: '\${KIND:-log}', cases: { log: ./parts.js#Logger, reply: { ref: reply } } } }
  alias: { ref: '\${TARGET:-logger}' }
  half: { class: ./parts.js#Triangle, deps: [logger], params: { base: 1 } }
  limits: { value: { name: '\${SECRET}', sizes: [1, 2] } }
  point:
    class: ./more dir/more.ts#Point
    deps: [{ param: x }, { param: y }]
    constructors: { parse: { convert: ./more dir/more.ts#parse } }
  label: { class: ./more dir/more.ts#Label, deps: { text: { param: text } } }
  byClass: { ref: ./more dir/more.ts#Label }
  parser: { export: ./more dir/more.ts#parse }
  now: { factory: ./more dir/more.ts }
`,
});

test('the types give loadContainer its results, params and cases', async () => {
  for (const file of Object.keys(uses)) {
    const flags =
      { 'plugged.yaml': ['--overlay', 'registry.js'], 'discovered.yaml': ['--discover'] }[file] ?? [];
    const out = `generated/${file}.ts`;
    const written = await app.run(['types', file, '--out', out, ...flags], { SECRET: 'hunter2' });
    expect(written).toEqual({ stdout: '', stderr: '', code: 0 });
    expect(readFileSync(join(app.folder, out), 'utf8')).not.toContain('hunter2');
  }
  const compiled = ts.createProgram(
    Object.keys(uses).map((file) => join(app.folder, `use-${file}.ts`)),
    {
      ...{ strict: true, noUnusedLocals: true, allowJs: true, skipLibCheck: true, noEmit: true },
      ...{ target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.NodeNext },
      ...{ types: ['node'], typeRoots: [join(root, 'node_modules/@types')] },
      paths: {
        classwright: [join(root, 'src/index.ts')],
        'classwright/config': [join(root, 'src/config/index.ts')],
      },
    },
  );
  const errors = compiled
    .getSourceFiles()
    .filter(({ fileName }) => fileName.includes('classwright cli-'))
    .flatMap((file) => [...compiled.getSyntacticDiagnostics(file), ...compiled.getSemanticDiagnostics(file)])
    .map(({ file, start, messageText }) => {
      const line = file!.text.split('\n')[file!.getLineAndCharacterOfPosition(start!).line];
      return `${file!.fileName}: ${line}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`;
    });
  expect(errors).toEqual([]);
});

test('on stdout, the imports suit a file beside the registration file', async () => {
  expect((await app.run(['types', 'services.yaml'])).stdout).toContain("from './parts.js';");
});

import { writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { project } from './support.js';

const app = project({
  'broken.yaml': `services:
  logger: { class: ./parts.js#Logger }
  日本: { class: ./parts.js#Logger, deps: [loger] }
  square: { class: ./parts.js#Square, schema: ./parts.js#SquareParams, params: { length: '\${LENGTH}' } }
`,
  'overlay.yaml': 'services:\n  db: { deps: [session] }\n',
  'minified.json': JSON.stringify({
    services: {
      long: { value: 'x'.repeat(5000) },
      a: { ref: '\x1b[2J\u009b' },
      b: { value: 'y'.repeat(5000) },
    },
  }),
  'broken.js': "import { ref } from 'classwright';\nexport default { a: ref('b') };\n",
  'unreadable.yaml': 'services: [\n',
  'doubtful.js': `import { EventEmitter } from 'node:events';
export class Two { constructor(first, second) { throw new Error('built'); } }
export class Heir extends Two {}
export class Emitter extends EventEmitter {}
export class One { constructor(params, optional = 1) {} static make(a, b) {} }
export class Closable { stop = () => {}; constructor() { this.begin = () => this.socket.end(); } close() {} }
export class ClosableHeir extends Closable {}
export const join = (a, b) => a + b;
`,
});

test('a sound file, or a module with a registry, has no problems', async () => {
  expect(await app.run(['check', 'services.yaml'])).toEqual({
    stdout: 'No problems in 9 keys.\n',
    stderr: '',
    code: 0,
  });
  expect(await app.json(['check', 'registry.js'])).toEqual({ ok: true, problems: [], warnings: [] });
});

test('each problem has its place and its source line, and no value of a variable', async () => {
  const { stdout, code } = await app.run(['check', 'broken.yaml'], { LENGTH: 'hunter2' });
  expect(code).toBe(1);
  expect(stdout)
    .toContain(`broken.yaml:3:42: error UNKNOWN_KEY: "loger" is not registered. Did you mean "logger"?
  needed by: 日本 (argument 1)
  3 |   日本: { class: ./parts.js#Logger, deps: [loger] }
    |                                            ^
`);
  expect(stdout).toMatch(/^broken.yaml:4:90: error INVALID_PARAMS/m);
  expect(stdout).toMatch(/\n2 problems\n$/);
  expect(stdout).not.toContain('hunter2');
});

test('--json gives the same to scripts', async () => {
  expect(await app.json(['check', 'broken.yaml'], { LENGTH: '2' })).toEqual({
    ok: false,
    problems: [
      {
        code: 'UNKNOWN_KEY',
        message: '"loger" is not registered. Did you mean "logger"?\nneeded by: 日本 (argument 1)',
        path: ['日本', 'loger'],
        location: { file: 'broken.yaml', line: 3, column: 42 },
      },
    ],
    warnings: [],
  });
});

test('several files are one app', async () => {
  const { problems } = await app.json(['check', 'services.yaml', 'overlay.yaml']);
  expect(problems.map(({ code }: any) => code)).toContain('CYCLE');
});

test("a module's problems are reported too", async () => {
  const { stdout, code } = await app.run(['check', 'broken.js']);
  expect([stdout, code]).toEqual([expect.stringContaining('error UNKNOWN_KEY: "b" is not registered.'), 1]);
});

test('a long line is cut around the place, and control characters stay text', async () => {
  const { stdout } = await app.run(['check', 'minified.json']);
  expect(stdout).toContain('\\u001b[2J\\u009b');
  expect(stdout.replaceAll('\n', '')).not.toMatch(/\p{Cc}/u);
  expect(stdout.length).toBeLessThan(600);
});

test.each(['list', 'graph', 'schema', 'types'])(
  '%s has no result for a file that cannot be read',
  async (name) => {
    expect(await app.run([name, 'unreadable.yaml'])).toEqual({
      stdout: '',
      stderr: expect.stringMatching(/^unreadable.yaml:\d+:\d+: error INVALID_CONFIG/),
      code: 1,
    });
  },
);

describe('warnings', () => {
  const of = (name: string, options = {}) => ({ class: `./doubtful.js#${name}`, ...options });
  const warned = {
    tooFew: of('Two', { deps: ['one'], lifetime: 'singleton' }),
    inherited: of('Heir'),
    viaMethod: of('One', { via: 'make', deps: ['one'] }),
    fromFactory: { factory: './doubtful.js#join', deps: ['one'] },
    misspelt: of('ClosableHeir', { dispose: 'clsoe', lifetime: 'singleton' }),
    ofAnother: of('Closable', { init: 'end' }),
  };
  const quiet = {
    one: { value: 1 },
    enough: of('Two', { deps: ['one', 'one'] }),
    bound: of('Two', { deps: ['one'], params: { a: 1 }, lifetime: 'singleton' }),
    target: of('One'),
    binder: { ref: 'target', params: { a: 1 } },
    chosen: { select: { cases: { a: of('One') } } },
    builtInParent: of('Emitter', { dispose: 'removeAllListeners', lifetime: 'singleton' }),
    field: of('ClosableHeir', { init: 'begin', dispose: 'stop', lifetime: 'singleton' }),
  };

  test('name what would get too few arguments or lacks a method, and leave the exit code alone', async () => {
    writeFileSync(`${app.folder}/all.json`, JSON.stringify({ services: { ...warned, ...quiet } }, null, 2));
    const { ok, warnings } = await app.json(['check', 'all.json']);
    expect(ok).toBe(true);
    expect(warnings.map(({ path }: any) => path[0])).toEqual(Object.keys(warned));

    const { stdout, code } = await app.run(['check', 'all.json']);
    expect(code).toBe(0);
    expect(stdout).toContain(
      'warning MISSING_ARGUMENT: "tooFew" gets 1 argument, but Two declares 2 parameters.',
    );
    expect(stdout).toContain(
      'warning MISSING_METHOD: "misspelt" has "clsoe" for "dispose", but ClosableHeir has no such method. Did you mean "close"?',
    );
  });
});

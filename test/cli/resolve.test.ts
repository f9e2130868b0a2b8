import { expect, test } from 'vitest';
import { project } from './support.js';

const app = project({
  'odd.js': `export class Client {
  constructor({ url, note }) {
    const parsed = new URL(url);
    Object.assign(this, { parsed, host: parsed.hostname, password: decodeURIComponent(parsed.password) });
    this.header = 'Bearer ' + note;
    this.byNote = new Map([[note, new Set([note])]]);
    this.fields = { [note]: Buffer.from(note), error: new Error(note), long: 'x'.repeat(9990) + note };
  }
}
export class Tangle {
  self = this;
  big = 1n;
  many = Array.from({ length: 150 }, () => 0);
  text = '\\x1b[2J';
  constructor() {
    Object.defineProperty(this, 'trap', { enumerable: true, get() { throw new Error('ran'); } });
  }
}
export class Faulty { constructor(db, { note }) { throw new Error('refused ' + note); } }
export class Sticky { close() { throw new Error('stuck'); } }
export class Loose { open = true; close() { this.open = false; console.log('loose closed'); } }
`,
  'input.yaml': 'services:\n  user: { input: true }\n',
  'odd.yaml': `imports: [./services.yaml]
services:
  client: { class: ./odd.js#Client, params: { url: '\${URL:-}', note: '\${NOTE:-}' } }
  tangle: { class: ./odd.js#Tangle }
  faulty: { class: ./odd.js#Faulty, deps: [db], params: { note: '\${NOTE:-}' } }
  sticky: { class: ./odd.js#Sticky, dispose: close }
  loose: { class: ./odd.js#Loose, dispose: close }
`,
});

test.each(['services.yaml', 'registry.js'])(
  'prints the instance and each construction, from %s',
  async (file) => {
    const { stdout, code } = await app.run([
      'resolve',
      file,
      'shape',
      '--params',
      '{"sides":3,"base":2,"height":12}',
    ]);
    expect(stdout.replace(/ +\d+\.\d\d ms/g, ' T')).toMatch(
      /^Triangle { logger: Logger { level: 'info' }, area: 12 }\n\nBUILT +TIME\nlogger T\nshape T\n$/,
    );
    expect(code).toBe(0);
  },
);

test('builds a scoped key from --inputs, waits for async steps, and disposes', async () => {
  const args = ['resolve', 'services.yaml', 'session', '--inputs', '{"user":{"name":"Ada"}}', '--json'];
  const { stdout, stderr } = await app.run(args);
  expect(JSON.parse(stdout)).toEqual({
    key: 'session',
    class: 'Session',
    value: { user: { name: 'Ada' }, db: { options: { url: 'memory', poolSize: 10 } } },
    builds: ['db', 'session'].map((key) => ({ key, durationMs: expect.any(Number) })),
  });
  expect(stderr).toBe('database closed\n');
});

test('a missing input points to --inputs', async () => {
  const { stderr, code } = await app.run(['resolve', 'input.yaml', 'user']);
  expect([stderr, code]).toEqual([expect.stringContaining(`--inputs '{"user": ...}'`), 1]);
  expect(stderr).not.toContain('createScope');
});

test('--inputs that is not an object is a wrong call', async () => {
  const { stderr, code } = await app.run(['resolve', 'input.yaml', 'user', '--inputs', '"ada"']);
  expect([stderr, code]).toEqual([expect.stringContaining('It must be a JSON object'), 2]);
});

test('disposes a transient too, and shows it as it was before', async () => {
  const { stdout, stderr } = await app.run(['resolve', 'odd.yaml', 'loose']);
  expect([stdout, stderr]).toEqual([expect.stringContaining('Loose { open: true }'), 'loose closed\n']);
});

test("shows a variable's name in place of its value", async () => {
  const env = { DATABASE_URL: 'postgres://app:hunter2@db/shop', POOL_SIZE: '037' };
  expect((await app.run(['resolve', 'services.yaml', 'db'], env)).stdout).toContain(
    "{ url: '${DATABASE_URL}', poolSize: ${POOL_SIZE} }",
  );
});

test.each([[[]], [['--json']]])('hides a value that was taken apart, escaped or joined %j', async (flags) => {
  const env = { URL: 'https://app:p%40ss sesame@Vault.example', NOTE: 'it\'s "hunter2"\nhunter3' };
  const { stdout, code } = await app.run(['resolve', 'odd.yaml', 'client', ...flags], env);
  expect([stdout, code]).toEqual([expect.stringContaining('Bearer ${NOTE}'), 0]);
  expect(stdout).not.toMatch(/sesame|vault|hunter|it's/i);
});

test('prints what is circular, long or trapped', async () => {
  const { value } = await app.json(['resolve', 'odd.yaml', 'tangle']);
  expect(value).toMatchObject({ self: '[Circular]', big: '1n', trap: '[Getter]' });
  expect(value.many.at(-1)).toBe('[50 more]');
  expect((await app.run(['resolve', 'odd.yaml', 'tangle'])).stdout).toContain("'\\x1B[2J'");
});

test('a constructor that throws is shown at its line, and what was built is disposed', async () => {
  const { stdout, stderr, code } = await app.run(['resolve', 'odd.yaml', 'faulty'], { NOTE: 'hunter2' });
  expect([stdout, code]).toEqual(['', 1]);
  expect(stderr).toContain('database closed');
  expect(stderr).toContain(
    'odd.yaml:5:3: error CONSTRUCTION_FAILED: building "faulty" failed: refused ${NOTE}',
  );
});

test('a disposer that throws is a problem, beside the result', async () => {
  const { stdout, stderr, code } = await app.run(['resolve', 'odd.yaml', 'sticky']);
  expect([stdout, stderr, code]).toEqual([
    expect.stringContaining('Sticky {}'),
    expect.stringContaining('DISPOSAL_FAILED'),
    1,
  ]);
});

test('bad params reach a script as issues', async () => {
  expect(await app.json(['resolve', 'services.yaml', 'shape', '--params', '{"sides":4}'])).toMatchObject({
    ok: false,
    problems: [{ code: 'INVALID_PARAMS', issues: [{ path: 'length' }] }],
  });
});

test('builds nothing in an app that has problems', async () => {
  const { stdout, stderr, code } = await app.run(['resolve', 'odd.yaml', 'loose'], { POOL_SIZE: 'many' });
  expect([stdout, code]).toEqual(['', 1]);
  expect(stderr).toContain('INVALID_PARAMS');
  expect(stderr).not.toContain('loose closed');
});

import { spawnSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterEach, beforeEach, expect, expectTypeOf, test } from 'vitest';
import { container } from './container.js';
import { Pentagon } from './pentagon-plugin/index.js';

const here = fileURLToPath(new URL('.', import.meta.url));
const root = join(here, '../..');
let folder: string;

beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'shapes-'));
});
afterEach(() => rmSync(folder, { recursive: true }));

function run(args: string[] = [], example = here) {
  const command = [join(root, 'node_modules/tsx/dist/cli.mjs'), join(example, 'main.ts'), ...args];
  const { status, stdout, stderr } = spawnSync(process.execPath, command, { cwd: folder, encoding: 'utf8' });
  const file = join(folder, 'shapes.svg');
  return { status, stdout, stderr, svg: existsSync(file) ? readFileSync(file, 'utf8') : undefined };
}

function draw(content: unknown) {
  const isRaw = typeof content === 'string' || Buffer.isBuffer(content);
  writeFileSync(join(folder, 'mine.json'), isRaw ? content : JSON.stringify(content));
  return run(['mine.json']);
}

test("the plugin's case is built, and typed, as a Pentagon", () => {
  const shape = container.resolve('shape', { sides: 5, length: 2, color: '#f00' });
  expectTypeOf(shape).toEqualTypeOf<Pentagon>();
  expect(shape).toBeInstanceOf(Pentagon);
  expect(shape.area()).toBeCloseTo(6.8819, 4);
  expect(shape.color).toBe(container.resolve('color', { red: 255, green: 0, blue: 0 }));
});

test('the sample gives areas, cache hits and a drawing', () => {
  const { status, stdout, svg } = run();
  expect(status).toBe(0);
  expect(stdout).toMatch(/^spire +#e76f51 +12\.00\ntile +#2a9d8f +4\.00$/m);
  expect(stdout).toMatch(/^ {2}house +39\.00\n {4}walls +#ffcc66 +25\.00$/m);
  expect(stdout).toContain('Colours built: 4. Cache hits: 6.');
  const corners = Array.from(svg!.matchAll(/points="(.*?)"/g), ([, points]) => points!.split(' ').length);
  expect(corners).toEqual([3, 4, 5, 3, 4, 4, 3, 5, 3, 5]);
  expect(svg).toContain('>garden: 31.48<');
});

test('a copy runs where only classwright and zod are installed', () => {
  cpSync(here, join(folder, 'copy'), { recursive: true });
  writeFileSync(join(folder, 'package.json'), '{}');
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(root, join(folder, 'node_modules/classwright'), 'junction');
  symlinkSync(join(root, 'node_modules/zod'), join(folder, 'node_modules/zod'), 'junction');
  expect(run([], join(folder, 'copy'))).toMatchObject({
    stderr: '',
    stdout: expect.stringMatching(/total +261\.30/),
  });
});

test('names stay text in the drawing and in the terminal', () => {
  const name = '</text><script>&\u001b[2J';
  const { stdout, svg } = draw([{ name, children: [{ name, sides: 4, length: 1 }] }]);
  expect(svg!.split('&lt;/text&gt;&lt;script&gt;&amp;\\u001b[2J')).toHaveLength(3);
  expect(stdout + svg).not.toContain('\u001b');
});

test('an empty list and an empty group are drawn', () => {
  for (const content of [[], [{ children: [] }]]) {
    expect(draw(content).svg).toMatch(/^<svg [^>]*viewBox="0 0 \d+ \d+"/);
  }
});

test('each bad description is reported with its position and field, and nothing is drawn', () => {
  const inner = [
    { sides: 5, length: 1 },
    { sides: 3, base: -1, height: 1, color: 'red' },
  ];
  const { status, stdout, stderr, svg } = draw([
    { sides: 4, length: 1 },
    { children: [{ children: inner }] },
    { sides: 7 },
  ]);
  expect({ status, stdout, svg }).toEqual({ status: 1, stdout: '', svg: undefined });
  expect(stderr.trimEnd().split('\n')).toEqual([
    "mine.json can't be drawn (positions count from 0):",
    '  [1].children[0].children[1].base: Too small: expected number to be >0',
    '  [1].children[0].children[1].color: Expected a colour such as "#e76f51" or "#f00"',
    '  [2].sides: "shape" has no case "7". The cases are "3", "4", "5".',
  ]);
});

const NAMED = '[{ "name": "carré", "sides": 4, "length": 1 }]';

test.each([
  ['UTF-8 with a mark', Buffer.from(`\ufeff${NAMED}`)],
  ['UTF-16 with a mark', Buffer.from(`\ufeff${NAMED}`, 'utf16le')],
  ['big-endian UTF-16 without one', Buffer.from(NAMED, 'utf16le').swap16()],
])('a file in %s is read', (_, content) => {
  expect(draw(content)).toMatchObject({ status: 0, stdout: expect.stringContaining('carré') });
});

test.each([
  ['a legacy code page', Buffer.from(NAMED, 'latin1'), /^Can't read mine\.json: .*legacy code page.*\n$/],
  ['UTF-32', Buffer.from('fffe00005b0000005d000000', 'hex'), /^Can't read mine\.json: it is in UTF-32/],
  ['malformed JSON', '[{ "sides": 4,', /^mine\.json is not valid JSON: .*\n$/],
  ['no list', '{}', /^mine\.json must hold a list/],
  [
    'groups nested too deeply',
    `[${'{"children":['.repeat(200)}${']}'.repeat(200)}]`,
    /\[0\]: .*more than 100 deep/,
  ],
])('a file with %s is refused', (_, content, message) => {
  expect(draw(content)).toMatchObject({ status: 1, stderr: expect.stringMatching(message), svg: undefined });
});

test('a missing file is refused', () => {
  expect(run(['absent.json'])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^Can't read absent\.json: .*\n$/),
  });
});

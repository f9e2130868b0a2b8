import { describe, expect, test } from 'vitest';
import { AWKWARD_KEYS, awkwardFile, project } from './support.js';

const chain = Array.from({ length: 900 }, (_, index) => [
  `link${index}`,
  { class: './parts.js#Logger', deps: index ? [`link${index - 1}`] : [] },
]);
const app = project({
  'awkward.json': awkwardFile,
  'chain.json': JSON.stringify({ services: Object.fromEntries(chain) }),
  'hunter2.js': 'export class Secret { static schema = z.object({}); }\nimport { z } from "zod";\n',
  'tagged.yaml':
    "services:\n  a: { value: 1, tags: ['${TAG}'] }\n  b: { class: ./parts.js#Logger, deps: [{ all: '${TAG}' }] }\n  c: ./${TAG}.js#Secret\n",
  'loop.yaml': `services:
  a: { class: ./parts.js#Logger, deps: [b, absent] }
  b: { class: ./parts.js#Logger, deps: [{ lazy: a }] }
`,
});

describe('list', () => {
  test('is a table of keys, kinds, lifetimes, cases and origins', async () => {
    expect((await app.run(['list', 'extended.yaml'])).stdout).toBe(`\
KEY            KIND    LIFETIME   BUILDS            CASES    TAGS   ORIGIN
logger         class   singleton  Logger                            services.yaml:2, wrapped by pentagons
db             class   singleton  Database.connect                  services.yaml:3
color          class   flyweight  Color                             services.yaml:10
shape          select                               3, 4, 5         services.yaml:14
logo           ref     singleton                             drawn  services.yaml:20
user           input   scoped                                       services.yaml:21
session        class   scoped     Session                           services.yaml:22
golden         value                                                plugin pentagons
db.connect     ref                                                  services.yaml:3
color.fromHex  class   flyweight  Color.fromHex                     services.yaml:13
`);
  });

  test("gives a module's entries that module for their origin", async () => {
    expect(await app.json(['list', 'registry.js'])).toEqual([
      { key: 'logger', kind: 'class', lifetime: 'singleton', name: 'Logger', module: 'registry.js' },
      { key: 'shape', kind: 'select', lifetime: 'transient', cases: ['3', '4'], module: 'registry.js' },
    ]);
  });

  test('keeps an awkward key to its own row', async () => {
    const { stdout } = await app.run(['list', 'awkward.json']);
    expect(stdout.trimEnd().split('\n')).toHaveLength(AWKWARD_KEYS.length + 2);
    expect(stdout).not.toContain('\x1b');
  });
});

describe('why', () => {
  test('shows what a key needs and what needs it', async () => {
    expect((await app.run(['why', 'services.yaml', 'shape'])).stdout).toBe(`\
shape  select  services.yaml:14:3

needs
├─ case "3"  Triangle, transient
│  └─ logger  Logger, singleton
└─ case "4"  Square, transient

needed by
└─ logo  ref, singleton (ref)
`);
  });

  test('gives scripts each item once, nearest first', async () => {
    const { needs, neededBy } = await app.json(['why', 'registry.js', 'logger']);
    expect(needs).toEqual([]);
    expect(neededBy).toMatchObject([
      { id: 'shape (case "3")', depth: 1, through: 'logger', edge: 'dep' },
      { id: 'shape', depth: 2, through: 'shape (case "3")', edge: 'case' },
    ]);
  });

  test('goes round a loop once, and explains a broken app too', async () => {
    const { stdout, stderr, code } = await app.run(['why', 'loop.yaml', 'a']);
    expect(stdout).toContain('│  └─ a  Logger, transient (lazy, see above)\n└─ absent  missing\n');
    expect([stderr, code]).toEqual([expect.stringContaining('UNKNOWN_KEY'), 1]);
  });

  test('cuts a very deep tree, which --json has whole', async () => {
    expect((await app.run(['why', 'chain.json', 'link0'])).stdout).toMatch(/link40 .*\(goes on\)\n$/);
    expect((await app.json(['why', 'chain.json', 'link0'])).neededBy).toHaveLength(899);
  });

  test('suggests a key for an unknown one', async () => {
    const { stdout, stderr, code } = await app.run(['why', 'services.yaml', 'shap']);
    expect([stdout, stderr, code]).toEqual(['', expect.stringContaining('Did you mean "shape"?'), 1]);
  });
});

test.each([['list'], ['why', 'b'], ['graph'], ['graph', '--json'], ['types'], ['schema']])(
  '%s never shows a tag or a module that a variable gave',
  async (name, ...rest) => {
    const { stdout, code } = await app.run([name, 'tagged.yaml', ...rest], { TAG: 'hunter2' });
    expect([stdout, code]).toEqual([expect.not.stringContaining('hunter2'), 0]);
  },
);

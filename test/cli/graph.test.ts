import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { instance } from '@viz-js/viz';
import { describe, expect, test } from 'vitest';
import { AWKWARD_KEYS, awkwardFile, project, root } from './support.js';

const app = project({
  'awkward.json': awkwardFile,
  'refs.yaml': `imports: [./services.yaml]
services:
  size: { value: { length: 1 } }
  pick: { select: { cases: { log: { ref: logger } } } }
  page:
    class: ./parts.js#Logger
    deps: [{ ref: shape, params: 4, paramsFrom: size }, { ref: color, params: { red: 1 }, lifetime: singleton }, pick]
`,
  'bad-refs.yaml': `services:
  a: { class: ./parts.js#Logger, deps: [{ ref: absent }] }
  b: { class: ./parts.js#Logger, deps: [{ ref: c }] }
  c: { class: ./parts.js#Logger, deps: [{ ref: b }] }
`,
});
cpSync(join(root, 'test/cli/fixtures/shop'), app.folder, { recursive: true });

const shown = AWKWARD_KEYS.map((key) => key.replace('\n', '\\u000a').replace('\x1b', '\\u001b'));
const RED = '#dc2626';

/** What Graphviz itself reads and draws. */
async function drawn(...args: string[]) {
  const { stdout, code } = await app.run(['graph', ...args, '--format', 'dot']);
  const { objects, edges } = (await instance()).renderJSON(stdout) as any;
  // This output format doubles each backslash that is drawn.
  const textOf = (part: any): string[] =>
    part._ldraw_?.flatMap((step: any) => step.text?.replaceAll('\\\\', '\\') ?? []) ?? [];
  const titleOf = (index: number) => textOf(objects[index])[0];
  const boxes = objects.map((box: any) => ({ text: textOf(box), fill: box.fillcolor, stroke: box.color }));
  const arrows = edges.map((edge: any) => ({
    ends: `${titleOf(edge.tail)} > ${titleOf(edge.head)}`,
    label: textOf(edge)[0],
    colour: edge.color,
  }));
  return { boxes, arrows, code };
}

test('Mermaid is the default', async () => {
  expect((await app.run(['graph', 'registry.js'])).stdout).toContain(`flowchart LR
  n0("<b>logger</b><br/>singleton"):::singleton
  n1{{"<b>shape</b><br/>select"}}:::select
  n2("<b>Triangle</b><br/>transient"):::transient
  n3("<b>Square</b><br/>transient"):::transient
  n1 -.->|"3"| n2
  n1 -.->|"4"| n3
  n2 --> n0
`);
});

test('Mermaid holds awkward keys as entities, never as syntax', async () => {
  const { stdout } = await app.run(['graph', 'awkward.json']);
  const labels = (pattern: RegExp) => Array.from(stdout.matchAll(pattern), (match) => match[1]!);
  const decode = (text: string) => text.replace(/#(\d+);/g, (_, code) => String.fromCodePoint(code));
  for (const found of [labels(/^ {2}n\d+\("<b>(.*)<\/b><br\/>Logger/gm), labels(/\|"(.*)"\| n\d+$/gm)]) {
    expect(found.map((text) => decode(text).replaceAll('\u200b', '')).sort()).toEqual(shown.toSorted());
    expect(decode(found.join(' '))).not.toMatch(/\$\$|:fa-/);
    expect(found.join(' ').replace(/#\d+;/g, '')).not.toMatch(/["<>&#;`*_|%\\[\]]|direction /);
  }
});

test('Graphviz reads awkward keys back as they are', async () => {
  const { boxes, arrows } = await drawn('awkward.json');
  expect(
    boxes
      .slice(0, shown.length)
      .map(({ text }: any) => text[0])
      .sort(),
  ).toEqual(shown.toSorted());
  expect(arrows.flatMap(({ label }: any) => label ?? []).sort()).toEqual(shown.toSorted());
  expect(arrows).toHaveLength(shown.length * 2);
});

test('SVG keeps markup in a key as text', async () => {
  const { stdout } = await app.run(['graph', 'awkward.json', '--format', 'svg']);
  expect(stdout).toContain('>&lt;b&gt;&amp;amp;&lt;/b&gt;</text>');
  expect(stdout).toContain('>back\\slash\\N\\</text>');
});

test('each lifetime has its own colour and is named, and a wrap adds no box', async () => {
  const { boxes } = await drawn('extended.yaml');
  const fills = ['singleton', 'scoped', 'flyweight', 'transient'].map(
    (lifetime) => boxes.find(({ text }: any) => text[1]?.endsWith(lifetime)).fill,
  );
  expect(new Set(fills).size).toBe(4);
  expect(boxes.filter(({ text }: any) => /logger/i.test(text[0]))).toMatchObject([
    { text: ['logger', 'singleton', 'wrapped by pentagons'] },
  ]);
});

test('a broken graph is drawn with its faults marked, and nothing else', async () => {
  const { boxes, arrows, code } = await drawn('broken.yaml');
  expect(code).toBe(1);
  const marked = boxes
    .filter(({ stroke }: any) => stroke === RED)
    .map(({ text }: any) => `${text[0]} ${text.at(-1)}`);
  expect(marked.sort()).toEqual([
    'cache CAPTIVE_DEPENDENCY',
    'htpClient UNKNOWN_KEY',
    'orders CYCLE',
    'templates INVALID_CONFIG',
  ]);
  expect(arrows.flatMap(({ ends, colour }: any) => (colour === RED ? ends : [])).sort()).toEqual([
    'cache > user',
    'checkout > orders',
    'mailer > templates',
    'orders > checkout',
    'shipping > htpClient',
  ]);
  expect((await app.run(['graph', 'broken.yaml'])).stdout).toMatch(
    /^ {2}linkStyle (\d+,){4}\d+ stroke:#dc2626/m,
  );
});

test('the SVG of fifty services has them all, and names the logger instead of pointing at it', async () => {
  const { nodes, edges } = await app.json(['graph', 'shop.yaml']);
  const keys = nodes.flatMap(({ key }: any) => key ?? []);
  const toLogger = edges.filter(({ to }: any) => to === 'logger').length;
  const { stdout } = await app.run(['graph', 'shop.yaml', '--format', 'svg']);
  expect(keys).toHaveLength(50);
  for (const key of keys) expect(stdout).toContain(`>${key}</text>`);
  expect(stdout.match(/>uses logger</g)).toHaveLength(toLogger);
  expect(stdout.match(/class="edge"/g)).toHaveLength(edges.length - toLogger);
});

test('--format json is the description, with the problems', async () => {
  const { nodes, edges, problems } = JSON.parse(
    (await app.run(['graph', 'broken.yaml', '--format', 'json'])).stdout,
  );
  expect(nodes).toContainEqual(expect.objectContaining({ key: 'db', lifetime: 'singleton' }));
  expect(edges).toContainEqual({ from: 'pricing', to: 'money', kind: 'lazy', label: 'argument 4' });
  expect(problems).toHaveLength(4);
});

describe.concurrent('an inline ref', () => {
  test('is an arrow from its user', async () => {
    const { boxes, arrows } = await drawn('refs.yaml');
    expect(boxes.map(({ text }: any) => text[0])).not.toContain('ref');
    expect(
      arrows
        .filter(({ ends }: any) => /^(page|pick)/.test(ends))
        .map(({ ends, label = '' }: any) => `${ends} ${label}`)
        .sort(),
    ).toEqual([
      'page > color singleton',
      'page > pick ',
      'page > shape ',
      'page > size paramsFrom',
      'pick > logger log',
    ]);
  });

  test('keeps its faults', async () => {
    const { arrows } = await drawn('bad-refs.yaml');
    expect(arrows.map(({ ends, colour }: any) => `${ends} ${colour}`).sort()).toEqual(
      ['a > absent', 'b > c', 'c > b'].map((ends) => `${ends} ${RED}`),
    );
  });
});

describe.concurrent('--focus', () => {
  test("keeps what a key needs and what needs it, but not its users' other deps", async () => {
    const { boxes, arrows } = await drawn('refs.yaml', '--focus', 'shape');
    const titles = ['Square', 'Triangle', 'logger', 'logo', 'page', 'shape'];
    expect(boxes.map(({ text }: any) => text[0]).sort()).toEqual(titles);
    expect(arrows).toHaveLength(5);
    const { stdout } = await app.run(['graph', 'refs.yaml', '--focus', 'shape']);
    expect(stdout.match(/(?<=<b>)\w+/g)!.sort()).toEqual(titles);
  });

  test('cuts JSON down too', async () => {
    const { nodes, edges } = await app.json(['graph', 'services.yaml', '--focus', 'db']);
    expect(nodes.map(({ id }: any) => id).sort()).toEqual(['db', 'db.connect', 'session']);
    expect(edges.map(({ to }: any) => to)).toEqual(['db', 'db']);
  });

  test('draws the arrows to a logger in SVG', async () => {
    const { stdout } = await app.run(['graph', 'shop.yaml', '--focus', 'logger', '--format', 'svg']);
    expect(stdout).not.toContain('uses logger');
    expect(stdout.match(/class="edge"/g)!.length).toBeGreaterThan(10);
  });

  test('suggests a key for one that is not registered', async () => {
    expect(await app.run(['graph', 'services.yaml', '--focus', 'loger'])).toEqual({
      stdout: '',
      stderr: expect.stringContaining('Did you mean "logger"?'),
      code: 1,
    });
  });
});

test.concurrent.each([
  [['g.SVG'], /<svg /],
  [['g.dot'], /^digraph/],
  [['g.json'], /^{\n {2}"nodes"/],
  [['g.mmd'], /^flowchart/],
  [['told.svg', '--format', 'dot'], /^digraph/],
])('--out %j writes what the name says, unless told otherwise', async (out, pattern) => {
  expect((await app.run(['graph', 'registry.js', '--out', ...out])).code).toBe(0);
  expect(readFileSync(join(app.folder, out[0]), 'utf8')).toMatch(pattern);
});

test('without Graphviz, SVG says what to install and the other formats work', async () => {
  const home = join(app.folder, 'bare');
  mkdirSync(join(home, 'node_modules'), { recursive: true });
  for (const name of readdirSync(join(root, 'dist'))) {
    if (name.endsWith('.js')) cpSync(join(root, 'dist', name), join(home, name));
  }
  const { dependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  for (const name of Object.keys(dependencies)) {
    symlinkSync(join(root, 'node_modules', name), join(home, 'node_modules', name), 'junction');
  }
  const run = (format: string) =>
    app.run(['graph', 'services.yaml', '--format', format], {}, join(home, 'cli.js'));
  expect(await run('svg')).toEqual({
    stdout: '',
    stderr: expect.stringContaining('npm install --save-dev @viz-js/viz'),
    code: 2,
  });
  expect((await run('dot')).code).toBe(0);
});

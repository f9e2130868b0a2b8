import { expect, test } from 'vitest';
import { project, services, yaml } from './project.js';

const TEXT = 'Zoë 東京 🙂\nline two\n';
const FILES = {
  yaml: 'services:\n  größe:\n    value: |\n      Zoë 東京 🙂\n      line two\n',
  json: `// A comment\n{ "$schema": "x", "services": {\n"größe": { "value": ${JSON.stringify(TEXT)}, }, /* more */ } }`,
};
const utf16 = (text: string) => Buffer.from(text, 'utf16le');
const SAVED: Record<string, (text: string) => string | Buffer> = {
  'a byte-order mark': (text) => `\uFEFF${text}`,
  'UTF-16': (text) => utf16(`\uFEFF${text}`),
  'big-endian UTF-16': (text) => utf16(`\uFEFF${text}`).swap16(),
  'UTF-16 with no mark': utf16,
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  CR: (text) => text.replaceAll('\n', '\r'),
};

test.each(Object.keys(SAVED))('%s changes nothing', async (way) => {
  for (const [extension, text] of Object.entries(FILES)) {
    const container = await project({ [`a.${extension}`]: SAVED[way](text) }).load(`a.${extension}`);
    expect(container.resolve('größe')).toBe(TEXT);
  }
  const wrong = project({ 'services.yaml': SAVED[way]('version: 3\nservices:\n  a: { ref: b }') });
  expect((await wrong.problems()).map((line) => line.split(' ')[0])).toEqual([
    'services.yaml:1:10',
    'services.yaml:3:13',
  ]);
});

test.each(['a.yml', 'A.YAML', 'a.JSON', 'a.jsonc'])('%s is read', async (name) => {
  const container = await project({ [name]: '{ "services": { "a": { "value": 1 } } }' }).load(name);
  expect(container.resolve('a')).toBe(1);
});

test.each([
  '{}',
  'version: "1"',
  '# nothing\n',
  'services:',
  'services: {}\nimports:\nplugins:',
  '---\nservices:\n...\n---\n',
])('%j is an empty registry', async (text) =>
  expect((await project({ 'services.yaml': text }).load()).keys()).toEqual([]),
);

test('anchors and merge keys, however often they are used', async () => {
  const lines = Array.from(
    { length: 150 },
    (_, index) => `e${index}: { params: ${index}, <<: [*one, *two] }`,
  );
  const anchors = 'x-one: &one { class: ./app.js#Thing, params: 0 }\nx-two: &two { class: no, tags: [t] }\n';
  const container = await project({ 'services.yaml': anchors + yaml(...lines) }).load();
  expect(container.resolveAll('t').map((thing: any) => thing.args[0])).toEqual(
    lines.map((_, index) => index),
  );
});

test('keys are read as they are written', async () => {
  const app = services(
    'a: { select: { cases: { 007: { value: spy }, 7: { value: seven }, 1.0: { value: one } } } }',
  );
  const container = await app.load();
  expect(['007', 7, '1.0'].map((name) => container.resolve('a', name))).toEqual(['spy', 'seven', 'one']);
});

test('Windows separators, and folders with spaces, # or %', async () => {
  const app = project({
    'my c# 100%/lib/thing.js': 'export default class Main {}\nexport class Named {}',
    'my c# 100%/more.yaml': yaml('a: .\\lib\\thing.js#Named'),
    'services.yaml': `imports: ['.\\my c# 100%\\more.yaml']\n` + yaml(`b: './my c# 100%/lib/thing.js'`),
    'main.js': `import { loadContainer } from 'classwright/config';
      const container = await loadContainer('services.yaml');
      console.log(container.resolve('a').constructor.name, container.resolve('b').constructor.name);`,
  });
  expect(app.run('main.js')).toBe('Named Main');
});

test.each([
  ['a.yaml', Buffer.from(yaml('a: { value: Zoë }'), 'latin1'), /2:17 .*legacy code page/],
  ['a.yaml', Buffer.from([0xff, 0xfe, 0, 0, 0x61, 0, 0, 0]), /UTF-32/],
  ['a.yaml', 'services:\n\ta: { value: 1 }', /2:1 .*spaces, not tabs/],
  ['a.yaml', 'services:\n\u00a0\u00a0a: { value: 1 }', /2:1 .*no-break space/],
  ['a.yaml', 'services:\n---\nservices:', /2:1 .*several YAML documents/],
  ['a.yaml', yaml('a: { value: ${A} }'), /put \$\{NAME\} in quotes/],
  ['a.yaml', yaml('a: @scope/name'), /starts with @ in quotes/],
  ['a.yaml', yaml('a: ".\\lib\\a.js"'), /write \//],
  ['a.yaml', yaml('a: { value: !env A }'), /Unresolved tag: !env/],
  ['a.yaml', yaml('a: { value: *nowhere }'), /no anchor/],
  ['a.yaml', yaml('a: { value: { [b]: 1 } }'), /key must be text/],
  ['a.yaml', yaml('a: { value: { <<: 1 } }'), /takes a mapping/],
  ['a.yaml', yaml('a: { value: 12345678901234567890 }'), /more digits/],
  ['a.yaml', yaml('a: { value: a\0 }'), /U\+0000/],
  ['a.yaml', '%YAML 1.1\n---\n' + yaml('a: { value: 2020-01-01 }'), /YAML 1\.1 type/],
  ['a.json', '{ "services": { "a": { "value": 1, "value": 2 } } }', /1:36 DUPLICATE_KEY/],
  ['a.json', '{ "services": { "a": { "value": 12345678901234567890 } } }', /more digits/],
  ['a.json', '{ “services”: {} }', /straight double quotes/],
  ['a.json', '{ "services": { "a": ".\\lib.js" } }', /write \//],
  ['a.json', '{ "services": {', /close brace expected/],
  ['a.yaml', '\n', /the file is empty/],
  ['a.yaml', 'version:\u00a01\nservices:', /no-break space/],
  ['a.yaml', '```yaml\nservices:\n```', /Markdown fence/],
  ['a.json', '```json\n{}\n```', /Markdown fence/],
  ['a.json', '{ "version": NaN }', /no NaN/],
  ['a.json', '{}\n{}', /holds one object/],
])('%s that could be misread is refused: %#', async (name, content, message) => {
  expect(await project({ [name]: content }).problems(name)).toEqual([expect.stringMatching(message)]);
});

test('a %YAML 1.1 header is honoured', async () => {
  const answer = async (header: string) =>
    (await project({ 'services.yaml': header + yaml('a: { value: no }') }).load()).resolve('a');
  expect([await answer(''), await answer('%YAML 1.1\n---\n')]).toEqual(['no', false]);
});

import { readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { project, root } from './support.js';

const app = project({
  'app.js': `export class Part {}
export class Pool { constructor(params) {} open() {} }`,
  'app.yaml': `services:
  config: { value: { db: { url: u } } }
  log: { class: ./app.js#Part, deps: [{ consumer: true }], tags: ['\${TAG:-logs}'] }
  pool:
    class: ./app.js#Pool
    paramsFrom: { url: { field: [db, '\${NAME:-url}'], key: config } }
    lifetime: singleton
    start: open
  user: { input: true }
  orders:
    class: ./app.js#Part
    deps: [pool, { field: db, key: config }, { lazy: { all: '\${TAG:-logs}', keyed: true } }, { current: user }]
    lifetime: singleton
    eager: false
`,
});

test('why shows sources, fields, keyed markers, consumers and hooks', async () => {
  expect((await app.run(['why', 'app.yaml', 'orders'])).stdout).toBe(`\
orders  Part, singleton, not eager  app.yaml:10:3

needs
├─ pool  Pool, singleton, start
│  └─ config  value (paramsFrom "url", field db.url)
├─ config  value (field db)
├─ log  Part, transient, asks consumer (lazy all logs, keyed)
└─ user  input, scoped (current)

needed by
nothing
`);
});

test('list shows where params come from', async () => {
  const { stdout } = await app.run(['list', 'app.yaml']);
  expect(stdout).toMatch(/^KEY .* PARAMS FROM +TAGS +NOTES +ORIGIN$/m);
  expect(stdout).toMatch(/^pool .* config\.db\.url +start +app.yaml:4$/m);
});

test('graph labels them', async () => {
  const { stdout } = await app.run(['graph', 'app.yaml']);
  expect(stdout).toContain('n2 -->|"paramsFrom #34;url#34;, field db.url"| n0');
  expect(stdout).toContain('n4 -.->|"current"| n3');
  expect(stdout).toContain('<br/>asks consumer');
});

test.each([['list'], ['why', 'orders'], ['graph'], ['graph', '--json']])(
  '%s hides a field or a tag that a variable names',
  async (command, ...rest) => {
    const { stdout } = await app.run([command, 'app.yaml', ...rest], { TAG: 'hunter2', NAME: 'hunter3' });
    expect(stdout).toContain('NAME');
    expect(stdout).not.toContain('hunter');
  },
);

test.each([[[]], [['app.yaml']]])('schema %j takes the forms, and refuses wrong ones', async (file) => {
  const accepts = new Ajv({ strict: false }).compile(await app.json(['schema', ...file]));
  const fixture = readFileSync(`${root}/test/config/fixtures/version-1/sources.yaml`, 'utf8');
  expect(accepts(parse(fixture))).toBe(true);
  for (const wrong of [
    { paramsFrom: ['a'] },
    { deps: [{ field: 'a' }] },
    { deps: [{ lazy: { param: 'a' } }] },
  ]) {
    expect(accepts({ services: { a: { class: './app.js#Part', ...wrong } } })).toBe(false);
  }
});

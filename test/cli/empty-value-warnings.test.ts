// Mistakes that load, and then give undefined, 0 or an empty list.
import { describe, expect, test } from 'vitest';
import { project } from './support.js';

const app = project({
  'app.js': `import { all, field, provide, value } from 'classwright';
import { z } from 'zod';
export class Part {}
export const Config = z.object({
  port: z.number().default(80),
  rate: z.object({ limit: z.number() }).nullable(),
  tls: z.object({ cert: z.string() }).optional(),
  hosts: z.array(z.object({ name: z.string() })).default([]),
  labels: z.record(z.string(), z.string()).default({}),
  url: z.string().transform((text) => new URL(text)).optional(),
  store: z.union([z.object({ root: z.string() }), z.object({ bucket: z.string() })]).optional(),
});
export const Derived = z.object({ host: z.string() }).transform(({ host }) => ({ url: host }));
export const Overwritten = z.object({}).overwrite(() => ({ url: 'here' }));
export const Loose = z.looseObject({});
export const User = z.object({ id: z.string() });
export const table = { name: 'a', get broken() { throw new Error('read'); } };
export const Limits = z.object({
  coerced: z.coerce.number().default(3),
  big: z.coerce.bigint().optional(),
  parsed: z.string().transform(Number).optional(),
  on: z.coerce.boolean().default(true),
  list: z.array(z.coerce.number()).optional(),
  off: z.coerce.boolean().default(false),
  zero: z.coerce.number().default(0),
  plain: z.number().default(3),
  positive: z.coerce.number().pipe(z.number().positive()).default(3),
  handled: z.string().transform((text) => Number(text || 3)).optional(),
  text: z.string().default('a'),
});
export class Limited { static schema = Limits; }
export default {
  settings: value({ rate: { limit: 1 } }),
  check: provide(Part, { tags: ['check'] }),
  user: provide(Part, { deps: [field('settings', 'rate.limit'), field('settings', 'optional'), all('checkd')] }),
};`,
  'fields.yaml': `services:
  config: { value: { rate: { limit: 3 } }, schema: ./app.js#Config }
  alias: { ref: config }
  plain: { value: { db: { url: here }, 'a.b': 1, none: null, list: [1] } }
  user: { input: ./app.js#User }
  table: { export: ./app.js#table }
  dotted: { class: ./app.js#Part, deps: [{ field: rate.limit, key: config }] }
  typo: { class: ./app.js#Part, deps: { port: { field: prot, key: alias } } }
  source: { class: ./app.js#Part, paramsFrom: { field: tsl, key: config } }
  deep: { class: ./app.js#Part, paramsFrom: { name: { field: [hosts, 0, nmae], key: config } } }
  scalar: { class: ./app.js#Part, deps: [{ field: [port, number], key: config }] }
  data: { class: ./app.js#Part, deps: [{ field: [db, password], key: plain }] }
  given: { class: ./app.js#Part, deps: [{ field: ID, key: user }] }
  exported: { class: ./app.js#Part, deps: [{ field: nmae, key: table }] }
  hidden: { class: ./app.js#Part, deps: [{ field: '\${FIELD}', key: config }] }
  escaped: { class: ./app.js#Part, deps: [{ field: "\\e[31m.x", key: user }] }
  derived: { value: { host: here }, schema: ./app.js#Derived }
  overwritten: { value: {}, schema: ./app.js#Overwritten }
  loose: { value: {}, schema: ./app.js#Loose }
  open: { input: true }
  fine:
    class: ./app.js#Part
    deps:
      - { field: [tls, cert, length], key: config }
      - { field: [hosts, 5, name], key: config }
      - { field: [hosts, length], key: config }
      - { field: [labels, any], key: config }
      - { field: [url, host], key: config }
      - { field: [store, bucket], key: config }
      - { field: url, key: derived }
      - { field: url, key: overwritten }
      - { field: any, key: loose }
      - { field: any, key: open }
      - { field: a.b, key: plain }
      - { field: [none, any], key: plain }
      - { field: [list, 0], key: plain }
      - { field: optional, key: table }
      - { field: [broken, any], key: table }
      - { field: any, key: dotted }
`,
  'tags.yaml': `services:
  db: { value: 1, tags: [check, '\${TAG}'] }
  typo: { class: ./app.js#Part, deps: [{ all: checkd }] }
  later: { class: ./app.js#Part, deps: { parts: { lazy: { all: Check } } } }
  fine: { class: ./app.js#Part, deps: [{ all: check }, { all: plugins }, { all: secrets }, { all: '\${WANTED}' }] }
`,
  'empty.yaml': `services:
  config:
    schema: ./app.js#Limits
    value:
${['coerced', 'big', 'parsed', 'on', 'off', 'zero', 'plain', 'positive', 'handled', 'text'].map((name) => `      ${name}: \${${name.toUpperCase()}:-}`).join('\n')}
      list: ['\${ITEM:-}']
  bound: { class: ./app.js#Limited, params: { coerced: '\${BOUND:-}' } }
  pick: { select: { cases: { a: ./app.js#Limited, b: ./app.js#Part }, params: { coerced: '\${CASE:-}' } } }
  limited: ./app.js#Limited
  holder: { class: ./app.js#Part, deps: [{ nested: child, key: limited }], params: { child: { coerced: '\${CHILD:-}' } } }
  raw: { value: { limits: { coerced: '\${RAW:-}' }, one: '\${ONE:-}' } }
  whole: { class: ./app.js#Limited, paramsFrom: { field: limits, key: raw } }
  record: { class: ./app.js#Limited, paramsFrom: { coerced: { field: one, key: raw } } }
  required: { class: ./app.js#Limited, params: { coerced: '\${REQUIRED}' } }
  cured: { class: ./app.js#Limited, params: { coerced: '\${CURED:-3}' } }
`,
});

async function warnings(code: string, args: string[], env = {}): Promise<string[]> {
  const found = await app.json(['check', ...args], env);
  expect([found.ok, found.problems]).toEqual([true, []]);
  return found.warnings
    .filter((one: any) => one.code === code)
    .map(({ location: at, message }: any) => (at ? `${at.line}:${at.column} ${message}` : message));
}

describe('UNKNOWN_FIELD', () => {
  test('is given where the field is known not to be there', async () => {
    expect(await warnings('UNKNOWN_FIELD', ['fields.yaml'], { FIELD: 'portt' })).toMatchInlineSnapshot(`
      [
        "7:51 "dotted" gets undefined, because "config" has no field "rate.limit". A dot is part of a name. For a path, write [rate, limit].",
        "8:56 "typo" gets undefined, because "config" has no field "prot". Did you mean "port"?",
        "9:56 "source" gets undefined, because "config" has no field "tsl". Did you mean "tls"?",
        "10:55 "deep" gets undefined, because "hosts[0]" of "config" has no field "nmae". Did you mean "name"?",
        "11:44 "scalar" gets undefined, because "port" of "config" has no field "number".",
        "12:42 "data" gets undefined, because "db" of "plain" has no field "password". It has "url".",
        "13:50 "given" gets undefined, because "user" has no field "ID". Did you mean "id"?",
        "14:53 "exported" gets undefined, because "table" has no field "nmae". Did you mean "name"?",
        "15:51 "hidden" gets undefined, because "config" has no field "\${FIELD}". It has "port", "rate", "tls", "hosts", "labels", "url", "store".",
        "16:52 "escaped" gets undefined, because "user" has no field "\\u001b[31m.x". It has "id".",
      ]
    `);
  });

  test('speaks of code as code', async () => {
    expect(await warnings('UNKNOWN_FIELD', ['app.js'])).toMatchInlineSnapshot(`
      [
        ""user" gets undefined, because "settings" has no field "rate.limit". A dot is part of a name. For a path, write "rate", "limit".",
      ]
    `);
  });
});

describe('UNKNOWN_TAG', () => {
  test("is given for a near miss, and doesn't hint at a variable's value", async () => {
    expect(await warnings('UNKNOWN_TAG', ['tags.yaml'], { TAG: 'secret', WANTED: 'checks' }))
      .toMatchInlineSnapshot(`
      [
        "3:47 "typo" gets no entries for the tag "checkd", which nothing has. Did you mean "check"?",
        "4:64 "later" gets no entries for the tag "Check", which nothing has. Did you mean "check"?",
      ]
    `);
  });

  test('is given for code too', async () => {
    expect(await warnings('UNKNOWN_TAG', ['app.js'])).toEqual([
      expect.stringContaining('Did you mean "check"?'),
    ]);
  });
});

describe('EMPTY_VARIABLE', () => {
  const ALWAYS = ['COERCED', 'BIG', 'PARSED', 'ON', 'ITEM', 'BOUND', 'CASE', 'CHILD', 'RAW', 'ONE'];
  const names = (found: string[]) => found.map((one) => /\$\{(\w+)/.exec(one)![1]).sort();

  test('is given wherever a schema converts the empty text', async () => {
    const found = await warnings('EMPTY_VARIABLE', ['empty.yaml'], { REQUIRED: '' });
    expect(names(found)).toEqual([...ALWAYS, 'REQUIRED'].sort());
    expect(found.filter((one) => /\{(COERCED|ON|RAW):/.test(one))).toMatchInlineSnapshot(`
      [
        "5:16 where "\${COERCED:-}" gives the empty text, the schema of "config" turns it into 0.
      Give the variable a default. Or use a plain z.number(), which takes no empty text.",
        "8:11 where "\${ON:-}" gives the empty text, the schema of "config" turns it into false.
      Give the variable a default. Or use a plain z.boolean(), which takes no empty text.",
        "20:38 where "\${RAW:-}" gives the empty text, the schema of "whole" turns it into 0.
      Give the variable a default. Or give this value a "schema" with a plain z.number(), which takes no empty text.",
      ]
    `);
  });

  test.each([
    ['is set for now', [], { REQUIRED: '1', COERCED: '5' }],
    ['may be unset', ['--allow-unset'], {}],
  ])('is given for ${NAME:-} where the variable %s', async (_, flags, env) => {
    expect(names(await warnings('EMPTY_VARIABLE', ['empty.yaml', ...flags], env))).toEqual(ALWAYS.toSorted());
  });

  test('changes nothing of what the file means', async () => {
    const { value } = await app.json(['resolve', 'empty.yaml', 'config'], { REQUIRED: '1' });
    expect(value).toMatchObject({ coerced: 0, on: false, plain: 3 });
  });
});

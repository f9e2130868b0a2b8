import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { project } from './support.js';

const app = project({
  'app.js': `import { definePlugin, provide } from 'classwright';
import { z } from 'zod';
export class Part { close() {} static make(first, second) {} }
export const Repo = z.object({ source: z.object({ ref: z.string() }) });
export const Either = z.object({
  store: z.discriminatedUnion('kind', [
    z.object({ kind: z.literal('disk'), root: z.string().optional() }),
    z.object({ kind: z.literal('cloud') }),
  ]),
});
export default definePlugin({
  name: 'parts',
  cases: { plugged: { given: provide(Part, { params: { pool: { min: 1, max: 2 } } }) } },
});`,
  'base.yaml': `plugins: [./app.js]
services:
  db: { class: ./app.js#Part, params: { pool: { min: '\${MIN}', max: 5, retry: { times: 1, wait: 2 } } } }
  restated: { class: ./app.js#Part, params: { pool: { min: 2, max: 5 }, other: 1 } }
  emptied: { class: ./app.js#Part, params: { pool: { min: 2 } } }
  replaced: { class: ./app.js#Part, params: { pool: { min: 2 } } }
  member: { class: ./app.js#Part, schema: ./app.js#Either, params: { store: { kind: disk, root: here } } }
  pick: { select: { cases: { a: ./app.js#Part, b: ./app.js#Part }, params: { type: a, pool: { min: 2 } } } }
  holder: { class: ./app.js#Part, deps: [{ nested: child, key: pick }], params: { child: { type: a, size: 1 } } }
  plugged: { select: { cases: { given: { params: { pool: { max: 3 } } } } } }
`,
  'overlay.yaml': `services:
  db: { params: { pool: { max: 50, retry: { times: 3 } } } }
  restated: { params: { pool: { min: 2, max: 50 } } }
  emptied: { params: { pool: {} } }
  replaced: { class: ./parts.js#Logger, params: { pool: { max: 1 } } }
  member: { params: { store: { kind: cloud } } }
  pick: { params: { type: b, pool: { max: 1 } } }
  holder: { params: { child: { type: b } } }
`,
  'deps.yaml': `services:
  host: { value: here, tags: [hosts] }
  byRef: { class: ./app.js#Part, params: { host: { ref: host } } }
  inList: { class: ./app.js#Part, params: { ports: [1, { field: port, key: host }] } }
  byTag: { class: ./app.js#Part, params: { all: hosts } }
  inline: { class: ./app.js#Part, deps: [{ class: ./app.js#Part, params: { log: { class: ./app.js#Part } } }] }
  noSuchKey: { class: ./app.js#Part, params: { source: { ref: main } } }
  moreFields: { class: ./app.js#Part, params: { source: { ref: host, repo: ours } } }
  declared: { class: ./app.js#Part, schema: ./app.js#Repo, params: { source: { ref: host } } }
  data: { class: ./app.js#Part, params: { a: { value: host }, b: { class: wide }, c: { optional: true } } }
`,
  'disposers.yaml': `services:
  idle: { class: ./app.js#Part, dispose: close, constructors: { make: { deps: [user, user] } } }
  alone: { class: ./app.js#Part, dispose: close }
  aliased: { class: ./app.js#Part, dispose: close }
  alias: { ref: aliased }
  pick: { select: { cases: { a: { class: ./app.js#Part, dispose: close } } } }
  stated: { class: ./app.js#Part, dispose: close, lifetime: transient }
  never: { class: ./app.js#Part, dispose: false }
  dep: { class: ./app.js#Part, dispose: close }
  later: { class: ./app.js#Part, dispose: close }
  tagged: { class: ./app.js#Part, dispose: close, tags: [parts] }
  needs: { class: ./app.js#Part, deps: [dep, { lazy: later }, { all: parts }], lifetime: singleton }
  kept: { class: ./app.js#Part, dispose: close }
  keeper: { ref: kept, lifetime: singleton }
  user: { input: true }
  handler: { class: ./app.js#Part, dispose: close, deps: [user] }
`,
  'unset.yaml':
    "services:\n  more: { class: ./app.js#Part, deps: ['${DEP}'] }\n  square: { class: ./parts.js#Square, schema: '${SCHEMA}' }\n",
  'by.yaml': `services:
  varied: { select: { by: '\${PAYMENTS}', cases: { hunter2: ./app.js#Part } } }
  named: { select: { by: card, cases: { card: ./app.js#Part } } }
  right: { select: { by: kind, cases: { card: ./app.js#Part, type: ./app.js#Part } } }
  usual: { select: { cases: { type: ./app.js#Part } } }
`,
  'methods.yaml': "services:\n  a: { class: ./app.js#Part, init: '${INIT}' }\n",
});

async function warningsIn(args: string[], env = {}) {
  const { problems, warnings } = await app.json(['check', ...args], env);
  expect(problems).toEqual([]);
  const places = warnings.map(
    ({ code, path, location: at }) => `${code} ${path[0]} ${at.file}:${at.line}:${at.column}`,
  );
  return { places, messages: warnings.map(({ message }) => message) };
}

describe.concurrent('check warns of', () => {
  test("the fields that an overlay drops, from a file's params or a plugin's", async () => {
    const { places, messages } = await warningsIn(['base.yaml', 'overlay.yaml'], { MIN: 'hunter2' });
    expect(places).toEqual(['DROPPED_PARAM db overlay.yaml:2:19', 'DROPPED_PARAM plugged base.yaml:10:52']);
    expect(messages[0]).toContain(
      'the param "pool" of "db" replaces the earlier one whole, which drops "min", "retry.wait".',
    );
    expect(messages.join()).not.toContain('hunter2');
  });

  test('a dep among params', async () => {
    const { places, messages } = await warningsIn(['deps.yaml']);
    expect(places).toEqual([
      'DEP_IN_PARAMS byRef deps.yaml:3:44',
      'DEP_IN_PARAMS inList deps.yaml:4:56',
      'DEP_IN_PARAMS byTag deps.yaml:5:34',
      'DEP_IN_PARAMS inline deps.yaml:6:76',
    ]);
    expect(messages[1]).toMatch(/^the param "ports\[1\]" of "inList" looks like a dep[^]*"paramsFrom"/);
  });

  test('dispose on a transient that nothing needs', async () => {
    expect((await warningsIn(['disposers.yaml'])).places).toEqual([
      'UNUSED_DISPOSE alone disposers.yaml:3:43',
      'UNUSED_DISPOSE aliased disposers.yaml:4:45',
      'UNUSED_DISPOSE pick disposers.yaml:6:66',
    ]);
  });

  test('nothing that an unset variable may put right', async () => {
    expect((await warningsIn(['disposers.yaml', 'unset.yaml', '--allow-unset'])).places).toEqual([]);
  });

  test.each([[{ PAYMENTS: 'hunter2' }], [{}]])(
    'a "by" that is a case or a variable, with %j',
    async (env) => {
      const { places, messages } = await warningsIn(['by.yaml', '--allow-unset'], env);
      expect(places).toEqual(['CASE_AS_FIELD varied by.yaml:2:27', 'CASE_AS_FIELD named by.yaml:3:26']);
      expect(messages[1]).toContain('params: { type: "card" }');
      expect(messages.join()).not.toContain('hunter2');
    },
  );

  test('a missing method, with no hint at the variable that names it', async () => {
    const { messages } = await warningsIn(['methods.yaml'], { INIT: 'closed' });
    expect(messages).toEqual(['"a" has "${INIT}" for "init", but Part has no such method.']);
  });
});

test('check --strict fails on warnings, and only then', async () => {
  const [lenient, strict, clean] = await Promise.all([
    app.run(['check', 'deps.yaml']),
    app.run(['check', 'deps.yaml', '--strict']),
    app.run(['check', 'services.yaml', '--strict']),
    app.run(['check', 'deps.yaml', '--strict', '--out', 'found.json']),
  ]);
  expect([lenient.code, clean.code]).toEqual([0, 0]);
  expect(strict).toEqual({ ...lenient, code: 1 });
  expect(JSON.parse(readFileSync(join(app.folder, 'found.json'), 'utf8'))).toMatchObject({
    ok: false,
    problems: [],
  });
});

// `check` reads the sources of `paramsFrom` that are values, and must agree with `start()` about them.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadContainer } from 'classwright/config';
import { describe, expect, test, vi } from 'vitest';
import { project } from './support.js';

const SIGNER = `  signer:
    select:
      paramsFrom: { field: signer, key: config }
      cases:
        none: { class: ./app.js#Part, lifetime: singleton }
        hmac: { class: ./app.js#Hmac, lifetime: singleton }
`;

const app = project({
  'app.js': `import { z } from 'zod';
export class Part { constructor() { console.log('built'); } }
export class Hmac extends Part { static schema = z.object({ secret: z.string().min(8), rounds: z.number().optional() }); }
export const make = () => (console.log('built'), { secret: 1 });
export const Slow = z.object({ secret: z.string().refine(async () => false, 'too weak') });
export const Throwing = z.object({ secret: z.string() }).transform(({ secret }) => { throw new Error('bad ' + secret); });
export const Config = z.object({
  port: z.number().default(80),
  signer: z.object({ type: z.string().toLowerCase(), secret: z.string().min(1).optional(), rounds: z.unknown().optional() }),
});
export const Derived = z.object({ kind: z.string() }).transform(({ kind }) => ({ signer: { type: kind } }));`,
  'made.js': `import { createContainer, provide, value } from 'classwright';
import { Hmac } from './app.js';
export default createContainer({ config: value({ secret: 'a' }), hmac: provide(Hmac, { paramsFrom: 'config' }) });`,
  'signer.yaml': `services:
  config:
    value: { port: '\${PORT:-}', signer: { type: '\${SIGNER}', secret: '\${SECRET:-}', rounds: 1 } }
    schema: ./app.js#Config
${SIGNER}`,
});

let files = 0;
function file(text: string): string {
  const name = `case-${files++}.yaml`;
  writeFileSync(join(app.folder, name), `services:\n${text}\n`);
  return name;
}

const CONFIG = `  config: { value: { short: { secret: a }, good: { secret: long enough }, none: {}, type: hmac, text: a } }\n`;
const from = (name: string) => `paramsFrom: { field: ${name}, key: config }`;
const CASES = 'cases: { none: ./app.js#Part, hmac: { class: ./app.js#Hmac, lifetime: singleton } }';

async function problemsOfStart(name: string) {
  const container = await loadContainer(join(app.folder, name), { env: {} });
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  const error = await container.start().catch((thrown) => thrown);
  log.mockRestore();
  const problems = error?.problems ?? (error ? [error] : []);
  return JSON.parse(JSON.stringify(problems, ['code', 'issues', 'path', 'message', 'location', 'line']));
}

describe('check agrees with start(), and builds nothing', () => {
  test.each([
    ['a transient', 1, `a: { class: ./app.js#Hmac, ${from('short')} }`],
    ['a singleton', 1, `a: { class: ./app.js#Hmac, ${from('none')}, lifetime: singleton }`],
    ['a scoped entry', 1, `a: { class: ./app.js#Hmac, ${from('none')}, lifetime: scoped }`],
    ['a flyweight', 1, `a: { class: ./app.js#Hmac, ${from('short')}, lifetime: flyweight }`],
    ['a dep', 1, `a: { class: ./app.js#Part, deps: [{ class: ./app.js#Hmac, ${from('none')} }] }`],
    ['a record', 1, 'a: { class: ./app.js#Hmac, paramsFrom: { secret: { field: text, key: config } } }'],
    ['an inline value', 1, 'a: { class: ./app.js#Hmac, paramsFrom: { secret: { value: 1 } } }'],
    [
      'a ref to a value',
      1,
      'b: { ref: config }\n  a: { class: ./app.js#Hmac, paramsFrom: { field: short, key: b } }',
    ],
    [
      'a ref that binds',
      1,
      `b: { class: ./app.js#Hmac, lifetime: singleton }\n  a: { ref: b, ${from('short')} }`,
    ],
    ['a chosen case', 1, `a: { select: { ${CASES}, ${from('type')} } }`],
    [
      'a singleton ref to a selector',
      1,
      `b: { select: { ${CASES}, ${from('type')} } }\n  a: { ref: b, lifetime: singleton }`,
    ],
    [
      'a ref that chooses',
      1,
      `b: { select: { ${CASES} } }\n  a: { ref: b, ${from('type')}, lifetime: singleton }`,
    ],
    [
      'a ref to a transient',
      1,
      `b: { class: ./app.js#Hmac, ${from('none')} }\n  a: { ref: b, lifetime: scoped }`,
    ],
    [
      'nested params',
      1,
      `b: ./app.js#Hmac\n  a: { class: ./app.js#Part, deps: [{ nested: short, key: b }], paramsFrom: config }`,
    ],
    [
      'one fault that routes with other sources meet too',
      1,
      `b: { class: ./app.js#Hmac, paramsFrom: { secret: { field: text, key: config } } }\n  a: { ref: b, paramsFrom: { rounds: { value: 1 } } }`,
    ],
    ['an unknown case', 1, `a: { select: { ${CASES}, ${from('text')} } }`],
    ['no case', 1, `a: { select: { ${CASES}, ${from('none')} } }`],
    [
      "a chosen case's source",
      1,
      `a: { select: { cases: { hmac: { class: ./app.js#Hmac, lifetime: singleton, ${from('short')} } }, paramsFrom: { type: { value: hmac } } } }`,
    ],
    [
      "a chosen case's variable",
      1,
      `a: { select: { cases: { hmac: { class: ./app.js#Hmac, params: { secret: '\${KEY}' } } }, ${from('type')} } }`,
    ],
    ['an async schema', 1, `a: { class: ./app.js#Part, schema: ./app.js#Slow, ${from('good')} }`],
    ['a schema that throws', 1, `a: { class: ./app.js#Part, schema: ./app.js#Throwing, ${from('good')} }`],
    [
      'what cannot be merged',
      1,
      `a: { class: ./app.js#Part, params: { a: 1 }, ${from('text')}, lifetime: singleton }`,
    ],
    ['sound params', 0, `a: { class: ./app.js#Hmac, ${from('good')}, lifetime: singleton }`],
    ['what a caller may give', 0, `a: { class: ./app.js#Hmac, ${from('none')} }`],
    [
      'a case that is not chosen',
      0,
      `a: { select: { cases: { hmac: ./app.js#Part, b: { class: ./app.js#Hmac, ${from('short')} } }, ${from('type')} } }`,
    ],
    [
      'an entry that is not eager',
      0,
      `a: { class: ./app.js#Hmac, ${from('short')}, lifetime: singleton, eager: false }`,
    ],
    ['an input', 0, 'b: { input: true }\n  a: { class: ./app.js#Hmac, paramsFrom: b }'],
  ])('%s', async (_, count, entries) => {
    const name = file(`${CONFIG}  ${entries}`);
    const checked = await app.run(['check', name, '--json']);
    const brief = ({ code, issues, location }: any) => ({ code, issues, line: location.line });
    const { problems } = JSON.parse(checked.stdout);
    expect(problems.map(brief)).toEqual((await problemsOfStart(name)).map(brief));
    expect([problems.length, checked.code, checked.stderr]).toEqual([count, count, '']);
  });
});

test('a source that would have to be built is passed over, and the others are all reported', async () => {
  const name = file(`${CONFIG}  made: { factory: ./app.js#make }
  a: { class: ./app.js#Hmac, paramsFrom: made, lifetime: singleton }
  b: { class: ./app.js#Hmac, ${from('short')} }
  c: { class: ./app.js#Hmac, ${from('none')}, lifetime: singleton }`);
  const { stdout, stderr } = await app.run(['check', name, '--json']);
  expect([JSON.parse(stdout).problems.map(({ path }: any) => path), stderr]).toEqual([[['b'], ['c']], '']);
});

test('a container from a module is read too', async () => {
  expect((await app.json(['check', 'made.js'])).problems).toMatchObject([
    { code: 'INVALID_PARAMS', path: ['hmac'] },
  ]);
});

test("a variable's value is not shown", async () => {
  const unknown = await app.run(['check', 'signer.yaml'], { SIGNER: 'hmak' });
  expect(unknown.stdout).toMatch(/^signer.yaml:5:3: error UNKNOWN_CASE: .*"\$\{SIGNER\}"/);
  expect(unknown.stdout).not.toContain('hmak');
  const name = file(`  config: { value: { secret: '\${SECRET}' } }
  a: { class: ./app.js#Part, schema: ./app.js#Throwing, paramsFrom: config }`);
  expect((await app.run(['check', name], { SECRET: 'hunter2' })).stdout).toContain('bad ${SECRET}');
});

describe('--allow-unset', () => {
  const codes = async (name: string, env = {}) =>
    (await app.json(['check', name, '--allow-unset'], env)).problems.map(({ code }: any) => code);

  test('passes over a secret or a choice that is unset, and still checks a choice that is set', async () => {
    expect((await app.json(['check', 'signer.yaml'], { SIGNER: 'hmac' })).problems).toMatchObject([
      { code: 'INVALID_PARAMS', issues: [{ path: 'secret' }] },
    ]);
    expect(await codes('signer.yaml')).toEqual([]);
    expect(await codes('signer.yaml', { SIGNER: 'hmac' })).toEqual([]);
    expect(await codes('signer.yaml', { SIGNER: 'hmak' })).toEqual(['UNKNOWN_CASE']);
    expect(await codes('signer.yaml', { SIGNER: 'hmac', SECRET: 'short' })).toEqual(['INVALID_PARAMS']);
  });

  test('reports the other fields', async () => {
    const name = file(
      `  config: { value: { signer: { type: hmac, secret: '\${S}', rounds: many } } }\n${SIGNER}`,
    );
    const { problems } = await app.json(['check', name, '--allow-unset']);
    expect(problems).toMatchObject([{ issues: [{ path: 'rounds' }] }]);
  });

  test.each([
    ['the whole value', `  config: { value: '\${ALL}' }\n${SIGNER}`],
    ['the field', `  config: { value: { signer: '\${S}' } }\n${SIGNER}`],
    ['what a transform reads', `  config: { value: { kind: '\${K}' }, schema: ./app.js#Derived }\n${SIGNER}`],
    [
      'what keeps the schema from running',
      `  config: { value: { port: '\${P}', signer: { type: NONE } }, schema: ./app.js#Config }\n${SIGNER}`,
    ],
    ['the source', `  a: { class: ./app.js#Hmac, lifetime: singleton, paramsFrom: '\${FROM}' }`],
    [
      "a record's source",
      `  a: { class: ./app.js#Hmac, lifetime: singleton, paramsFrom: { secret: '\${FROM}' } }`,
    ],
    ['an inline value', `  a: { class: ./app.js#Hmac, paramsFrom: { secret: { value: '\${S}' } } }`],
    ['a bound param', `${CONFIG}  a: { class: ./app.js#Hmac, params: { rounds: '\${R}' }, ${from('good')} }`],
    [
      "a ref's param",
      `${CONFIG}  b: { class: ./app.js#Hmac, lifetime: singleton }\n  a: { ref: b, params: { rounds: '\${R}' }, ${from('good')} }`,
    ],
    ['a bound choice', `${CONFIG}  a: { select: { ${CASES}, params: { type: '\${T}' }, ${from('good')} } }`],
    ['"by"', `${CONFIG}  a: { select: { ${CASES}, by: '\${BY}', ${from('good')} } }`],
    ['the default', `${CONFIG}  a: { select: { ${CASES}, default: '\${D}', ${from('good')} } }`],
  ])('passes over an unset variable in %s', async (_, text) => {
    expect(await codes(file(text))).toEqual([]);
  });
});

test('each source that gives one nested field a bad value is reported', async () => {
  const name = file(`  one: { value: { child: { secret: a } } }
  two: { value: { child: { secret: 1 } } }
  leaf: ./app.js#Hmac
  tree: { class: ./app.js#Part, deps: [{ nested: child, key: leaf }] }
  a: { ref: tree, paramsFrom: one, lifetime: singleton }
  b: { ref: tree, paramsFrom: two, lifetime: singleton }`);
  const { stdout } = await app.run(['check', name, '--json']);
  expect(JSON.parse(stdout).problems.map(({ path }: any) => path[0])).toEqual(['a', 'b']);
});

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { awkwardFile, newerForms, project, root } from './support.js';

const app = project({ ...newerForms, 'awkward.json': awkwardFile });

async function validatorFor(...args: string[]) {
  const schema = await app.json(['schema', ...args]);
  return new Ajv({ strictTypes: true, allowUnionTypes: true }).compile(schema);
}

const read = (path: string) => parse(readFileSync(path, 'utf8'), { merge: true });
const services = (entries: string) => parse(`services: { ${entries} }`);

describe("the format's schema", async () => {
  const accepts = await validatorFor();
  const files = ['examples', 'test/cli/fixtures'].flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true, encoding: 'utf8' })
      .filter((name) => name.endsWith('.yaml') && !name.includes('node_modules'))
      .map((name) => join(folder, name)),
  );

  test.each(files)('accepts %s', (file) => {
    accepts(read(join(root, file)));
    expect(accepts.errors).toBeNull();
  });

  test.each([
    'a: { lifetime: singleton, params: { b: 1 } }',
    "a: { class: ./a.js, lifetime: { flyweight: { max: '${MAX}' } } }",
    "a: { class: ./a.js, lifetime: '${LIFETIME:-scoped}', deps: { b: { lazy: b }, c: { value: 1 } } }",
  ])('accepts %s', (entries) => expect(accepts(services(entries))).toBe(true));

  test.each([
    'a: { class: ./a.js, lifetime: singelton }',
    'a: { class: ./a.js, dep: [b] }',
    'a: { class: ./a.js, factory: ./a.js }',
    'a: { class: ./a.js, lifetime: { flyweight: { max: many } } }',
  ])('rejects %s', (entries) => expect(accepts(services(entries))).toBe(false));
});

describe("a file's schema", async () => {
  const accepts = await validatorFor('extended.yaml');

  test.each(['services.yaml', 'extended.yaml'])('accepts %s', (file) => {
    accepts(read(join(app.folder, file)));
    expect(accepts.errors).toBeNull();
  });

  test.each([
    'a: { ref: shape, params: { sides: 4, length: 2 } }',
    'a: { ref: shape, params: { sides: 5, radius: 2 } }',
    "a: { ref: shape, params: { sides: '${SIDES}', length: '${LENGTH:-2}' } }",
    "a: { ref: color.fromHex, params: '${COLOR}' }",
    'a: { ref: later, params: { any: thing } }',
    'logo: { params: { base: 3 } }',
    "db: { params: { poolSize: '${POOL_SIZE}' } }",
    'db: { lifetime: scoped }',
    'db: { class: ./other.js#Database, params: { path: here } }',
    'db: ./other.js#Database',
    "shape: { select: { default: '${SIDES}', cases: { 4: { params: { length: 1 } }, 6: ./hexagon.js } } }",
  ])('accepts %s', (entries) => expect(accepts(services(entries))).toBe(true));

  test.each([
    'a: { ref: shape, params: { sides: 3, length: 2 } }',
    'a: { ref: shape, params: { sides: 5, base: 2 } }',
    'a: { ref: shape, params: { sides: 6 } }',
    'a: { ref: color.fromHex, params: red }',
    'a: { class: ./a.js, deps: [{ ref: shape, params: { sides: 4, length: long } }] }',
    'logo: { params: { sides: 4, base: 3 } }',
    'db: { params: { poolSize: ten } }',
    'db: { class: ../parts.js#Database, params: { poolsize: 1 } }',
    'shape: { select: { default: 7 } }',
    'shape: { select: { cases: { 4: { params: { base: 1 } } } } }',
  ])('rejects %s', (entries) => expect(accepts(services(entries))).toBe(false));

  test('offers the keys as completions, and holds no value of a variable', async () => {
    const { stdout } = await app.run(['schema', 'services.yaml'], { DATABASE_URL: 'hunter2' });
    expect(JSON.parse(stdout).definitions.Key.examples).toContain('color.fromHex');
    expect(stdout).not.toContain('hunter2');
  });

  test('takes awkward keys', async () => {
    expect((await validatorFor('awkward.json'))(JSON.parse(awkwardFile))).toBe(true);
  });
});

describe("a file's schema, for the newer forms,", async () => {
  const accepts = await validatorFor('newest.yaml');
  const cases = (text: string) => `store: { select: { cases: { ${text} } } }`;

  test.each(['newer.yaml', 'newest.yaml'])('accepts %s', (file) => {
    accepts(read(join(app.folder, file)));
    expect(accepts.errors).toBeNull();
  });

  test.each([
    "config: { value: { host: '${A:-${B}}', port: '${C:-${D:-1}}' } }",
    'config: { value: { name: other }, schema: ./stores.js#Other }',
    'config: { tags: [a] }',
    'config: ./parts.js#Logger',
    cases('disk: { params: { sync: false } }, cloud: { lifetime: scoped }'),
  ])('accepts %s', (entries) => expect(accepts(services(entries))).toBe(true));

  test.each([
    'config: { value: { host: here, port: eighty } }',
    'config: { value: { host: here, prot: 80 } }',
    'config: { value: { port: 80 } }',
    'config: { value: { host: x }, schema: ../stores.js#Config }',
    cases('disk: { params: { sync: maybe } }'),
    cases('cloud: { params: { root: here } }'),
    cases('fixed: { value: { name: 1 } }'),
    'server: { eager: later }',
  ])('rejects %s', (entries) => expect(accepts(services(entries))).toBe(false));
});

test.each(['services.yaml', 'registry.js'])("a key's schema from %s wants its params whole", async (file) => {
  const accepts = await validatorFor(file, 'shape');
  const given = [
    { sides: 4, length: 2 },
    { sides: 4 },
    { sides: 3, length: 2 },
    { sides: 4, length: '${LENGTH}' },
  ];
  expect(given.map((params) => accepts(params))).toEqual([true, false, false, false]);
});

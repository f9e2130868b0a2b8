import { definePlugin, value } from 'classwright';
import { loadContainer } from 'classwright/config';
import { expect, test } from 'vitest';
import { project, services, thrownBy, yaml } from './project.js';

test('one load reports every problem, each once and in its place', async () => {
  const app = project({
    'few.js': 'export class Logger {}\nexport const level = 1;',
    'loop.yaml': 'imports: [./services.yaml]',
    'broken.json': '{ "services": {\n  "a": 1 "b": 2 } }',
    'services.yaml':
      'version: 2\nimports: [./loop.yaml, ./broken.json]\n' +
      yaml(
        'a: { class: ./app.js#Thing, lifetme: singleton }',
        'a: ./app.js#Other',
        'b: { class: ./ap.js#Thing, deps: [nowhere] }',
        'c: ./few.js#Loger',
        'd: { class: ./app.js#Disk, params: { root: 1, snyc: true } }',
        'e: { class: ./app.js#Cloud, params: { bucket: x, retries: "${RETRIES}" }, lifetime: singleton }',
        'f: { class: ./app.js#Thing, deps: [b, c, d, f] }',
        'g: { class: ./app.js#Thing, deps: [user], lifetime: singleton }',
        'user: { input: true }',
      ),
  });
  expect(await app.problems()).toMatchInlineSnapshot(`
    [
      "services.yaml:1:10 INVALID_CONFIG version is 2, but this release of classwright reads version 1.",
      "services.yaml:4:31 INVALID_CONFIG services.a has an unknown key, "lifetme". Did you mean "lifetime"?",
      "services.yaml:5:3 DUPLICATE_KEY "a" is given twice in one mapping, first on line 4.",
      "services.yaml:6:15 INVALID_CONFIG "./ap.js" was not found. Did you mean "app.js"?",
      "services.yaml:6:37 UNKNOWN_KEY "nowhere" is not registered. needed by: f -> b (argument 1)",
      "services.yaml:7:6 INVALID_CONFIG "./few.js" has no export "Loger". Did you mean "Logger"? It exports "Logger", "level".",
      "services.yaml:8:46 INVALID_PARAMS invalid params for "d": root: Invalid input: expected string, received number needed by: f (argument 3)",
      "services.yaml:8:49 INVALID_PARAMS "d" has an unknown param, "snyc". Did you mean "sync"?",
      "services.yaml:9:61 INVALID_CONFIG the variable "RETRIES" is not set. Set it, or give it a default: \${RETRIES:-default}",
      "services.yaml:10:3 CYCLE "f" needs itself. loop: f -> f Make one of these deps lazy().",
      "services.yaml:11:3 CAPTIVE_DEPENDENCY singleton "g" would keep input "user" past its scope. path: g -> user Make "g" scoped, or pass the user to its methods.",
      "loop.yaml:1:11 CYCLE these files import each other: services.yaml -> loop.yaml -> services.yaml",
      "broken.json:2:10 INVALID_CONFIG the file is not valid JSON: comma expected.",
    ]
  `);
});

test('mistakes of format say what would be right', async () => {
  const app = services(
    'a: { clas: ./app.js#Thing }',
    'b: { class: ./app.js#Thing, factory: ./app.js#Thing }',
    'c: { class: ./app.js#Thing, lifetime: singelton }',
    'd: { class: ./app.js#Thing, deps: a }',
    'e: { class: ./app.js#Thing, deps: [3, { lazzy: a }, { nested: x }] }',
    'f: { class: ./app.js#Thing, lifetime: { flyweight: { max: 0 } } }',
    'g: { value: 1, lifetime: singleton }',
    'h:',
    'i: { lifetime: singleton }',
    'j: { select: { params: {} }, params: {} }',
    'k: { class: ./app#Thing, via: make, constructors: { other: {} } }',
    'l: { ref: k.other }',
    'm: { class: ./app.js#Settings, schema: ./app.js#Thing }',
  );
  expect(await app.problems()).toMatchInlineSnapshot(`
    [
      "services.yaml:2:8 INVALID_CONFIG services.a has an unknown key, "clas". Did you mean "class"?",
      "services.yaml:3:3 INVALID_CONFIG services.b has "class", "factory". Keep one of them.",
      "services.yaml:4:41 INVALID_CONFIG services.c.lifetime is "singelton", but must be "transient" or "singleton" or "scoped" or "flyweight" or a mapping. Did you mean "singleton"?",
      "services.yaml:5:37 INVALID_CONFIG services.d.deps is "a", but must be a list or a mapping.",
      "services.yaml:6:38 INVALID_CONFIG services.e.deps[0] is 3, but must be text or a mapping.",
      "services.yaml:6:41 INVALID_CONFIG services.e.deps[1] needs one of "optional", "all", "lazy", "scopes", "param", "nested", "field", "consumer", "current", "class", "factory", "value", "export", "ref", "select", "input". Did you mean "lazy"?",
      "services.yaml:6:55 INVALID_CONFIG services.e.deps[2] needs "key".",
      "services.yaml:7:61 INVALID_CONFIG services.f.lifetime.flyweight.max is 0, but must be a whole number above 0.",
      "services.yaml:8:18 INVALID_CONFIG services.g has an unknown key, "lifetime". It takes "value", "schema", "tags", "as".",
      "services.yaml:9:5 INVALID_CONFIG services.h is empty, but must be module#Export or a mapping.",
      "services.yaml:10:3 INVALID_CONFIG "i" gives only options, with no earlier entry to take them. It needs one of "class", "factory", "value", "export", "ref", "select", "input".",
      "services.yaml:11:3 INVALID_DEFINITION "j" has no "cases".",
      "services.yaml:11:18 INVALID_CONFIG "params" is given twice for one entry.",
      "services.yaml:12:15 INVALID_CONFIG "./app" was not found. Did you mean "app.js"?",
      "services.yaml:14:3 INVALID_DEFINITION "m" has an instance of ZodObject for its class.",
      "services.yaml:14:42 INVALID_DEFINITION "m" has Thing for "schema", which must be a Standard Schema, such as zod's.",
    ]
  `);
});

test('the whole message', async () => {
  const app = services('logger: ./app.js#Thing', 'orders: { class: ./app.js#Thing, deps: [loger] }');
  expect((await app.failure()).message.replaceAll(`${app.root}/`, '')).toMatchInlineSnapshot(`
    "1 problem in services.yaml

    1. UNKNOWN_KEY: "loger" is not registered. Did you mean "logger"?
       needed by: orders (argument 1)
       at services.yaml:3:43"
  `);
});

test('a constructor that throws later still points to its line', async () => {
  const app = services('top: { class: ./app.js#Thing, deps: [db] }', 'db: ./app.js#Failing');
  const container = await app.load();
  expect(thrownBy(() => container.resolve('top'))).toMatchObject({
    code: 'CONSTRUCTION_FAILED',
    path: ['top', 'db'],
    location: { file: app.path('services.yaml'), line: 3, column: 3 },
    cause: new Error('cannot reach undefined'),
  });
});

test('a module that throws is reported with its cause', async () => {
  const app = project({ 'bad.js': 'throw new Error("no luck");', 'services.yaml': yaml('a: ./bad.js') });
  const [problem] = (await app.failure()).problems!;
  expect(problem).toMatchObject({ cause: { message: 'no luck' }, path: ['a'], location: { line: 2 } });
});

test('a clash with the registry or a plugin is a duplicate', async () => {
  const app = services('a: { value: 1 }', 'b: { value: 1 }');
  const plugins = [definePlugin({ name: 'extra', provides: { b: value(2) } })];
  expect(await app.problems('services.yaml', { registry: { a: value(2) }, plugins })).toMatchInlineSnapshot(`
    [
      "services.yaml:2:3 DUPLICATE_KEY "a" is given twice: by registry 1 and by services.yaml:2:3.",
      "services.yaml:3:3 DUPLICATE_KEY "b" is given twice: by services.yaml:3:3 and by plugin "extra".",
    ]
  `);
});

test.each([
  ['a missing file', 'absent.yaml', /was not found/],
  ['a folder', '.', /is not a file/],
  ['an unknown extension', 'services.toml', /must end in \.yaml/],
  ['a list at the top', 'list.yaml', /the file is a list, but must be a mapping/],
  ['entries outside "services"', 'flat.yaml', /Entries go under "services"/],
  ['a module with no registry', 'number.js', /must be a registry/],
  ['a plugin that is none', 'plugin.yaml', /is not a plugin/],
])('%s', async (_, name, message) => {
  const app = project({
    'services.toml': '',
    'list.yaml': '- a',
    'flat.yaml': 'logger: { class: ./app.js#Thing }',
    'number.js': 'export default 3;',
    'plugin.yaml': 'plugins: [./app.js#Thing]',
  });
  expect(await app.problems(name)).toEqual([expect.stringMatching(message)]);
});

test.each([
  [[], {}, /takes a path/],
  [undefined, {}, /takes a path/],
  [new URL('data:,a'), {}, /takes a path/],
  ['a.yaml', { alow: [] }, /Did you mean "allow"/],
  ['a.yaml', { allow: './lib' }, /a list of packages and folders/],
  ['a.yaml', { compile: 'yes' }, /true or false/],
  ['a.yaml', null, /for its options/],
])('a wrong call is refused: %j, %j', async (paths, options, message) => {
  await expect(loadContainer(paths as any, options as any)).rejects.toThrow(message);
});

test('container options are passed on', async () => {
  const built: unknown[] = [];
  const container = await services('a: ./app.js#Thing').load('services.yaml', {
    onBuild: ({ key }) => built.push(key),
  });
  container.resolve('a');
  expect(built).toEqual(['a']);
});

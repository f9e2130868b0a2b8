import { describe, expect, test } from 'vitest';
import { project, services, thrownBy, yaml } from './project.js';

const SETTINGS = 'settings: { value: { disk: { root: /srv }, store: { type: cloud, bucket: b } } }';
const CASES = 'cases: { disk: ./app.js#Disk, cloud: ./app.js#Cloud }';

describe('a mistake has its place, and is the only problem', () => {
  const single = (from: string) => `a: { class: ./app.js#Disk, lifetime: singleton, paramsFrom: ${from} }`;
  const dep = (text: string) => `a: { class: ./app.js#Thing, deps: [${text}] }`;
  test.each([
    [single('setings'), 'setings', /UNKNOWN_KEY .*Did you mean "settings"/],
    [single('{ root: setings }'), 'setings', /UNKNOWN_KEY/],
    [single('{ root: settings, rot: settings }'), 'settings }', /no field "rot"/],
    [single('{ field: disk, key: setings }'), 'paramsFrom', /UNKNOWN_KEY/],
    [single('[settings]'), 'paramsFrom', /must be text or a mapping/],
    [single('./app.js#Absent'), './app.js#Absent', /Absent/],
    [single('{ root: { all: tag } }'), 'root', /needs one of "field", "optional"/],
    [dep('{ field: disk }'), '{ field', /needs "key"/],
    [dep('{ field: [disk, true], key: settings }'), 'true', /must be text or an index/],
    [dep('{ field: [], key: settings }'), '{ field', /takes a key and then names/],
    [dep('{ lazy: { param: a } }'), 'lazy', /needs one of "all", "optional"/],
    [dep('{ all: tag, keyed: yes }'), 'yes', /must be true or false/],
    [dep('{ current: setings }'), '{ current', /UNKNOWN_KEY/],
    ['a: { class: ./app.js#Thing, lifetime: scoped, deps: [{ consumer: true }] }', '{ consumer', /transient/],
    ['a: { class: ./app.js#Thing, start: toString }', 'toString', /singleton/],
    ['a: { value: 1, paramsFrom: settings }', 'paramsFrom', /unknown key/],
  ])('%s', async (line, at, message) => {
    const problems = await services(SETTINGS, line).problems();
    expect(problems).toEqual([expect.stringMatching(message)]);
    expect(problems[0]!.split(' ')[0]).toBe(`services.yaml:3:${line.indexOf(at) + 3}`);
  });
});

describe('params beside a source', () => {
  test("a ref's need not be whole", async () => {
    const container = await services(
      SETTINGS,
      'disk: ./app.js#Disk',
      "a: { ref: disk, params: { sync: '${SYNC:-0}' }, paramsFrom: { field: disk, key: settings } }",
    ).load();
    expect(container.resolve('a').args).toEqual([{ root: '/srv', sync: false }]);
  });

  test('are not held to the default case, since the source may choose another', async () => {
    const container = await services(
      SETTINGS,
      `a: { select: { default: disk, ${CASES} }, paramsFrom: { field: store, key: settings },`,
      "  params: { retries: '${RETRIES:-5}' } }",
    ).load();
    expect(container.resolve('a').args).toEqual([{ bucket: 'b', retries: 5 }]);
  });

  test("a case's unset variable matters once a source chooses it", async () => {
    const container = await services(
      'kind: { input: true }',
      'a: { select: { paramsFrom: kind, cases: {',
      "  plain: ./app.js#Thing, cloud: { class: ./app.js#Cloud, params: { bucket: '${BUCKET}' } } } } }",
    ).load();
    const resolve = (kind: string) => container.createScope({ kind }).resolve('a');
    expect(resolve('plain').constructor.name).toBe('Thing');
    expect(thrownBy(() => resolve('cloud')).message).toContain('BUCKET');
  });
});

test('each value of a keyed nested field is read as params', async () => {
  const withDisks = (disks: string) =>
    services(
      'disk: ./app.js#Disk',
      `a: { class: ./app.js#Thing, deps: [{ nested: disks, key: disk, keyed: true }], params: { disks: ${disks} } }`,
    );
  const container = await withDisks("{ main: { root: /, sync: '${SYNC:-0}' } }").load();
  expect(container.resolve('a').args[0].main.args).toEqual([{ root: '/', sync: false }]);
  expect(await withDisks('{ main: { root: /, snyc: true } }').problems()).toEqual([
    expect.stringContaining('unknown param, "disks.main.snyc". Did you mean "sync"?'),
  ]);
});

describe('an overlay', () => {
  const base = yaml(
    'one: { value: 1 }',
    'a: { class: ./app.js#Thing, lifetime: singleton, paramsFrom: { x: one }, start: ./hook.js, stop: ./hook.js }',
  );
  test.each([
    ['{ tags: [t] }', [{ x: 1 }, 'hook', 'hook']],
    ['{ paramsFrom: { y: one }, start: null }', [{ y: 1 }, 'hook']],
    ['{ paramsFrom: null, stop: null }', ['hook']],
    ['./app.js#Other', []],
  ])('of %s', async (entry, expected) => {
    const container = await project({
      'hook.js': "export default (thing) => thing.args.push('hook');",
      'base.yaml': base,
      'over.yaml': yaml(`a: ${entry}`),
    }).load(['base.yaml', 'over.yaml']);
    await container.start();
    const { args } = container.resolve('a');
    await container.dispose();
    expect(args).toEqual(expected);
  });
});

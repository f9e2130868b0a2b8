// A case that gives only options, where a plugin gives that case.
import { definePlugin, provide } from 'classwright';
import { expect, test } from 'vitest';
import { project, thrownBy } from './project.js';

const withCases = (cases: string, more = '') =>
  project({
    'plugin.js': `import { definePlugin, provide, value } from 'classwright';
      import { Cloud, Disk, Thing } from './app.js';
      export default definePlugin({ name: 'stores', cases: { store: {
        cloud: provide(Cloud, { params: { bucket: 'default', retries: 1 } }),
        disk: Disk,
        fixed: value(1),
        worker: provide(Thing, { lifetime: 'singleton', start: () => { throw new Error('started'); } }),
      } } });`,
    'services.yaml': `plugins: [./plugin.js]\nservices:\n  store: { select: { cases: { ${cases} } }${more} }\n`,
  });

test("lies over it: params merge, and the plugin's other options stay", async () => {
  const app = withCases('cloud: { params: { retries: "${N}" }, lifetime: singleton }');
  const container = await app.load('services.yaml', { env: { N: '5' } });
  expect(container.resolve('store', 'cloud').args).toEqual([{ bucket: 'default', retries: 5 }]);
  expect(container.resolve('store', 'cloud')).toBe(container.resolve('store', 'cloud'));
  expect(container.describe().nodes).toContainEqual(
    expect.objectContaining({ plugin: 'stores', lifetime: 'singleton' }),
  );
});

test('works on a bare class, and from several files', async () => {
  const app = withCases('disk: { params: { root: /a, sync: false } }', ', params: disk');
  app.write('over.yaml', 'services: { store: { select: { cases: { disk: { params: { root: /b } } } } } }');
  const container = await app.load(['services.yaml', 'over.yaml']);
  expect(container.resolve('store').args).toEqual([{ root: '/b', sync: false }]);
});

test('removes a hook with null', async () => {
  const container = await withCases('worker: { start: null }', ', params: worker').load();
  await expect(container.start()).resolves.toBeUndefined();
});

test('works on a plugin from code, which it leaves as it was', async () => {
  class Memory {
    constructor(readonly params: unknown) {}
  }
  const plugin = definePlugin({
    name: 'memory',
    cases: { store: { memory: provide(Memory, { params: { a: 1 } }) } },
  });
  const load = (cases: string) => withCases(cases).load('services.yaml', { plugins: [plugin, plugin] });
  expect((await load('memory: { params: { b: 2 } }')).resolve('store', 'memory').params).toMatchObject({
    a: 1,
    b: 2,
  });
  expect((await load('')).resolve('store', 'memory').params).toEqual({ a: 1, type: 'memory' });
});

test('needs its variables only once it is chosen', async () => {
  const container = await withCases('cloud: { params: { bucket: "${BUCKET}" } }').load();
  expect(thrownBy(() => container.resolve('store', 'cloud')).message).toContain('"BUCKET" is not set');
});

test.each([
  ['cloud: { params: { retires: 2 } }', /^services.yaml:3:50 INVALID_PARAMS .*Did you mean "retries"/],
  ['cloud: { params: { retries: many } }', /^services.yaml:3:59 INVALID_PARAMS /],
  ['fixed: { lifetime: scoped }', /^services.yaml:3:\d+ INVALID_DEFINITION .*"lifetime"/],
  ['clod: { params: { retries: 2 } }', /^services.yaml:3:31 INVALID_CONFIG .*gives only options/],
  ['cloud: ./app.js#Thing', /DUPLICATE_KEY/],
])('%s is refused', async (cases, problem) => {
  expect(await withCases(cases).problems()).toEqual([expect.stringMatching(problem)]);
});

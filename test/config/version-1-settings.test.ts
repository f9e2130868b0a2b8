import { loadContainer } from 'classwright/config';
import { describe, expect, test } from 'vitest';
import { Disk, Part } from './fixtures/version-1/lib/sources.js';
// Frozen too: a module that a release has written must work for good. Don't emit it again.
import emitted from './fixtures/version-1/settings.emitted.mjs';

const loaded = (env): Promise<any> =>
  loadContainer(new URL('fixtures/version-1/settings.yaml', import.meta.url), { env });

describe.each([
  ['loaded', loaded],
  ['emitted', async (env) => emitted(env)],
])('%s', (_, create) => {
  test('a value with a schema, and each kind of default', async () => {
    const container = await create({ OLD_HOST: 'db' });
    expect(container.resolve('config')).toEqual({ port: 80, host: 'db', route: '/users/{id}' });
  });

  test("options over a plugin's case, and an overlay that may choose another", async () => {
    expect((await create({ HOST: 'db' })).resolve('store')).toStrictEqual(new Disk({ root: '/srv' }));
    expect((await create({ HOST: 'db', STORE: 'memory' })).resolve('store').constructor).toBe(Part);
  });

  test('a variable in an option', async () => {
    const container = await create({ HOST: 'db', MAX: '1' });
    for (const id of [1, 2]) container.resolve('cache', id);
    expect(container.cache('cache').size).toBe(1);
  });

  test('an unset variable, in its place', async () => {
    const { problems } = await create({}).catch((error) => error);
    expect(problems).toMatchObject([
      { location: { file: expect.stringMatching(/settings.yaml$/), line: 8, column: 39 } },
    ]);
  });
});

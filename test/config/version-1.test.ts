import { value } from 'classwright';
import { loadContainer } from 'classwright/config';
import { expect, test } from 'vitest';
import Plain, * as lib from './fixtures/version-1/lib/classes.js';
import { thrownBy } from './project.js';

const load = (): Promise<any> =>
  loadContainer(new URL('fixtures/version-1/services.yaml', import.meta.url), {
    registry: { fromCode: value('code') },
    env: { USER_NAME: 'Ada', DATABASE_URL: 'postgres://db' },
  });

test('classes, values, factories and refs', async () => {
  const container = await load();
  expect(container.resolve('plain')).toBeInstanceOf(Plain);
  expect(container.resolve(lib.Log)).toBe(container.resolve('alias'));
  expect(container.resolve('greeting')).toEqual({
    text: 'hello Ada',
    literal: '${HOME}',
    list: [1, true, null],
  });
  expect(container.resolve('clock')).toEqual({ zone: 'UTC', wound: true, loud: true });
  expect(container.resolve('logo')).toBe(container.resolve('logo'));
  expect(container.resolve('logo').args).toEqual([container.resolve('logger'), { base: 2 }]);
  expect([1, 0].map((depth) => container.resolve('solid', { depth }).hasVolume)).toEqual([true, undefined]);
});

test('an imported entry, with its hooks and an overlay of params', async () => {
  const container = await load();
  const db = await container.resolveAsync('db');
  expect(db.args).toEqual([{ url: 'postgres://db', poolSize: 10, ssl: false }]);
  await container.dispose();
  expect(db.events).toEqual(['migrated', 'closed']);
});

test('flyweights and named constructors', async () => {
  const container = await load();
  expect(container.resolve('color.red', 9)).toBe(container.resolve('color', { r: 9, name: 'dark' }));
  expect(container.resolve('color.black').args).toEqual([{ r: 0 }]);
  expect(container.resolve('color.grey', 5).args).toEqual([container.resolve('logger'), 5]);
  for (const r of [1, 2, 3]) container.resolve('color', { r });
  expect(container.cache('color').size).toBe(2);
  for (const key of ['glyph', 'icon']) expect(container.resolve(key, 'a')).toBe(container.resolve(key, 'a'));
  expect(thrownBy(() => container.resolve('draft', 'a')).code).toBe('SCOPE_REQUIRED');
});

test('selectors', async () => {
  const container = await load();
  const classOf = (params?: unknown) => container.resolve('shape', params).constructor;
  expect([classOf(), classOf(5), classOf(9)]).toEqual([lib.Square, lib.Pentagon, lib.Shape]);
  expect(container.resolveAll('sizes')).toEqual(['S']);
  expect(container.resolve('size', { width: 9 })).toBeInstanceOf(Plain);
});

test('inputs', async () => {
  const container = await load();
  const inputs = { user: { id: 1 }, trace: 't', locale: 'fr' };
  const session = (given: object) => container.createScope({ ...inputs, ...given }).resolve('session');
  expect(session({}).args).toEqual([{ id: 1 }, 't', 'fr']);
  expect(thrownBy(() => session({ user: {} })).code).toBe('INVALID_PARAMS');
  expect(thrownBy(() => session({ locale: 'french' })).code).toBe('INVALID_PARAMS');
});

test('markers', async () => {
  const container = await load();
  const { args } = container.resolve('markers', { title: 'T', child: { sides: 4 } });
  const [absent, core, shape, db, createScope, title, child, inline, fromCode] = args;
  expect([absent, title, fromCode]).toEqual([undefined, 'T', 'code']);
  expect(core).toEqual([container.resolve('logger'), container.resolve('greeting')]);
  expect(shape(5)).toBeInstanceOf(lib.Pentagon);
  expect(await db()).toBeInstanceOf(lib.Database);
  expect(createScope({ trace: 7 }).resolve('trace')).toBe(7);
  expect(child).toBeInstanceOf(lib.Square);
  expect(inline).toBeInstanceOf(lib.Logger);
});

import { runInScope } from 'classwright/ambient';
import { loadContainer } from 'classwright/config';
import { expect, test } from 'vitest';
import { Disk, Part } from './fixtures/version-1/lib/sources.js';

const load = (): Promise<any> => loadContainer(new URL('fixtures/version-1/sources.yaml', import.meta.url));

test('paramsFrom is a key, a field or a record', async () => {
  const container = await load();
  expect(container.resolve('store')).toStrictEqual(new Disk({ root: '/srv' }));
  expect(container.resolve('mirror').args).toEqual([{ root: '/srv' }]);
  const inScope = (key: string) => container.createScope({ tenant: 'acme' }).resolve(key);
  expect(inScope('pool').args).toEqual(['acme']);
  expect(inScope('pool')).toBe(inScope('pool'));
  expect(inScope('record').args).toStrictEqual([{ field: 1, id: 'acme' }]);
});

test('markers', async () => {
  const container = await load();
  const { args } = container.resolve('markers', { disks: { a: { root: '/a' } } });
  const [log, port, numbers, disks, getAll, getAbsent, getKeyed] = args;
  expect(log.args).toEqual([{ key: 'markers', Class: Part }]);
  expect(port).toBe(443);
  expect(numbers).toEqual(new Map([['one', 1]]));
  expect(disks.a).toStrictEqual(new Disk({ root: '/a' }));
  expect([getAll(), getAbsent()]).toEqual([[1], undefined]);
  await expect(getKeyed()).resolves.toEqual(numbers);
});

test('a mapping of deps stays a record, whatever its names', async () => {
  expect((await load()).resolve('named').args).toEqual([{ field: 1, key: 1 }]);
});

test('start, stop, eager and current', async () => {
  const container = await load();
  await container.start();
  const worker = container.resolve('worker');
  expect(runInScope(container.createScope({ tenant: 'acme' }), worker.args[0])).toBe('acme');
  await container.dispose();
  expect(worker.events).toEqual(['listening', 'drained']);
});

// A class that is listed twice with no key is one problem, however many entries need it.
import { lazy, optional, provide, ref, select, value } from 'classwright';
import { expect, test } from 'vitest';
import { Spy } from '../support/classes.js';
import { problem, problems, shown } from '../support/errors.js';

class Store {}
class Disk extends Store {}
class Cloud extends Store {}

const usersOf = (Class) => ({
  a: provide(Spy, { deps: [Class, lazy(Class), optional(Class)] }),
  b: ref(Class),
});
const asStore = (Class) => provide(Class, { as: Store });
const stores = select({ base: Store, default: 'disk', cases: { disk: Disk } });

test.each([
  ['bare', [Store, Store], []],
  ['with "as"', [asStore(Disk), asStore(Disk)], [Disk]],
  ['for two classes', [asStore(Disk), asStore(Cloud)], [Disk, Cloud]],
  ['bare and with "as"', [Store, asStore(Disk)], [Disk]],
  ['as values', [value(1, { as: Store }), value(2, { as: Store })], []],
  ['as selectors', [stores, stores], []],
  ['as refs', [Disk, ref(Disk, { as: Store }), ref(Disk, { as: Store })], [Disk]],
])('%s', (_, list, others) => {
  const user = { c: provide(Spy, { deps: others }) };
  expect(shown(problem([...list, usersOf(Store), user]))).toBe(
    'DUPLICATE_KEY: "Store" is given twice without a key.',
  );
});

test('three times is one problem too', () => {
  expect(problem([Store, Store, Store, usersOf(Store)]).message).toContain('given 3 times');
});

test("the class's own mistake is reported once", () => {
  const broken = provide(Store, { deps: ['missing'] });
  expect(problems([broken, broken]).map(({ code }) => code)).toEqual(['DUPLICATE_KEY', 'UNKNOWN_KEY']);
});

test('a class that a keyed entry answers for too is still ambiguous', () => {
  const found = problems([Store, Store, { store: Store, user: ref(Store) }]);
  expect(found.map(({ code }) => code)).toEqual(['DUPLICATE_KEY', 'AMBIGUOUS_KEY']);
});

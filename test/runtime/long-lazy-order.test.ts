// The order of closing, where an owner has many instances that use each other through `lazy`.
import { createContainer, lazy } from 'classwright';
import { expect, test } from 'vitest';
import { journal } from '../support/classes.js';

const upTo = (count) => Array.from({ length: count }, (_, index) => index);

/** Builds entries 0, 1, 2… in that order, and gives the order in which they close. */
async function closingOrder(uses, lifetime = 'singleton') {
  const { entry, closed } = journal();
  const entries = uses.map((used, at) => [
    `k${at}`,
    entry(
      at,
      lifetime,
      used.map((to) => lazy(`k${to}`)),
    ),
  ]);
  const container = createContainer(Object.fromEntries(entries));
  const scope = container.createScope();
  for (const [key] of entries) scope.resolve(key);
  await container.dispose();
  return closed;
}

const SIZE = 2000;

test.each([
  ['a ring closes newest first', (at) => [(at + 1) % SIZE], upTo(SIZE).reverse()],
  ['a chain closes from its head', (at) => (at + 1 < SIZE ? [at + 1] : []), upTo(SIZE)],
  [
    'a hub closes before its spokes',
    (at) => (at ? [] : upTo(SIZE).slice(1)),
    [0, ...upTo(SIZE).slice(1).reverse()],
  ],
])('%s', async (_, usedBy, expected) => {
  expect(await closingOrder(upTo(SIZE).map(usedBy))).toEqual(expected);
});

/** The rule, spelt out: close the newest entry that no open one uses, leaving cycles aside. */
function expectedOrder(uses) {
  const reach = uses.map((used) => {
    const reached = new Set(used);
    for (const one of reached) for (const next of uses[one]) reached.add(next);
    return reached;
  });
  const open = upTo(uses.length);
  const isUsed = (one) => open.some((user) => reach[user].has(one) && !reach[one].has(user));
  return uses.map(
    () =>
      open.splice(
        open.findLastIndex((one) => !isUsed(one)),
        1,
      )[0],
  );
}

test.each([4, 12, 32, 33, 60])('random graphs of %i entries close by the same rule', async (size) => {
  let seed = size;
  const below = (limit) => (seed = (seed * 48_271) % 2_147_483_647) % limit;
  for (let round = 0; round < 10; round++) {
    const uses = upTo(size).map(() => upTo(below(3)).map(() => below(size)));
    const lifetime = round % 2 ? 'scoped' : 'singleton';
    expect(await closingOrder(uses, lifetime), JSON.stringify(uses)).toEqual(expectedOrder(uses));
  }
});

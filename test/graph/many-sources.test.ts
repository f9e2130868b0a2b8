// Large graphs with `paramsFrom`. The scale benchmark has their costs.
import { createContainer, provide, ref, select, value } from 'classwright';
import { expect, test } from 'vitest';
import { Spy } from '../support/classes.js';
import { problems } from '../support/errors.js';

const many = (count, entry) => Object.fromEntries(Array.from({ length: count }, (_, at) => entry(at)));
const single = provide(Spy, { lifetime: 'singleton' });

test.each([
  ['each the source of the next', (at) => provide(Spy, { paramsFrom: `link ${at}` })],
  ['each a ref to the last, with a source', (at) => ref(`link ${at}`, { paramsFrom: 'config' })],
])('a chain of 10,000 entries, %s, is refused for its length alone', (_, link) => {
  const chain = many(10_000, (at) => [`link ${at + 1}`, link(at)]);
  const found = problems({ config: value({}), 'link 0': single, ...chain });
  expect(new Set(found.map(({ code }) => code))).toEqual(new Set(['LIMIT_EXCEEDED']));
});

test('500 refs to a selector of 500 singleton cases all get what its source binds', () => {
  const container = createContainer({
    config: value({ port: 1 }),
    pick: select({ paramsFrom: 'config', cases: many(500, (at) => [`case ${at}`, single]) }),
    ...many(500, (at) => [`ref ${at}`, ref('pick', { params: `case ${at}` })]),
  });
  for (const at of [0, 499]) {
    expect(container.resolve(`ref ${at}`).args).toMatchObject([{ port: 1 }]);
    expect(container.resolve(`ref ${at}`)).toBe(container.resolve('pick', `case ${at}`));
  }
});

// Children may nest deeper than the call stack.
import { all, createContainer, factory, input, lazy, optional, provide, value } from 'classwright';
import { injectable } from 'classwright/decorators';
import { expect, test, vi } from 'vitest';
import { aborting } from '../support/aborting.js';
import { journal, Logger, Spy, throwing } from '../support/classes.js';
import { rejected, thrown } from '../support/errors.js';
import { never, services } from '../support/services.js';

const DEPTH = 12_000;

function descend(container, depth, registryAt = (level) => ({ [`k${level}`]: value(level) })) {
  for (let level = 0; level < depth; level++) container = container.extend(registryAt(level));
  return container;
}

test(`a child ${DEPTH} deep does all that any child does`, async () => {
  class Clock {}
  injectable()(Clock);
  const { service, news } = services();
  const root = createContainer({
    user: input(),
    db: service('db'),
    logger: provide(Logger, { tags: ['tools'] }),
    timer: provide(Spy, { deps: [Clock] }),
  });
  const deps = ['db', 'k0', Logger, Clock, all('tools'), optional('absent'), lazy('db')];
  const child = descend(root, DEPTH).extend({ worker: service('worker', { deps }) });
  await root.start();
  await child.start();

  const [db, zero, logger, clock, tools, absent, getDb] = child.resolve('worker').args;
  expect([db, zero, absent, getDb()]).toEqual([root.resolve('db'), 0, undefined, db]);
  expect([logger, clock, ...tools].map(({ constructor }) => constructor)).toEqual([Logger, Clock, Logger]);
  expect(child.createScope({ user: 'ada' }).createScope().resolve('user')).toBe('ada');
  expect(child.resolveAll('tools')).toHaveLength(1);
  expect(child.build(provide(Spy, { deps: ['k1'] })).args).toEqual([1]);
  expect(child.override({ worker: value('fake') }).resolve('worker')).toBe('fake');
  expect([child.has('db'), child.has('absent'), child.validate('db')]).toEqual([true, false, []]);
  expect(child.keys()).toHaveLength(DEPTH + 5);
  expect(child.describe().nodes.find(({ id }) => id === 'db').inherited).toBe(true);
  expect(thrown(() => child.resolve('loger')).message).toContain('Did you mean "logger"?');
  expect(thrown(() => child.createScope({ usr: 1 })).code).toBe('UNKNOWN_KEY');
  expect(thrown(() => child.extend({ user: value(1) })).problems[0].code).toBe('DUPLICATE_KEY');

  news();
  await root.dispose();
  expect(news()).toEqual(['stop worker', 'stop db', 'close worker', 'close db']);
  expect(thrown(() => child.resolve('k0')).code).toBe('DISPOSED');
});

test('a deadline closes a line of children, the deepest first', async () => {
  const { entry, closed } = journal();
  const root = createContainer({ db: entry('db', 'singleton') });
  let child = root;
  for (let level = 0; level < DEPTH; level++)
    (child = child.extend({ own: entry(level, 'singleton', ['db']) })).resolve('own');
  const hung = rejected(child.buildAsync(factory(never)));
  await aborting(root, 'dispose');
  await hung;
  expect(closed).toEqual([...Array.from({ length: DEPTH }, (_, level) => level).reverse(), 'db']);
});

test('a key that a child in between shadows is found there, also after it was found beyond', () => {
  const upper = descend(createContainer({ name: value('root') }), 3);
  const middle = upper.extend({ name: value('middle') });
  const names = [upper, descend(upper, 2), descend(middle, 2)].map((child) => child.resolve('name'));
  expect(names).toEqual(['root', 'root', 'middle']);
});

test('a class key that a child in between answers for is found there, also after it was found beyond', () => {
  const upper = descend(createContainer({ logger: provide(Logger, { lifetime: 'singleton' }) }), 3);
  const original = upper.resolve(Logger);
  const middle = upper.extend({ fake: value('middle', { as: Logger }) });
  const [first, second] = [descend(upper, 2), descend(middle, 2)].map((child) => child.resolve(Logger));
  expect(first).toBe(original);
  expect(second).toBe('middle');

  const torn = descend(upper.extend({ a: Logger, b: Logger }), 2);
  for (const child of [torn, descend(torn, 2)])
    expect(thrown(() => child.resolve(Logger)).code).toBe('AMBIGUOUS_KEY');
});

test.each([
  ['name', 'logger'],
  ['class', Logger],
])("a %s that each level needs of the root isn't looked up in every ancestor", (_, key) => {
  const registryAt = (level) => ({ [`k${level}`]: provide(Spy, { deps: [key] }) });
  const lookupsAt = (depth) => {
    const parent = descend(createContainer({ logger: Logger }), depth, registryAt);
    const get = vi.spyOn(Map.prototype, 'get');
    parent.extend(registryAt(depth));
    const { calls } = get.mock;
    get.mockRestore();
    return calls.filter(([asked]) => asked === key).length;
  };
  expect(lookupsAt(5)).toBeGreaterThan(0);
  expect(lookupsAt(50)).toBe(lookupsAt(5));
});

test.each([
  ['is disposed', (container) => container.dispose()],
  ['fails to start', (container, child) => Promise.all([rejected(container.start()), child.resolve('k0')])],
])('a child that has been used notices when a far ancestor %s', async (_, end) => {
  const ancestor = createContainer({}).extend({ broken: factory(throwing(), { lifetime: 'singleton' }) });
  const child = descend(ancestor, 4);
  child.resolve('k0');
  await end(ancestor, child);
  expect(thrown(() => child.resolve('k0')).code).toBe('DISPOSED');
});

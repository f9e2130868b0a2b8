// Every kind of edge counts, for the order of hooks and disposers and for who owns what a late factory returns.
import {
  all,
  createContainer,
  definePlugin,
  factory,
  field,
  flyweight,
  lazy,
  nested,
  optional,
  provide,
  ref,
  select,
} from 'classwright';
import { current } from 'classwright/ambient';
import { describe, expect, test, vi } from 'vitest';
import { aborting } from '../support/aborting.js';
import { Spy } from '../support/classes.js';
import { rejected } from '../support/errors.js';
import { services } from '../support/services.js';
import { gate, tick } from '../support/timing.js';

const needing = (dep, options?) => provide(Spy, { deps: [dep], ...options });

/** In each registry, `link` leads to `db` by one kind of edge. */
const links = Object.entries({
  'a dep': [{ link: needing('db') }],
  'a record': [{ link: provide(Spy, { deps: { db: 'db' } }) }],
  'a tag': [{ member: needing('db', { tags: ['tag'] }), link: needing(all('tag')) }],
  optional: [{ link: needing(optional('db')) }],
  field: [{ link: needing(field('db', 'name')) }],
  lazy: [{ link: needing(lazy('db')) }],
  current: [{ link: needing(current('db')) }],
  'current, of a scoped entry': [
    { repo: needing('db', { lifetime: 'scoped' }), link: needing(current('repo')) },
  ],
  nested: [{ part: needing('db'), link: needing(nested('part', 'part'), { params: { part: {} } }) }],
  'a ref': [{ link: ref('db') }],
  'a case': [{ link: select({ default: 'sql', cases: { sql: needing('db') } }) }],
  'a fallback': [{ link: select({ params: 'other', cases: { none: Spy }, fallback: needing('db') }) }],
  paramsFrom: [{ link: provide(Spy, { paramsFrom: 'db' }) }],
  'paramsFrom on a ref': [{ target: Spy, link: ref('target', { paramsFrom: 'db' }) }],
  'a wrap': [
    { link: Spy },
    {
      plugins: [definePlugin({ name: 'audit', wrap: { link: factory((inner) => inner, { deps: ['db'] }) } })],
    },
  ],
});

describe.each(links)('through %s', (_, [registry, options]) => {
  test('an older singleton starts after what it uses, and stops and closes before it', async () => {
    const { service, news } = services();
    const container = createContainer(
      { app: service('app', { deps: [lazy('link')] }), db: service('db'), ...registry },
      options,
    );
    await container.start();
    await container.dispose();
    expect(news()).toEqual([
      ...['build app', 'build db', 'start db', 'start app'],
      ...['stop app', 'stop db', 'close app', 'close db'],
    ]);
  });

  test('what a late factory passes on is closed once', async () => {
    const [db, dispose, late] = [{}, vi.fn(), gate()];
    const container = createContainer(
      {
        db: factory(() => db, { lifetime: 'singleton', dispose }),
        migrated: factory(() => late.promise, { deps: ['link'], lifetime: 'singleton', dispose }),
        ...registry,
      },
      options,
    );
    await aborting(container, 'start');
    late.open(db);
    await tick();
    expect(dispose).toHaveBeenCalledTimes(1);
  });
});

test('current alone orders hooks and disposers, in a registry with no lazy', async () => {
  const { service, news } = services();
  const container = createContainer({
    server: service('server', { deps: [current('repo')] }),
    repo: needing('db', { lifetime: 'scoped' }),
    db: service('db'),
  });
  await container.start();
  await container.dispose();
  expect(news().slice(2).join(', ')).toBe(
    'start db, start server, stop server, stop db, close server, close db',
  );
});

describe('a late factory that returns its params', () => {
  const paramsFrom = { db: 'db' };
  const ways = Object.entries({
    'its own paramsFrom': (late) => ({ it: late({ paramsFrom }) }),
    "a singleton's": (late) => ({ it: late({ paramsFrom, lifetime: 'singleton' }) }),
    "a flyweight's": (late) => ({ it: late({ paramsFrom, lifetime: flyweight({ key: () => 1 }) }) }),
    "a ref's": (late) => ({ target: late(), it: ref('target', { paramsFrom }) }),
    "a selector's": (late) => ({ it: select({ paramsFrom, default: 'one', cases: { one: late() } }) }),
    "a nested parent's": (late) => ({
      target: late(),
      config: factory((db) => ({ part: { db } }), { deps: ['db'] }),
      it: needing(nested('part', 'target'), { paramsFrom: 'config' }),
    }),
  });

  describe.each(['a container', 'a child'])('in %s', (where) => {
    test.each(ways)('does not close again what came from %s', async (_, registryOf) => {
      const [dispose, wait] = [vi.fn(), gate()];
      const late = (options?) => factory(({ db }) => wait.promise.then(() => db), { dispose, ...options });
      const base = { db: provide(Spy, { lifetime: 'singleton', dispose }) };
      const container = createContainer(where === 'a child' ? base : { ...base, ...registryOf(late) });
      const owner = where === 'a child' ? container.extend(registryOf(late)) : container;
      const resolving = rejected(owner.createScope().resolveAsync('it'));
      await aborting(container, 'dispose');
      wait.open();
      await Promise.all([resolving, tick()]);
      expect(dispose).toHaveBeenCalledTimes(1);
    });
  });
});

import { createContainer, factory, flyweight, lazy, provide, ref, value } from 'classwright';
import { describe, expect, test } from 'vitest';
import { journal, Spy, throwing } from '../support/classes.js';
import { rejected, thrown } from '../support/errors.js';
import { gate, settles, survivors } from '../support/timing.js';

describe('closing a child', () => {
  test('leaves all that an ancestor owns, even what a factory hands on', async () => {
    const { entry, resource, closed } = journal();
    const parent = createContainer({
      part: entry('part'),
      db: entry('db', 'singleton', ['part']),
      pool: entry('pool', flyweight()),
      given: value(new (resource('given'))()),
    });
    const handOn = (key) => factory((same) => same, { deps: [key], lifetime: 'singleton' });
    const child = parent.extend({}).extend({
      own: entry('own', 'singleton', ['db', 'pool']),
      a: handOn('db'),
      b: handOn('pool'),
      c: handOn('given'),
      d: ref('db', { lifetime: 'singleton' }),
    });
    await child.start();
    await child.dispose();
    expect(closed).toEqual(['own']);
    expect(thrown(() => child.resolve('db')).code).toBe('DISPOSED');
    await parent.dispose();
    expect(closed.toSorted()).toEqual(['db', 'own', 'part', 'pool']);
  });

  test('closes its scopes and the parent’s transients that were built for it, and ends its leases', async () => {
    const { entry, closed } = journal();
    const parent = createContainer({
      part: entry('part'),
      session: entry('session', 'scoped'),
      pool: entry('pool', flyweight()),
    });
    const child = parent.extend({ own: entry('own', 'singleton', ['part', 'pool']) });
    child.resolve('own');
    child.createScope().resolve('session');
    parent.cache('pool').clear();
    expect(closed).toEqual([]);
    await child.dispose();
    expect(closed.slice(0, 2)).toEqual(['session', 'own']);
    expect(closed.slice(2).sort()).toEqual(['part', 'pool']);
  });

  test('leaves a parent’s singleton with a lazy that works', async () => {
    const parent = createContainer({
      n: factory(() => 1),
      db: provide(Spy, { deps: [lazy('n')], lifetime: 'singleton' }),
    });
    const child = parent.extend({});
    const db = child.createScope().resolve('db');
    await child.dispose();
    expect(db.args[0]()).toBe(1);
  });

  test('after a failed start() leaves the parent’s singletons', async () => {
    const { entry, closed } = journal();
    const parent = createContainer({ db: entry('db', 'singleton') });
    const child = parent.extend({
      own: entry('own', 'singleton', ['db']),
      bad: factory(throwing(), { deps: ['own'], lifetime: 'singleton' }),
    });
    await rejected(child.start());
    expect(closed).toEqual(['own']);
  });

  test('in a flyweight happens on eviction', async () => {
    const { entry, closed } = journal();
    const app = createContainer({
      tenant: factory(() => app.extend({ own: entry('own', 'singleton') }), {
        lifetime: flyweight({ max: 1 }),
      }),
    });
    for (const id of [1, 2, 3]) app.resolve('tenant', id).resolve('own');
    await app.dispose();
    expect(closed).toEqual(['own', 'own', 'own']);
  });
});

describe('closing a parent', () => {
  test('closes its descendants first, and reports their failures', async () => {
    const { entry, closed } = journal();
    const parent = createContainer({ a: entry('a', 'singleton') });
    const child = parent.extend({
      b: entry('b', 'singleton'),
      bad: provide(Spy, { lifetime: 'singleton', dispose: throwing() }),
    });
    const grandchild = child.extend({}).extend({ c: entry('c', 'singleton') });
    for (const one of [grandchild, child, parent]) await one.start();
    expect((await rejected(parent.dispose())).errors).toHaveLength(1);
    expect(closed).toEqual(['c', 'b', 'a']);
  });

  test('waits for what a child is building', async () => {
    const { entry, resource, closed } = journal();
    const { promise, open } = gate();
    const parent = createContainer({ db: entry('db', 'singleton') });
    const late = factory(() => promise.then(() => new (resource('late'))()), {
      deps: ['db'],
      lifetime: 'singleton',
    });
    const building = parent
      .extend({ late })
      .resolveAsync('late')
      .catch(() => {});
    const closing = parent.dispose();
    expect(await settles(closing)).toBe(false);
    open();
    await Promise.all([building, closing]);
    expect(closed).toEqual(['late', 'db']);
  });

  test('makes a child with nothing to close DISPOSED', async () => {
    const parent = createContainer({});
    const child = parent.extend({
      a: provide(Spy, { lifetime: 'singleton' }),
      get: provide(Spy, { deps: [lazy('b')] }),
      b: value(1),
    });
    const [scope, resolver] = [child.createScope(), child.resolver('a')];
    child.resolve('a');
    await parent.dispose();
    const uses = [
      () => child.resolve('a'),
      () => scope.resolve('a'),
      resolver,
      () => child.createScope(),
      () => child.build(Spy),
      () => child.extend({}),
      () => parent.extend({}),
    ];
    expect(uses.map((use) => thrown(use).code)).toEqual(uses.map(() => 'DISPOSED'));
  });
});

describe('a parent keeps', () => {
  async function kept(own, use) {
    const parent = createContainer({
      db: provide(Spy, { lifetime: 'singleton' }),
      pool: provide(Spy, { lifetime: flyweight() }),
      part: Spy,
    });
    const track = async () => {
      const mark = {};
      const child = parent.extend({
        mark: value(mark),
        own: provide(Spy, { deps: ['db', ref('pool', { params: 1 }), lazy('part'), 'mark'], ...own }),
      });
      await use(child);
      return new WeakRef(mark);
    };
    const refs = [];
    for (let n = 0; n < 10; n++) refs.push(await track());
    const alive = await survivors(refs);
    await parent.dispose();
    return alive;
  }
  const disposable = { lifetime: 'singleton', dispose() {} };

  test('an open child that has something to close', async () => {
    expect(await kept(disposable, (child) => child.start())).toBe(10);
  });

  test('no child that has nothing to close', async () => {
    expect(await kept({ lifetime: 'singleton' }, (child) => child.start())).toBe(0);
  });

  test('no child that has closed', async () => {
    expect(await kept(disposable, (child) => child.start().then(() => child.dispose()))).toBe(0);
  });

  test('no child whose scopes have closed', async () => {
    const request = (child) => {
      const scope = child.createScope();
      scope.resolve('own');
      return scope.dispose();
    };
    expect(await kept({ ...disposable, lifetime: 'scoped' }, request)).toBe(0);
  });
});

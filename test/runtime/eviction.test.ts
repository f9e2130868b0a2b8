import { createContainer, factory, flyweight, lazy, provide, ref } from 'classwright';
import { describe, expect, test } from 'vitest';
import { journal, Spy, throwing } from '../support/classes.js';
import { rejected, thrown } from '../support/errors.js';
import { routes } from '../support/routes.js';
import { gate, settles, tick } from '../support/timing.js';

/** A cache of one pool. `first` is the pool with id 1. */
function pools(more = () => ({}), options?, lifetime?) {
  const { entry, closed, built } = journal();
  const container = createContainer({
    pool: entry('pool', flyweight({ max: 1, ...lifetime }), [], options),
    first: ref('pool', { params: { id: 1 } }),
    ...more(entry),
  });
  return { container, closed, built, cache: () => container.cache('pool') };
}

describe('an instance that leaves the cache', () => {
  test.each([
    ['max', ({ container }) => container.resolve('pool', { id: 2 })],
    ['delete', ({ cache }) => cache().delete({ id: 1 })],
    ['clear', ({ cache }) => cache().clear()],
  ])('by %s is disposed once the last scope that received it has closed', async (_, evict) => {
    const world = pools();
    const [a, b] = [world.container.createScope(), world.container.createScope()];
    [a, a, b].forEach((scope) => scope.resolve('first'));
    evict(world);
    await a.dispose();
    expect(world.closed).toEqual([]);
    await b.dispose();
    expect(world.closed).toEqual(['pool 1']);
    await world.container.dispose();
    expect(world.closed.filter((name) => name === 'pool 1')).toHaveLength(1);
  });

  test('is disposed at once if nothing holds it, with what was built for it', async () => {
    const { container, closed, cache } = pools((entry) => ({ part: entry('part') }), { deps: ['part'] });
    const scope = container.createScope();
    scope.resolve('first');
    await scope.dispose();
    container.resolve('first');
    expect(closed).toEqual([]);
    cache().clear();
    expect(closed).toEqual(['pool 1', 'part']);
  });

  test.each(routes)('stays open for a scope that got it through %s', async (_, route) => {
    const { container, closed, cache } = pools(() => route(async () => ({}), { deps: ['first'] }));
    const scope = container.createScope();
    const resolving = scope.resolveAsync('it');
    cache().clear();
    await resolving;
    expect(closed).toEqual([]);
    await scope.dispose();
    expect(closed).toEqual(['pool 1']);
  });

  test('stays open for a singleton that received it', async () => {
    const { container, closed, cache } = pools((entry) => ({ app: entry('app', 'singleton', ['first']) }));
    container.resolve('app');
    cache().clear();
    expect(closed).toEqual([]);
    await container.dispose();
    expect(closed).toEqual(['app', 'pool 1']);
  });

  test.each([
    ['scoped', []],
    [flyweight(), []],
    ['singleton', ['pool 1']],
  ])(
    'stays open for what got it through lazy, except a singleton, which would defeat max (%#)',
    (lifetime, expected) => {
      const { container, closed, cache } = pools((entry) => ({
        app: entry('app', lifetime, [lazy('first')]),
      }));
      container.createScope().resolve('app').args[0]();
      cache().clear();
      expect(closed).toEqual(expected);
    },
  );

  test('stays open for a flyweight that received it, and for the scope that holds that', async () => {
    const { container, closed, cache } = pools(() => ({
      repository: provide(Spy, { deps: ['first'], lifetime: flyweight() }),
    }));
    const scope = container.createScope();
    scope.resolve('repository');
    cache().clear();
    container.cache('repository').clear();
    expect(closed).toEqual([]);
    await scope.dispose();
    expect(closed).toEqual(['pool 1']);
  });

  test('is not held by a construction that failed', () => {
    const { container, closed, cache } = pools(() => ({ bad: factory(throwing(), { deps: ['first'] }) }));
    thrown(() => container.createScope().resolve('bad'));
    expect(closed).toEqual([]);
    cache().clear();
    expect(closed).toEqual(['pool 1']);
  });

  test('while it is being built still reaches those who wait, and is disposed after them', async () => {
    const { promise, open } = gate();
    const { container, closed, cache } = pools(undefined, { init: () => promise });
    const [a, b] = [container.createScope(), container.createScope()];
    const resolving = Promise.all([a.resolveAsync('first'), b.resolveAsync('first')]);
    cache().clear();
    open();
    await resolving;
    await a.dispose();
    expect([closed, cache().size]).toEqual([[], 0]);
    await b.dispose();
    expect(closed).toEqual(['pool 1']);
  });

  test("during a resolve from the container is disposed when that ends, since it is the caller's", async () => {
    const { promise, open } = gate();
    const { container, closed, cache } = pools(() => ({ job: factory(() => promise, { deps: ['first'] }) }));
    const resolving = container.resolveAsync('job');
    cache().clear();
    expect(closed).toEqual([]);
    open();
    await resolving;
    expect(closed).toEqual(['pool 1']);
  });

  test('while its lazy is building has that disposed on arrival', async () => {
    const { container, closed, cache } = pools(
      (entry) => ({ part: entry('part', 'transient', [], { init: tick }) }),
      { deps: [lazy('part', { async: true })] },
    );
    const building = container.resolve('first').args[0]();
    cache().clear();
    await building;
    expect(closed.toSorted()).toEqual(['part', 'pool 1']);
  });

  test('is awaited by dispose, which reports its failure', async () => {
    const { promise, fail } = gate();
    const stuck = new Error('stuck');
    const { container, cache } = pools(undefined, { dispose: () => promise });
    container.resolve('first');
    cache().clear();
    const closing = container.dispose();
    expect(await settles(closing)).toBe(false);
    fail(stuck);
    expect((await rejected(closing)).errors).toEqual([stuck]);
  });

  test('of a scope is disposed with that scope', async () => {
    const { container, closed } = pools(undefined, {}, { scoped: true });
    const scope = container.createScope();
    [1, 2].forEach((id) => scope.resolve('pool', { id }));
    expect(closed).toEqual([]);
    await scope.dispose();
    expect(closed).toEqual(['pool 2', 'pool 1']);
  });

  test('by clear is disposed after those that were built later', () => {
    const { entry, closed } = journal();
    const container = createContainer({ pool: entry('pool', flyweight()) });
    for (const id of [1, 2, 3]) container.resolve('pool', { id });
    container.cache('pool').clear();
    expect(closed).toEqual(['pool 3', 'pool 2', 'pool 1']);
  });

  test('while it is being built keeps its parts for whoever holds it, if the cache is weak', async () => {
    const { entry, closed } = journal();
    const container = createContainer({
      pool: entry('pool', flyweight({ weak: true }), [entry('part')], { init: tick }),
    });
    const asked = container.resolveAsync('pool');
    container.cache('pool').clear();
    const pool = await asked;
    expect([closed, container.cache('pool').size]).toEqual([[], 0]);
    await container.dispose();
    expect(closed).toEqual([pool.args[0].name]);
  });

  test('at once, as a primitive leaves a weak one, has its parts disposed', () => {
    const { entry, closed } = journal();
    const size = factory(() => 1, { lifetime: flyweight({ weak: true }), deps: [entry('part')] });
    expect([createContainer({ size }).resolve('size'), closed]).toEqual([1, ['part']]);
  });

  test('is never disposed if the cache is weak', async () => {
    const { container, closed, cache } = pools(undefined, {}, { weak: true });
    const held = [1, 2, 3].map((id) => container.createScope().resolve('pool', { id }));
    expect(cache().size).toBe(1);
    await container.dispose();
    expect([closed, held.length]).toEqual([[], 3]);
  });
});

describe('flyweights', () => {
  test('that are being built together are not evicted before they are delivered', async () => {
    const { container, built, closed, cache } = pools(undefined, { init: tick });
    const scope = container.createScope();
    await Promise.all([1, 2, 1, 3].map((id) => scope.resolveAsync('pool', { id })));
    expect([built.length, closed, cache().size]).toEqual([3, [], 1]);
    await scope.dispose();
    expect(closed).toEqual(['pool 2', 'pool 1']);
  });

  test('that hold each other through lazy are closed with the container', async () => {
    const { container, closed, cache } = pools(undefined, { deps: [lazy('pool')] }, { max: 2 });
    const [a, b] = [1, 2].map((id) => container.resolve('pool', { id }));
    a.args[0]({ id: 2 });
    b.args[0]({ id: 1 });
    cache().clear();
    await container.dispose();
    expect(closed).toEqual(['pool 2', 'pool 1']);
  });

  test('that hold themselves through lazy are still disposed on eviction', () => {
    const { container, closed, cache } = pools(undefined, { deps: [lazy('first')] });
    container.resolve('first').args[0]();
    cache().clear();
    expect(closed).toEqual(['pool 1']);
  });
});

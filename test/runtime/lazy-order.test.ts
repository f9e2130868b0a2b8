// Once a registry has `lazy`, age no longer gives the order of disposal, and the graph has to.
import { createContainer, flyweight, lazy, ref, select } from 'classwright';
import { describe, expect, test } from 'vitest';
import { journal } from '../support/classes.js';

describe('in a registry with lazy', () => {
  test.each(['transient', flyweight()])(
    'what bound params built closes after all its users (%#)',
    async (lifetime) => {
      const { entry, closed } = journal();
      const user = (name, id) => entry(name, 'singleton', [ref('pool', { params: { id } }), lazy('log')]);
      const container = createContainer({
        first: user('first', 1),
        second: user('second', 2),
        pool: entry('pool', lifetime),
        log: entry('log'),
      });
      await container.start();
      await container.dispose();
      expect(closed).toEqual(['second', 'first', 'pool 2', 'pool 1']);
    },
  );

  test('an evicted flyweight closes before what its lazy built later', () => {
    const { entry, closed } = journal();
    const container = createContainer({
      pool: entry('pool', flyweight(), [lazy('link')]),
      link: entry('link'),
    });
    container.resolve('pool').args[0]();
    container.cache('pool').clear();
    expect(closed).toEqual(['pool', 'link']);
  });

  test('an evicted flyweight whose lazy built nothing has nothing to close', async () => {
    const { entry, closed } = journal();
    const container = createContainer({
      pool: entry('pool', flyweight(), [lazy('link')], { dispose: false }),
      link: entry('link'),
    });
    container.resolve('pool');
    container.cache('pool').clear();
    await container.dispose();
    expect(closed).toEqual([]);
  });

  test('what a ref has cached and evicted closes after its user', async () => {
    const { entry, closed } = journal();
    const container = createContainer({
      user: entry('user', 'scoped', [ref('cached', { params: { id: 1 } }), lazy('pool')]),
      cached: ref('pool', { lifetime: flyweight() }),
      pool: entry('pool'),
    });
    const scope = container.createScope();
    scope.resolve('user');
    container.cache('cached').clear();
    await scope.dispose();
    expect(closed).toEqual(['user', 'pool 1']);
  });

  test('a case that bound params do not choose makes no cycle of a dependent and its dependency', async () => {
    const { entry, closed } = journal();
    const container = createContainer({
      app: entry('app', 'singleton', [lazy('db')]),
      db: entry('db', 'singleton', [ref('log', { params: 'console' })]),
      log: select({ cases: { console: entry('console'), app: ref('app') } }),
    });
    container.resolve('app').args[0]();
    await container.dispose();
    expect(closed).toEqual(['app', 'db', 'console']);
  });
});

describe('where no edge decides, the newest closes first', () => {
  const { entry, closed } = journal();
  const registries = {
    'without lazy': [{}, {}],
    'with an unused lazy before': [{ unused: entry('unused', 'scoped', [lazy('writer')]) }, {}],
    'with an unused lazy after': [{}, { unused: entry('unused', 'scoped', [lazy('connection')]) }],
  };

  test.each(Object.entries(registries))('%s', async (_, [before, after]) => {
    const scope = createContainer({
      ...before,
      writer: entry('writer'),
      connection: entry('connection', 'scoped'),
      ...after,
    }).createScope();
    scope.resolve('writer', { connection: scope.resolve('connection') });
    await scope.dispose();
    expect(closed.splice(0)).toEqual(['writer', 'connection']);
  });

  test('around an instance that has to close before a newer one, and among what it reaches', async () => {
    const scope = createContainer({
      writer: entry('writer', 'transient', ['part']),
      connection: entry('connection', 'scoped'),
      part: entry('part'),
      other: entry('other'),
      app: entry('app', 'scoped', [lazy('writer'), lazy('connection')]),
    }).createScope();
    scope.resolve('other', { id: 1 });
    const [writer, connection] = scope.resolve('app').args;
    writer({ connection: connection() });
    scope.resolve('other', { id: 2 });
    await scope.dispose();
    expect(closed.splice(0)).toEqual(['other 2', 'app', 'writer', 'part', 'connection', 'other 1']);
  });
});

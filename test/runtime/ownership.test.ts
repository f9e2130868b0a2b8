import { createContainer, factory, flyweight, input, lazy, provide, ref, value } from 'classwright';
import { describe, expect, test } from 'vitest';
import { journal, Spy, throwing } from '../support/classes.js';
import { rejected, thrown } from '../support/errors.js';
import { gate, tick } from '../support/timing.js';

describe('a transient', () => {
  test("resolved from the container is the caller's, with its transient deps", async () => {
    const { entry, closed } = journal();
    const container = createContainer({
      a: entry('a', 'transient', [entry('part')], { tags: ['t'] }),
      slow: entry('slow', 'transient', [], { init: tick }),
    });
    await Promise.all([container.resolve('a'), container.resolveAll('t'), container.resolveAsync('slow')]);
    await container.dispose();
    expect(closed).toEqual([]);
  });

  test.each([
    ['singleton', []],
    [flyweight(), []],
    ['scoped', ['part']],
    ['transient', ['part']],
  ])('is owned by the instance that it was built for (%#)', async (lifetime, closedWithScope) => {
    const { entry, closed } = journal();
    const container = createContainer({ owner: provide(Spy, { deps: [entry('part')], lifetime }) });
    const scope = container.createScope();
    scope.resolve('owner');
    await scope.dispose();
    expect(closed).toEqual(closedWithScope);
    await container.dispose();
    expect(closed).toEqual(['part']);
  });

  test.each([
    ['singleton', []],
    ['scoped', ['part']],
    ['transient', ['part']],
    [flyweight(), ['part']],
  ])("built through lazy is its holder's, unless that is a singleton (%#)", async (lifetime, expected) => {
    const { entry, closed } = journal();
    const container = createContainer({
      part: entry('part'),
      owner: provide(Spy, { deps: [lazy('part')], lifetime }),
    });
    container.createScope().resolve('owner').args[0]();
    await container.dispose();
    expect(closed).toEqual(expected);
  });

  test('is owned by the ref that caches it', async () => {
    const { entry, closed } = journal();
    const container = createContainer({
      part: entry('part'),
      cached: ref('part', { lifetime: 'singleton' }),
    });
    container.resolve('cached');
    await container.dispose();
    expect(closed).toEqual(['part']);
  });
});

describe.each([
  ['a factory', factory((it) => it, { deps: ['it'], lifetime: 'scoped' })],
  ['a transient async factory', factory(async (it) => it, { deps: ['it'] })],
  ['a scoped flyweight', factory((it) => it, { deps: ['it'], lifetime: flyweight({ scoped: true }) })],
  ['a factory with lazy', factory((it) => it(), { deps: [lazy('it')], lifetime: 'scoped' })],
  ['a caching ref', ref('it', { lifetime: 'scoped' })],
  [
    'a constructor',
    provide(
      class {
        constructor(it) {
          return it;
        }
      },
      { deps: ['it'], lifetime: 'scoped' },
    ),
  ],
])('%s that passes on', (_, passer) => {
  test.each([
    ['a singleton', 'singleton', 0, 1],
    ['a flyweight', flyweight(), 0, 1],
    ['a weak flyweight', flyweight({ weak: true }), 0, 0],
    ['a scoped instance', 'scoped', 1, 1],
    ['a transient', 'transient', 1, 1],
    ['a value', 'value', 0, 0],
    ['an input', 'input', 0, 0],
  ])('%s transfers nothing', async (_, lifetime, withScope, inAll) => {
    const { entry, resource, closed } = journal();
    const given = new (resource('it'))();
    const it = lifetime === 'value' ? value(given) : lifetime === 'input' ? input() : entry('it', lifetime);
    const container = createContainer({ it, passer });
    const scope = container.createScope(lifetime === 'input' ? { it: given } : {});
    await scope.resolveAsync('passer');
    await scope.dispose();
    expect(closed).toHaveLength(withScope);
    await container.dispose();
    expect(closed).toHaveLength(inAll);
  });
});

describe('an object that a factory gives', () => {
  test('twice is disposed once', async () => {
    const { resource, closed } = journal();
    const shared = new (resource('shared'))();
    const container = createContainer({
      a: factory(() => shared, { lifetime: 'singleton' }),
      b: factory(() => shared),
    });
    container.resolve('a');
    container.createScope().resolve('b');
    await container.dispose();
    expect(closed).toEqual(['shared']);
  });

  test('again after it was disposed, as a pool does, is disposed again', async () => {
    const { resource, closed } = journal();
    const pooled = new (resource('pooled'))();
    const container = createContainer({ connection: factory(() => pooled) });
    container.resolve('connection');
    for (let round = 0; round < 2; round++) {
      const scope = container.createScope();
      scope.resolve('connection');
      await scope.dispose();
    }
    expect(closed).toEqual(['pooled', 'pooled']);
  });

  test('is not taken from an entry that says never to dispose it', async () => {
    const { entry, closed } = journal();
    const container = createContainer({
      it: entry('it', 'singleton', [], { dispose: false }),
      passer: factory((it) => it, { deps: ['it'] }),
    });
    container.createScope().resolve('passer');
    await container.dispose();
    expect(closed).toEqual([]);
  });
});

describe('a failed construction', () => {
  test.each(['transient', 'scoped', 'singleton', flyweight()])(
    'has its transients disposed at once, and cached deps kept (%#)',
    async (lifetime) => {
      const { entry, closed } = journal();
      const container = createContainer({
        db: entry('db', 'singleton'),
        bad: factory(throwing(), {
          lifetime,
          deps: [entry('a', 'transient', [entry('b')]), 'db', entry('c')],
        }),
      });
      thrown(() => container.createScope().resolve('bad'));
      expect(closed).toEqual(['c', 'a', 'b']);
      await container.dispose();
      expect(closed).toEqual(['c', 'a', 'b', 'db']);
    },
  );

  test('straight from the container leaks nothing either', () => {
    const { entry, resource, closed } = journal();
    const made = factory(() => new (resource('made'))());
    thrown(() =>
      createContainer({ bad: factory(throwing(), { deps: [entry('a'), made, entry('b')] }) }).resolve('bad'),
    );
    expect(closed).toEqual(['b', 'made', 'a']);
  });

  test('keeps a dep open until the async step that uses it has ended, then disposes both', async () => {
    const { entry, resource, closed } = journal();
    const { promise, open } = gate();
    const slow = factory(() => promise, { deps: [entry('part')] });
    const container = createContainer({ bad: provide(Spy, { deps: [slow, factory(throwing())] }) });
    await rejected(container.resolveAsync('bad'));
    const closing = container.dispose();
    await tick();
    expect(closed).toEqual([]);
    open(new (resource('slow'))());
    await closing;
    expect(closed).toEqual(['slow', 'part']);
  });
});

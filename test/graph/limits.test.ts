import {
  all,
  createContainer,
  definePlugin,
  factory,
  flyweight,
  lazy,
  nested,
  provide,
  ref,
  select,
} from 'classwright';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { Spy, throwing } from '../support/classes.js';
import { problem, problems, rejected, shown, thrown } from '../support/errors.js';

const range = (length, make) => Array.from({ length }, (_, index) => make(index));
const nest = (levels, wrap, core) => range(levels, () => {}).reduce(wrap, core);

/** `k0` needs `k1`, and so on to `end`. */
function chain(length, link, end = factory(() => 'end')) {
  return Object.fromEntries(
    range(length, (i) => [`k${i}`, i < length - 1 ? link(`k${i + 1}`, `k${i}`) : end]),
  );
}
const pass = (next) => next;

describe.each([
  ['transients', (next) => factory(pass, { deps: [next] })],
  ['singletons', (next) => factory(pass, { deps: [next], lifetime: 'singleton' })],
  ['scoped entries', (next) => factory(pass, { deps: [next], lifetime: 'scoped' })],
  ['flyweights', (next) => factory(pass, { deps: [next], lifetime: flyweight() })],
  ['scoped flyweights', (next) => factory(pass, { deps: [next], lifetime: flyweight({ scoped: true }) })],
  ['records', (next) => factory(({ next }) => next, { deps: { next } })],
  [
    'singletons with records',
    (next) => factory(({ next }) => next, { deps: { next }, lifetime: 'singleton' }),
  ],
  ['tags', (next, own) => factory(([next]) => next, { deps: [all(next)], tags: [own] })],
  [
    'tags in the records of flyweights',
    (next, own) =>
      factory(({ list }) => list[0], { deps: { list: all(next) }, tags: [own], lifetime: flyweight() }),
  ],
  [
    'entries with a schema and init',
    (next) => factory(pass, { deps: [next], schema: z.object({}), init() {} }),
  ],
  ['refs', (next) => ref(next)],
  ['caching refs', (next) => ref(next, { lifetime: 'singleton' })],
  ['flyweight refs', (next) => ref(next, { lifetime: flyweight() })],
])('a chain of %s', (_, link) => {
  const ending = (length, end) => chain(length, link, factory(end, { tags: [`k${length - 1}`] }));

  test('may be 1,000 deep', async () => {
    const container = createContainer(ending(1000, () => 'end'));
    expect(container.createScope().resolve('k0')).toBe('end');
    expect(container.describe().nodes).toHaveLength(1000);
    await container.dispose();
  });

  test('may wait, or fail, at its far end', async () => {
    const open = (end) => createContainer(ending(1000, end)).createScope();
    expect(await open(async () => 'end').resolveAsync('k0')).toBe('end');
    const errors = [
      thrown(() => open(throwing()).resolve('k0')),
      await rejected(open(async () => throwing()()).resolveAsync('k0')),
    ];
    for (const { code, path } of errors) expect([code, path.length]).toEqual(['CONSTRUCTION_FAILED', 1000]);
  });

  test('may not be 1,001 deep', () => {
    expect(problem(ending(1001, pass)).code).toBe('LIMIT_EXCEEDED');
  });
});

describe('depth', () => {
  test('1,000 disposable classes start and close, in order', async () => {
    const closed = [];
    const link = (next, own) =>
      provide(Spy, { deps: [next], lifetime: 'singleton', dispose: async () => closed.push(own) });
    const container = createContainer(chain(1000, link));
    await container.start();
    await container.dispose();
    expect(closed).toEqual(range(999, (i) => `k${i}`));
  });

  test('is that of the deepest dep, wherever it comes among the deps', () => {
    const registry = (length) => ({
      leaf: Spy,
      ...chain(length, (next) => provide(Spy, { deps: ['leaf', next, 'leaf'] })),
    });
    expect(createContainer(registry(1000)).has('k0')).toBe(true);
    expect(problem(registry(1001))).toMatchObject({ code: 'LIMIT_EXCEEDED', path: ['k0'] });
  });

  test('is counted alike whichever end of a chain is registered first', () => {
    const entries = (length) => Object.entries(chain(length, (next) => provide(Spy, { deps: [next] })));
    const backwards = (length) => Object.fromEntries(entries(length).reverse());
    expect(createContainer(backwards(1000)).has('k0')).toBe(true);
    expect(problem(backwards(1001))).toMatchObject({ code: 'LIMIT_EXCEEDED', path: ['k0'] });
  });

  test('of deps is one problem, however far past the limit', () => {
    const registry = chain(8000, (next) => provide(Spy, { deps: [next] }));
    expect(problem(registry)).toMatchObject({ code: 'LIMIT_EXCEEDED', path: ['k6999'] });
  });

  test('has a message that names an entry', () => {
    expect(shown(problem(chain(1001, (next) => provide(Spy, { deps: [next] }))))).toMatchInlineSnapshot(
      `"LIMIT_EXCEEDED: "k0" is part of a chain of dependencies more than 1000 deep."`,
    );
  });

  test.each([
    ['deps', chain(30_000, (next) => provide(Spy, { deps: [next] }))],
    ['refs', chain(30_000, (next) => ref(next))],
    ['selectors', chain(5000, (next) => select({ default: 'a', cases: { a: ref(next) } }))],
    ['inline deps', { a: nest(5000, (inner) => provide(Spy, { deps: [inner] }), provide(Spy)) }],
    ['inline selectors', { a: nest(5000, (a) => select({ default: 'a', cases: { a } }), Spy) }],
  ])('far too many %s are refused without a stack overflow', (_, registry) => {
    expect(new Set(problems(registry).map(({ code }) => code))).toEqual(new Set(['LIMIT_EXCEEDED']));
  });

  test('counts wraps', () => {
    const plugins = range(1500, (i) => definePlugin({ name: `p${i}`, wrap: { a: pass } }));
    expect(problem({ a: Spy, user: provide(Spy, { deps: ['a'] }) }, { plugins }).code).toBe('LIMIT_EXCEEDED');
  });

  test.each([false, true])('bounds recursion through lazy (async: %s)', async (async) => {
    const down = factory((self, n) => (n ? self(n - 1) : 'end'), { deps: [lazy('down', { async })] });
    const container = createContainer({ down });
    expect(await container.resolveAsync('down', 300)).toBe('end');
    expect((await rejected(container.resolveAsync('down', Infinity))).code).toBe('LIMIT_EXCEEDED');
  });

  test('bounds recursion through lazy that waits at each level, at 1,000', async () => {
    const down = factory(async (self, n) => ((await n) ? self(n - 1) : 'end'), {
      deps: [lazy('down', { async: true })],
    });
    const container = createContainer({ down });
    expect(await container.resolveAsync('down', 999)).toBe('end');
    expect((await rejected(container.resolveAsync('down', 1000))).code).toBe('LIMIT_EXCEEDED');
  });

  test('does not bound breadth', () => {
    const container = createContainer(
      Object.fromEntries(range(20_000, (i) => [`k${i}`, factory(() => i, { tags: ['t'] })])),
    );
    expect(container.resolveAll('t')).toEqual(range(20_000, pass));
  });
});

describe('wraps on one entry', () => {
  const registry = { a: factory(() => 0) };
  const wraps = (count) => ({
    plugins: range(count, (i) => definePlugin({ name: `p${i}`, wrap: { a: (inner) => inner + 1 } })),
  });

  test('may be 100', () => {
    expect(createContainer(registry, wraps(100)).resolve('a')).toBe(100);
  });

  test('may not be 101', () => {
    expect(shown(problem(registry, wraps(101)))).toBe('LIMIT_EXCEEDED: "a" has more than 100 wraps.');
  });
});

describe('selectors written inside each other', () => {
  const selectors = (count) => ({
    a: nest(count, (a) => select({ default: 'a', cases: { a } }), Spy),
  });

  test('may be 100 deep', () => {
    const container = createContainer(selectors(100));
    for (const params of [undefined, { type: 'a' }])
      expect(container.resolve('a', params)).toBeInstanceOf(Spy);
  });

  test('may not be 101 deep', () => {
    expect(shown(problem(selectors(101)))).toBe(
      'LIMIT_EXCEEDED: "a" has selectors inside each other more than 100 deep.',
    );
  });
});

describe('the objects that one resolve builds', () => {
  let built = 0;
  class Counted {
    constructor() {
      built++;
    }
  }
  const times = (count, dep, lifetime?) => provide(Counted, { deps: Array(count).fill(dep), lifetime });
  /** `row` builds 1,000 objects. */
  const rows = { cell: Counted, row: times(999, 'cell') };
  const table = (cells) =>
    provide(Counted, { deps: [...Array(999).fill('row'), ...Array(cells).fill('cell')] });

  test('may be 1,000,000', () => {
    built = 0;
    createContainer({ ...rows, table: table(999) }).resolve('table');
    expect(built).toBe(1_000_000);
  });

  test('may not be 1,000,001', () => {
    expect(shown(problem({ ...rows, table: table(1000) }))).toMatchInlineSnapshot(`
      "LIMIT_EXCEEDED: resolving "table" would build more than 1000000 objects.
      Make the deps that are reached many times singleton or scoped."
    `);
  });

  test('count the cached instances that a first resolve builds', () => {
    const half = times(500, 'row', 'singleton');
    expect(createContainer({ ...rows, a: half, b: half }).has('b')).toBe(true);
    expect(
      problem({ ...rows, a: half, b: half, both: provide(Counted, { deps: ['a', 'b'] }) }),
    ).toMatchObject({ code: 'LIMIT_EXCEEDED', path: ['both'] });
  });

  test('are blamed on the entry that passes the limit, and not on those that need it', () => {
    const registry = { ...rows, table: table(1000), page: times(1, 'table'), site: times(2, 'page') };
    expect(problem(registry).path).toEqual(['table']);
  });

  describe('cached and transient together', () => {
    /** `half` builds 500,001 objects, once. `top` builds 499,001 more, and its cells. */
    const registry = (cells) => ({
      ...rows,
      half: times(500, 'row', 'singleton'),
      top: provide(Counted, {
        deps: ['half', 'half', ...Array(499).fill('row'), ...Array(cells).fill('cell')],
      }),
      unrelated: times(1, 'cell', 'singleton'),
      small: times(1, 'cell'),
    });

    test('may come to 1,000,000', () => {
      expect(createContainer(registry(998)).has('top')).toBe(true);
    });

    test('may not come to 1,000,001', () => {
      expect(problem(registry(999))).toMatchObject({ code: 'LIMIT_EXCEEDED', path: ['top'] });
    });

    test('are blamed once, on the outermost entry', () => {
      expect(problem({ ...registry(999), outer: times(1, 'top') }).path).toEqual(['outer']);
    });
  });

  test('double at each layer of transient diamonds, but not of cached ones', () => {
    const diamonds = (lifetime) => chain(200, (next) => times(2, next, lifetime));
    expect(problems(diamonds('transient'))[0].code).toBe('LIMIT_EXCEEDED');
    for (const lifetime of ['singleton', 'scoped', flyweight()]) {
      built = 0;
      createContainer(diamonds(lifetime)).createScope().resolve('k0');
      expect(built).toBe(199);
    }
  });

  test('are counted in a nested tree before any is built', () => {
    const container = createContainer({
      ...rows,
      table: provide(Counted, { deps: [nested('rows', 'row')] }),
    });
    built = 0;
    expect(thrown(() => container.resolve('table', { rows: Array(1000).fill({}) })).code).toBe(
      'LIMIT_EXCEEDED',
    );
    expect(built).toBe(0);
    expect(container.validate('table', { rows: Array(999).fill({}) })).toEqual([]);
  });

  test('are counted over a tag', () => {
    const half = provide(Counted, { deps: Array(600).fill('row'), tags: ['t'] });
    expect(thrown(() => createContainer({ ...rows, a: half, b: half }).resolveAll('t')).code).toBe(
      'LIMIT_EXCEEDED',
    );
  });

  test('are counted where a cache is too small to help', () => {
    const both = (next) =>
      provide(Counted, {
        deps: ['row', ref(next, { params: 1 }), ref(next, { params: 2 })],
        lifetime: flyweight({ max: 1 }),
      });
    const container = createContainer({ ...rows, ...chain(40, both) });
    expect(thrown(() => container.resolve('k0')).code).toBe('LIMIT_EXCEEDED');
  });
});

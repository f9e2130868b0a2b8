/** Caches keyed by params. Every operation is a hit, except where the title says otherwise. */
import assert from 'node:assert/strict';
import { builds, caches, every } from './checks.mjs';
import { RecentlyUsed } from './recently-used.mjs';
import { Box, Canvas, canvasWith, Frame, Pair, Pen, Size, sizes } from './subjects.mjs';
import { copyOfZod } from './zod-copy.mjs';

const { z, length } = copyOfZod();

const Name = z.string().min(1);
const Loose = z.object({ width: length, height: length.optional() });
const Structured = z.object({ start: z.object({ x: length, y: length }), dashes: z.array(length) });

const keyOf = ({ width, height }) => `${width}:${height}`;
const byWidth = ({ width }) => width;
const frame = (inner) => new Frame(inner);
const box = caches((size) => new Box(size));

function store(cache, key, instance) {
  cache.set(key, instance);
  return instance;
}

/** Asks for `count` sizes that no input has, which fills a cache of that `max`. */
async function crowd(run, count) {
  for (let width = 100; width < 100 + count; width++) await run({ width, height: 1 });
}

/** After `max` other sizes, an instance has left the cache and has been closed `closed` times. */
const evictsAfter = (max, closed) => async (run, size) => {
  const first = await run(size);
  await crowd(run, max);
  assert.equal(first.closed, closed, 'wrong disposal count');
  assert.notEqual(await run(size), first, 'nothing was evicted');
};

export const rows = [
  {
    id: 'flyweight-max',
    title: 'Flyweight with `max`',
    registry: ({ provide, flyweight }) => ({
      box: provide(Box, { schema: Size, lifetime: flyweight({ max: 8 }) }),
    }),
    ours: (container) => (size) => container.resolve('box', size),
    hand() {
      const cache = new RecentlyUsed(8);
      return (given) => {
        const size = Size.parse(given);
        const key = keyOf(size);
        return cache.get(key) ?? store(cache, key, new Box(size));
      };
    },
    check: every(box, evictsAfter(8, undefined)),
  },
  {
    id: 'flyweight-key',
    title: 'Flyweight with `key`',
    inputs: [1, 2, 3, 4].map((width) => ({ width, height: 5 })),
    registry: ({ provide, flyweight }) => ({
      box: provide(Box, { schema: Size, lifetime: flyweight({ key: byWidth }) }),
    }),
    ours: (container) => (size) => container.resolve('box', size),
    hand() {
      const cache = new Map();
      return (given) => {
        const size = Size.parse(given);
        const key = byWidth(size);
        return cache.get(key) ?? store(cache, key, new Box(size));
      };
    },
    check: every(box, async (run, size) => assert.equal(await run({ ...size, height: 6 }), await run(size))),
  },
  {
    id: 'flyweight-weak',
    title: 'Flyweight with `weak`',
    registry: ({ provide, flyweight }) => ({
      box: provide(Box, { schema: Size, lifetime: flyweight({ weak: true }) }),
    }),
    ours: (container) => (size) => container.resolve('box', size),
    hand() {
      const cache = new Map();
      const collected = new FinalizationRegistry((key) => cache.get(key)?.deref() ?? cache.delete(key));
      return (given) => {
        const size = Size.parse(given);
        const key = keyOf(size);
        let found = cache.get(key)?.deref();
        if (found === undefined) {
          cache.set(key, new WeakRef((found = new Box(size))));
          collected.register(found, key);
        }
        return found;
      };
    },
    check: box,
  },
  {
    id: 'flyweight-scoped',
    title: 'Flyweight with `scoped`: a miss and a hit in a new scope',
    awaited: true,
    registry: ({ provide, flyweight }) => ({
      box: provide(Box, { schema: Size, lifetime: flyweight({ scoped: true }) }),
    }),
    ours: (container) => (size, keep) => {
      const scope = container.createScope();
      keep(new Pair(scope.resolve('box', size), scope.resolve('box', size)));
      return scope.dispose();
    },
    hand() {
      function boxIn(cache, given) {
        const size = Size.parse(given);
        const key = keyOf(size);
        return cache.get(key) ?? store(cache, key, new Box(size));
      }
      return (size, keep) => {
        const cache = new Map();
        keep(new Pair(boxIn(cache, size), boxIn(cache, size)));
      };
    },
    check: builds(
      (size) => new Pair(new Box(size), new Box(size)),
      async (run, size) => {
        const [pair, next] = [await run(size), await run(size)];
        assert.ok(pair.first === pair.second && pair.first !== next.first, 'not one cache for each scope');
      },
    ),
  },
  {
    id: 'flyweight-primitive',
    title: 'Flyweight of a string',
    inputs: ['acme', 'globex', 'initech', 'umbrella'],
    invalid: '',
    registry: ({ provide, flyweight }) => ({
      frame: provide(Frame, { schema: Name, lifetime: flyweight() }),
    }),
    ours: (container) => (name) => container.resolve('frame', name),
    hand() {
      const cache = new Map();
      return (given) => {
        const name = Name.parse(given);
        return cache.get(name) ?? store(cache, name, new Frame(name));
      };
    },
    check: caches((name) => new Frame(name)),
  },
  {
    id: 'flyweight-optional',
    title: 'Flyweight with an optional field',
    inputs: sizes.map((size, index) => (index % 2 ? { width: size.width } : size)),
    registry: ({ provide, flyweight }) => ({ box: provide(Box, { schema: Loose, lifetime: flyweight() }) }),
    ours: (container) => (size) => container.resolve('box', size),
    hand() {
      const cache = new Map();
      return (given) => {
        const size = Loose.parse(given);
        const key = `${size.width}:${size.height ?? ''}`;
        return cache.get(key) ?? store(cache, key, new Box(size));
      };
    },
    check: box,
  },
  {
    id: 'flyweight-structured',
    title: 'Flyweight of an object and a list',
    inputs: sizes.map(({ width: x, height: y }, index) => ({ start: { x, y }, dashes: [index + 1, 2] })),
    invalid: { start: { x: 1, y: 1 }, dashes: [-1] },
    registry: ({ provide, flyweight }) => ({
      frame: provide(Frame, { schema: Structured, lifetime: flyweight() }),
    }),
    ours: (container) => (style) => container.resolve('frame', style),
    hand() {
      const cache = new Map();
      return (given) => {
        const style = Structured.parse(given);
        const key = `${style.start.x}:${style.start.y}:${style.dashes.join()}`;
        return cache.get(key) ?? store(cache, key, new Frame(style));
      };
    },
    check: caches((style) => new Frame(style)),
  },
  {
    id: 'flyweight-ref',
    title: 'Flyweight through a caching `ref`',
    registry: ({ provide, ref, flyweight }) => ({
      box: provide(Box, { schema: Size }),
      shared: ref('box', { lifetime: flyweight() }),
    }),
    ours: (container) => (size) => container.resolve('shared', size),
    hand() {
      const cache = new Map();
      return (given) => {
        const size = Size.parse(given);
        const key = keyOf(size);
        return cache.get(key) ?? store(cache, key, new Box(size));
      };
    },
    check: box,
  },
  {
    id: 'flyweight-case',
    title: 'Flyweight as a case',
    inputs: sizes.map((size) => ({ type: 'box', ...size })),
    registry: ({ provide, select, flyweight }) => ({
      item: select({ cases: { pen: Pen, box: provide(Box, { schema: Size, lifetime: flyweight() }) } }),
    }),
    ours: (container) => (params) => container.resolve('item', params),
    hand() {
      const cache = new Map();
      return (params) => {
        if (params.type === 'pen') return new Pen();
        if (params.type !== 'box') throw new Error(`There is no case "${params.type}".`);
        const size = Size.parse(params);
        const key = keyOf(size);
        return cache.get(key) ?? store(cache, key, new Box(size));
      };
    },
    check: box,
  },
  {
    id: 'flyweight-wrap',
    title: 'A wrap on a flyweight',
    registry: ({ provide, flyweight }) => ({ box: provide(Box, { schema: Size, lifetime: flyweight() }) }),
    options: ({ definePlugin }) => ({ plugins: [definePlugin({ name: 'frames', wrap: { box: frame } })] }),
    ours: (container) => (size) => container.resolve('box', size),
    hand() {
      const cache = new Map();
      return (given) => {
        const size = Size.parse(given);
        const key = keyOf(size);
        return cache.get(key) ?? store(cache, key, frame(new Box(size)));
      };
    },
    check: caches((size) => new Frame(new Box(size))),
  },
  {
    id: 'flyweight-evict',
    title: 'Flyweight miss, which evicts and disposes',
    // Four sizes in turn never find themselves in a cache of two.
    registry: ({ provide, flyweight }) => ({
      canvas: provide(Canvas, { schema: Size, lifetime: flyweight({ max: 2 }), dispose: 'close' }),
    }),
    ours: (container) => (size) => container.resolve('canvas', size),
    hand() {
      const cache = new RecentlyUsed(2, (canvas) => canvas.close());
      return (given) => {
        const size = Size.parse(given);
        const key = keyOf(size);
        return cache.get(key) ?? store(cache, key, new Canvas(size));
      };
    },
    check: caches((size) => new Canvas(size), evictsAfter(2, 1)),
  },
  {
    id: 'flyweight-lease',
    title: 'Flyweight leased by a new scope',
    awaited: true,
    registry: ({ provide, flyweight }) => ({
      canvas: provide(Canvas, { schema: Size, lifetime: flyweight({ max: 8 }), dispose: 'close' }),
    }),
    ours: (container) => (size, keep) => {
      const scope = container.createScope();
      keep(scope.resolve('canvas', size));
      return scope.dispose();
    },
    hand() {
      // The cache counts as one user, so a canvas closes when it is evicted and no request has it.
      function release(entry) {
        if (--entry.users === 0) entry.canvas.close();
      }
      const cache = new RecentlyUsed(8, release);
      return (given, keep) => {
        const size = Size.parse(given);
        const key = keyOf(size);
        const entry = cache.get(key) ?? store(cache, key, { canvas: new Canvas(size), users: 1 });
        entry.users++;
        keep(entry.canvas);
        return release(entry);
      };
    },
    check: caches(
      (size) => canvasWith(size, { closed: 0 }),
      evictsAfter(8, 1),
      async (run, size) => {
        let closedInUse;
        const canvas = await run(size, (leased) => {
          for (let width = 200; width < 208; width++) run({ width, height: 1 });
          closedInUse = leased.closed;
        });
        assert.deepEqual([closedInUse, canvas.closed], [0, 1], 'the lease did not put off the disposal');
      },
    ),
  },
];

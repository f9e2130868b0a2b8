/** Ways to make an instance, and what runs on it before it is handed over. */
import assert from 'node:assert/strict';
import { builds, reuses } from './checks.mjs';
import { Box, Canvas, canvasWith, Frame, Logger, Panel, Size, sizes } from './subjects.mjs';
import { copyOfZod } from './zod-copy.mjs';

const { z, length } = copyOfZod();

// Not a `Box`: the subclasses that traits make would slow that constructor in every other row.
class Tile {
  constructor({ width, height }) {
    this.width = width;
    this.height = height;
  }
  static turned({ width, height }) {
    return new this({ width: height, height: width });
  }
}

const Sides = z.tuple([length, length]);
const fromSides = ([width, height]) => ({ width, height });
const turnedTile = builds(({ width, height }) => new Tile({ width: height, height: width }));

const traits = [
  {
    when: ({ width, height }) => width < height,
    mixin: (Base) =>
      class extends Base {
        get tall() {
          return true;
        }
      },
  },
  {
    when: ({ width, height }) => width * height > 10,
    mixin: (Base) =>
      class extends Base {
        get large() {
          return true;
        }
      },
  },
];

const logger = new Logger();
const makePanel = (dep, size) => new Panel(dep, size);
const makeCanvas = (size) => new Canvas(size);
const loadBox = async (size) => new Box(size);
const open = (canvas) => canvas.open();
const opened = builds((size) => canvasWith(size, { opened: 1 }));

const frame = (inner) => new Frame(inner);
const frameWithLogger = (inner, dep) => new Panel(dep, inner);

const told = { count: 0, last: undefined };
function onBuild(event) {
  told.count++;
  told.last = event;
}

export const rows = [
  {
    id: 'factory',
    title: 'A factory',
    registry: ({ provide, factory }) => ({
      logger: provide(Logger, { lifetime: 'singleton' }),
      panel: factory(makePanel, { deps: ['logger'], schema: Size }),
    }),
    ours: (container) => (size) => container.resolve('panel', size),
    hand: () => (size) => makePanel(logger, Size.parse(size)),
    check: builds(
      (size) => new Panel(logger, size),
      reuses(({ dep }) => dep),
    ),
  },
  {
    id: 'factory-async',
    title: 'An async factory',
    awaited: true,
    registry: ({ factory }) => ({ box: factory(loadBox, { schema: Size }) }),
    ours: (container) => (size) => container.resolveAsync('box', size),
    hand: () => (size) => loadBox(Size.parse(size)),
    check: builds((size) => new Box(size)),
  },
  {
    id: 'init-method',
    title: '`init`, a method',
    registry: ({ provide }) => ({ canvas: provide(Canvas, { schema: Size, init: 'open' }) }),
    ours: (container) => (size) => container.resolve('canvas', size),
    hand: () => (size) => {
      const canvas = new Canvas(Size.parse(size));
      canvas.open();
      return canvas;
    },
    check: opened,
  },
  {
    id: 'init-function',
    title: '`init`, a function',
    registry: ({ provide }) => ({ canvas: provide(Canvas, { schema: Size, init: open }) }),
    ours: (container) => (size) => container.resolve('canvas', size),
    hand: () => (size) => {
      const canvas = new Canvas(Size.parse(size));
      open(canvas);
      return canvas;
    },
    check: opened,
  },
  {
    id: 'init-factory',
    title: '`init` on a factory',
    registry: ({ factory }) => ({ canvas: factory(makeCanvas, { schema: Size, init: 'open' }) }),
    ours: (container) => (size) => container.resolve('canvas', size),
    hand: () => (size) => {
      const canvas = makeCanvas(Size.parse(size));
      canvas.open();
      return canvas;
    },
    check: opened,
  },
  {
    id: 'init-async',
    title: 'Async `init`',
    awaited: true,
    registry: ({ provide }) => ({ canvas: provide(Canvas, { schema: Size, init: 'connect' }) }),
    ours: (container) => (size) => container.resolveAsync('canvas', size),
    hand: () => async (size) => {
      const canvas = new Canvas(Size.parse(size));
      await canvas.connect();
      return canvas;
    },
    check: opened,
  },
  {
    id: 'via',
    title: '`via`',
    registry: ({ provide }) => ({ tile: provide(Tile, { via: 'turned', schema: Size }) }),
    ours: (container) => (size) => container.resolve('tile', size),
    hand: () => (size) => Tile.turned(Size.parse(size)),
    check: turnedTile,
  },
  {
    id: 'named',
    title: 'A named constructor',
    registry: ({ provide }) => ({
      tile: provide(Tile, { schema: Size, constructors: { turned: { schema: Size } } }),
    }),
    ours: (container) => (size) => container.resolve('tile.turned', size),
    hand: () => (size) => Tile.turned(Size.parse(size)),
    check: turnedTile,
  },
  {
    id: 'convert',
    title: '`convert`',
    inputs: sizes.map(({ width, height }) => [width, height]),
    invalid: [-1, 1],
    registry: ({ provide }) => ({
      box: provide(Box, { schema: Size, constructors: { fromSides: { schema: Sides, convert: fromSides } } }),
    }),
    ours: (container) => (sides) => container.resolve('box.fromSides', sides),
    // Converted params go through the entry's own schema too.
    hand: () => (sides) => new Box(Size.parse(fromSides(Sides.parse(sides)))),
    check: builds((sides) => new Box(fromSides(sides))),
  },
  {
    id: 'traits',
    title: 'Two traits',
    registry: ({ provide }) => ({ tile: provide(Tile, { schema: Size, traits }) }),
    ours: (container) => (size) => container.resolve('tile', size),
    hand() {
      const [tall, large] = traits;
      const classes = [Tile, tall.mixin(Tile), large.mixin(Tile), large.mixin(tall.mixin(Tile))];
      return (given) => {
        const size = Size.parse(given);
        return new classes[(tall.when(size) ? 1 : 0) + (large.when(size) ? 2 : 0)](size);
      };
    },
    async check(run, size) {
      const [tile, other] = [await run(size), await run(size)];
      assert.ok(tile instanceof Tile && tile !== other && tile.constructor === other.constructor);
      assert.deepEqual({ ...tile }, size);
      assert.deepEqual(['tall' in tile, 'large' in tile], [traits[0].when(size), traits[1].when(size)]);
    },
  },
  {
    id: 'wrap-function',
    title: 'A wrap, a function',
    registry: ({ provide }) => ({ box: provide(Box, { schema: Size }) }),
    options: ({ definePlugin }) => ({ plugins: [definePlugin({ name: 'frames', wrap: { box: frame } })] }),
    ours: (container) => (size) => container.resolve('box', size),
    hand: () => (size) => frame(new Box(Size.parse(size))),
    check: builds((size) => new Frame(new Box(size))),
  },
  {
    id: 'wrap-factory',
    title: 'A wrap, a factory with a dep',
    registry: ({ provide }) => ({
      logger: provide(Logger, { lifetime: 'singleton' }),
      box: provide(Box, { schema: Size }),
    }),
    options: ({ definePlugin, factory }) => ({
      plugins: [
        definePlugin({ name: 'logs', wrap: { box: factory(frameWithLogger, { deps: ['logger'] }) } }),
      ],
    }),
    ours: (container) => (size) => container.resolve('box', size),
    hand: () => (size) => frameWithLogger(new Box(Size.parse(size)), logger),
    check: builds(
      (size) => new Panel(logger, size),
      reuses(({ dep }) => dep),
    ),
  },
  {
    id: 'on-build',
    title: '`onBuild`',
    registry: ({ provide }) => ({ box: provide(Box, { schema: Size }) }),
    options: () => ({ onBuild }),
    ours: (container) => (size) => container.resolve('box', size),
    hand: () => (given) => {
      const size = Size.parse(given);
      const start = performance.now();
      const box = new Box(size);
      onBuild({ key: 'box', durationMs: performance.now() - start });
      return box;
    },
    check: builds(
      (size) => new Box(size),
      async (run, size) => {
        told.count = 0;
        await run(size);
        assert.deepEqual([told.count, told.last.key, told.last.durationMs >= 0], [1, 'box', true]);
      },
    ),
  },
];

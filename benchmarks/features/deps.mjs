/** Kinds of deps, and ways to ask for an entry. */
import { builds, renews, reuses } from './checks.mjs';
import { Box, Brush, Logger, Pair, Panel, Pen, Size, tools } from './subjects.mjs';

class Painter {
  constructor(make) {
    this.make = make;
  }
}

class Poster {
  logger;
  pen;
  constructor({ width, height }) {
    this.width = width;
    this.height = height;
  }
}

class Cup {
  constructor(pen) {
    this.inCup = pen;
  }
}

class Jar {
  constructor(pen) {
    this.inJar = pen;
  }
}

class Tin {
  constructor(pen) {
    this.inTin = pen;
  }
}

class Mug {
  constructor(pen) {
    this.inMug = pen;
  }
}

const holders = [Cup, Jar, Tin, Mug];
const held = (size) => [
  new Cup(new Pen()),
  new Jar(new Pen()),
  new Tin(new Pen()),
  new Mug(new Pen()),
  new Box(size),
];

const logger = new Logger();
const loadBox = async (size) => new Box(size);
const box = builds((size) => new Box(size));

export const rows = [
  {
    id: 'record',
    title: 'Deps as a record',
    registry: ({ provide }) => ({
      ...tools(provide),
      panel: provide(Panel, { deps: { logger: 'logger', pen: 'pen' }, schema: Size }),
    }),
    ours: (container) => (size) => container.resolve('panel', size),
    hand: () => (size) => new Panel({ logger, pen: new Pen() }, Size.parse(size)),
    check: builds(
      (size) => new Panel({ logger, pen: new Pen() }, size),
      reuses(({ dep }) => dep.logger),
      renews(({ dep }) => dep.pen),
    ),
  },
  {
    id: 'all',
    title: '`all`, of three entries',
    registry: ({ provide, all }) => ({
      ...tools(provide),
      panel: provide(Panel, { deps: [all('tool')], schema: Size }),
    }),
    ours: (container) => (size) => container.resolve('panel', size),
    hand: () => (size) => new Panel([logger, new Pen(), new Brush()], Size.parse(size)),
    check: builds(
      (size) => new Panel([logger, new Pen(), new Brush()], size),
      reuses(({ dep }) => dep[0]),
      renews(({ dep }) => dep[1]),
    ),
  },
  {
    id: 'optional',
    title: '`optional`, one present and one absent',
    registry: ({ provide, optional }) => ({
      pen: Pen,
      panel: provide(Panel, { deps: { pen: optional('pen'), ink: optional('ink') }, schema: Size }),
    }),
    ours: (container) => (size) => container.resolve('panel', size),
    hand: () => (size) => new Panel({ pen: new Pen(), ink: undefined }, Size.parse(size)),
    check: builds(
      (size) => new Panel({ pen: new Pen(), ink: undefined }, size),
      renews(({ dep }) => dep.pen),
    ),
  },
  {
    id: 'value-inline',
    title: 'A value and an inline definition as deps',
    registry: ({ provide, value }) => ({
      unit: value('cm'),
      panel: provide(Panel, { deps: [provide(Pair, { deps: ['unit', value(3)] })], schema: Size }),
    }),
    ours: (container) => (size) => container.resolve('panel', size),
    hand: () => (size) => new Panel(new Pair('cm', 3), Size.parse(size)),
    check: builds(
      (size) => new Panel(new Pair('cm', 3), size),
      renews(({ dep }) => dep),
    ),
  },
  {
    id: 'resolve-all',
    title: '`resolveAll`, of three entries, and a resolve',
    registry: ({ provide }) => ({ ...tools(provide), box: provide(Box, { schema: Size }) }),
    ours: (container) => (size) => new Pair(container.resolveAll('tool'), container.resolve('box', size)),
    hand: () => (size) => new Pair([logger, new Pen(), new Brush()], new Box(Size.parse(size))),
    check: builds(
      (size) => new Pair([logger, new Pen(), new Brush()], new Box(size)),
      reuses(({ first }) => first[0]),
      renews(({ first }) => first[1]),
      renews(({ second }) => second),
    ),
  },
  {
    id: 'resolver',
    title: '`resolver`',
    registry: ({ provide }) => ({ box: provide(Box, { schema: Size }) }),
    ours(container) {
      const make = container.resolver('box');
      return (size) => make(size);
    },
    hand: () => (size) => new Box(Size.parse(size)),
    check: box,
  },
  {
    id: 'class-key',
    title: 'Classes as keys',
    registry: ({ provide }) => ({
      ...tools(provide),
      panel: provide(Panel, { deps: [Logger], schema: Size }),
    }),
    ours: (container) => (size) => container.resolve(Panel, size),
    hand: () => (size) => new Panel(logger, Size.parse(size)),
    check: builds(
      (size) => new Panel(logger, size),
      reuses(({ dep }) => dep),
    ),
  },
  {
    id: 'same-shape',
    title: 'Four entries that differ only in their class',
    registry: ({ provide }) => ({
      box: provide(Box, { schema: Size }),
      pen: provide(Pen),
      ...Object.fromEntries(holders.map((Class) => [Class.name, provide(Class, { deps: ['pen'] })])),
    }),
    ours: (container) => (size) => [
      container.resolve('Cup'),
      container.resolve('Jar'),
      container.resolve('Tin'),
      container.resolve('Mug'),
      container.resolve('box', size),
    ],
    hand: () => (size) => held(Size.parse(size)),
    check: builds(held),
  },
  {
    id: 'lazy',
    title: '`lazy`, injected and called',
    registry: ({ provide, lazy }) => ({
      box: provide(Box, { schema: Size }),
      painter: provide(Painter, { deps: [lazy('box')] }),
    }),
    ours: (container) => (size) => container.resolve('painter').make(size),
    hand() {
      const make = (size) => new Box(Size.parse(size));
      return (size) => new Painter(make).make(size);
    },
    check: box,
  },
  {
    id: 'lazy-async',
    title: 'Async `lazy`, injected and called',
    awaited: true,
    registry: ({ provide, factory, lazy }) => ({
      box: factory(loadBox, { schema: Size }),
      painter: provide(Painter, { deps: [lazy('box', { async: true })] }),
    }),
    ours: (container) => (size) => container.resolve('painter').make(size),
    hand() {
      const make = (size) => loadBox(Size.parse(size));
      return (size) => new Painter(make).make(size);
    },
    check: box,
  },
  {
    id: 'inject-fields',
    title: '`@inject` on two fields',
    registry({ provide, inject, injectable }) {
      // The calls that `experimentalDecorators` compiles to.
      inject('logger')(Poster.prototype, 'logger', undefined);
      inject('pen')(Poster.prototype, 'pen', undefined);
      injectable({ schema: Size })(Poster);
      return { ...tools(provide), poster: Poster };
    },
    ours: (container) => (size) => container.resolve('poster', size),
    hand: () => (size) => {
      const poster = new Poster(Size.parse(size));
      poster.logger = logger;
      poster.pen = new Pen();
      return poster;
    },
    check: builds(
      (size) => Object.assign(new Poster(size), { logger, pen: new Pen() }),
      reuses((poster) => poster.logger),
      renews((poster) => poster.pen),
    ),
  },
];

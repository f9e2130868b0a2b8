/** Params that come from other entries, through `paramsFrom`. */
import { builds, caches, reuses } from './checks.mjs';
import { Box, Panel, Size, sizes } from './subjects.mjs';

class Oval {
  constructor({ width, height }) {
    this.width = width;
    this.height = height;
  }
}

const loadSettings = () => ({ size: { width: 3, height: 9 }, shape: { type: 'oval', width: 3, height: 9 } });
const settings = (factory) => factory(loadSettings, { lifetime: 'singleton' });
const widths = sizes.map(({ width }) => ({ width }));

function unknown(name) {
  throw new Error(`There is no case "${name}".`);
}

export const rows = [
  {
    id: 'from-whole',
    title: "`paramsFrom`, a singleton, under the caller's params",
    inputs: widths,
    registry: ({ provide, factory }) => ({
      size: factory(() => loadSettings().size, { lifetime: 'singleton' }),
      box: provide(Box, { schema: Size, paramsFrom: 'size' }),
    }),
    ours: (container) => (given) => container.resolve('box', given),
    hand() {
      const { size } = loadSettings();
      return (given) => new Box(Size.parse(Object.assign({}, size, given)));
    },
    check: builds(({ width }) => new Box({ width, height: 9 })),
  },
  {
    id: 'from-record',
    title: '`paramsFrom`, a record',
    inputs: widths,
    registry: ({ provide, factory }) => ({
      height: factory(() => loadSettings().size.height, { lifetime: 'singleton' }),
      box: provide(Box, { schema: Size, paramsFrom: { height: 'height' } }),
    }),
    ours: (container) => (given) => container.resolve('box', given),
    hand() {
      const { height } = loadSettings().size;
      return (given) => new Box(Size.parse(Object.assign({ height }, given)));
    },
    check: builds(({ width }) => new Box({ width, height: 9 })),
  },
  {
    id: 'from-select',
    title: '`paramsFrom`, a `field` that chooses the case',
    inputs: widths,
    registry: ({ provide, factory, select, field }) => ({
      settings: settings(factory),
      shape: select({
        paramsFrom: field('settings', 'shape'),
        cases: { box: provide(Box, { schema: Size }), oval: provide(Oval, { schema: Size }) },
      }),
    }),
    ours: (container) => (given) => container.resolve('shape', given),
    hand() {
      const loaded = loadSettings();
      return (given) => {
        const params = Object.assign({}, loaded.shape, given);
        if (params.type === 'box') return new Box(Size.parse(params));
        if (params.type === 'oval') return new Oval(Size.parse(params));
        return unknown(params.type);
      };
    },
    check: builds(({ width }) => new Oval({ width, height: 9 })),
  },
  {
    id: 'from-singleton-case',
    title: '`paramsFrom`, choosing a singleton case as a dep',
    registry: ({ provide, factory, select, field }) => ({
      settings: settings(factory),
      shape: select({
        paramsFrom: field('settings', 'shape'),
        cases: {
          box: provide(Box, { schema: Size, lifetime: 'singleton' }),
          oval: provide(Oval, { schema: Size, lifetime: 'singleton' }),
        },
      }),
      panel: provide(Panel, { deps: ['shape'], schema: Size }),
    }),
    ours: (container) => (size) => container.resolve('panel', size),
    hand() {
      // By hand, the choice is made once.
      const shape = new Oval(Size.parse(loadSettings().shape));
      return (size) => new Panel(shape, Size.parse(size));
    },
    check: builds(
      (size) => new Panel(new Oval({ width: 3, height: 9 }), size),
      reuses(({ dep }) => dep),
    ),
  },
  {
    id: 'from-scoped',
    title: '`paramsFrom`, an input, on a scoped entry',
    awaited: true,
    registry: ({ provide, input }) => ({
      size: input(),
      box: provide(Box, { schema: Size, paramsFrom: 'size', lifetime: 'scoped' }),
    }),
    ours: (container) => (size, keep) => {
      const scope = container.createScope({ size });
      keep(scope.resolve('box'));
      return scope.dispose();
    },
    hand: () => (size, keep) => keep(new Box(Size.parse(size))),
    check: builds((size) => new Box(size)),
  },
  {
    id: 'from-flyweight',
    title: '`paramsFrom`, an input that keys a flyweight',
    awaited: true,
    registry: ({ provide, input, flyweight }) => ({
      size: input(),
      box: provide(Box, { schema: Size, paramsFrom: 'size', lifetime: flyweight() }),
    }),
    ours: (container) => (size, keep) => {
      const scope = container.createScope({ size });
      keep(scope.resolve('box'));
      return scope.dispose();
    },
    hand() {
      const cache = new Map();
      return (given, keep) => {
        const size = Size.parse(given);
        const key = `${size.width}:${size.height}`;
        let box = cache.get(key);
        if (box === undefined) cache.set(key, (box = new Box(size)));
        keep(box);
      };
    },
    check: caches((size) => new Box(size)),
  },
].map((row) => ({ ...row, afterBaseline: true }));

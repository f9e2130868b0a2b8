/** `field`, `consumer()`, the keyed markers, and markers inside `lazy`. */
import { builds, renews, reuses } from './checks.mjs';
import { Box, Brush, Frame, Logger, Pair, Panel, Pen, Size, sizes, tools } from './subjects.mjs';
import { copyOfZod } from './zod-copy.mjs';

const { z } = copyOfZod();

const Parts = z.object({ parts: z.record(z.string(), z.unknown()) });

const logger = new Logger();
const loadSettings = () => ({ page: { unit: 'cm' } });
const toolsByKey = () => new Map().set('logger', logger).set('pen', new Pen()).set('brush', new Brush());

function boxesOf(parts) {
  const boxes = {};
  for (const name of Object.keys(parts)) boxes[name] = new Box(Size.parse(parts[name]));
  return boxes;
}

export const rows = [
  {
    id: 'field',
    title: '`field`, two names deep',
    registry: ({ provide, factory, field }) => ({
      settings: factory(loadSettings, { lifetime: 'singleton' }),
      panel: provide(Panel, { deps: [field('settings', 'page', 'unit')], schema: Size }),
    }),
    ours: (container) => (size) => container.resolve('panel', size),
    hand() {
      const settings = loadSettings();
      return (size) => new Panel(settings.page?.unit, Size.parse(size));
    },
    check: builds((size) => new Panel('cm', size)),
  },
  {
    id: 'consumer',
    title: '`consumer()`',
    registry: ({ provide, consumer }) => ({
      frame: provide(Frame, { deps: [consumer()] }),
      panel: provide(Panel, { deps: ['frame'], schema: Size }),
    }),
    ours: (container) => (size) => container.resolve('panel', size),
    hand() {
      const who = { key: 'panel', Class: Panel };
      return (size) => new Panel(new Frame(who), Size.parse(size));
    },
    check: builds(
      (size) => new Panel(new Frame({ key: 'panel', Class: Panel }), size),
      renews(({ dep }) => dep),
    ),
  },
  {
    id: 'all-keyed',
    title: 'Keyed `all`, of three entries',
    registry: ({ provide, all }) => ({
      ...tools(provide),
      panel: provide(Panel, { deps: [all('tool', { keyed: true })], schema: Size }),
    }),
    ours: (container) => (size) => container.resolve('panel', size),
    hand: () => (size) => new Panel(toolsByKey(), Size.parse(size)),
    check: builds(
      (size) => new Panel(toolsByKey(), size),
      reuses(({ dep }) => dep.get('logger')),
      renews(({ dep }) => dep.get('pen')),
    ),
  },
  {
    id: 'nested-keyed',
    title: 'Keyed `nested`, of three fields',
    inputs: sizes.map((size) => ({ parts: { head: size, body: sizes[1], foot: sizes[2] } })),
    invalid: { parts: { head: { width: -1, height: 1 } } },
    registry: ({ provide, nested }) => ({
      box: provide(Box, { schema: Size }),
      frame: provide(Frame, { deps: [nested('parts', 'box', { keyed: true })], schema: Parts }),
    }),
    ours: (container) => (params) => container.resolve('frame', params),
    hand: () => (params) => new Frame(boxesOf(Parts.parse(params).parts)),
    check: builds(
      ({ parts }) => new Frame(boxesOf(parts)),
      renews(({ inner }) => inner.foot),
    ),
  },
  {
    id: 'lazy-all',
    title: '`lazy(all)`, injected and called',
    registry: ({ provide, lazy, all }) => ({
      ...tools(provide),
      panel: provide(Panel, { deps: [lazy(all('tool'))], schema: Size }),
    }),
    ours: (container) => (size) => {
      const panel = container.resolve('panel', size);
      return new Pair(panel.width, panel.dep());
    },
    hand() {
      const getTools = () => [logger, new Pen(), new Brush()];
      return (size) => {
        const panel = new Panel(getTools, Size.parse(size));
        return new Pair(panel.width, panel.dep());
      };
    },
    check: builds(
      ({ width }) => new Pair(width, [logger, new Pen(), new Brush()]),
      reuses(({ second }) => second[0]),
      renews(({ second }) => second[1]),
    ),
  },
  {
    id: 'lazy-optional',
    title: '`lazy(optional)`, injected and called',
    registry: ({ provide, lazy, optional }) => ({
      box: provide(Box, { schema: Size }),
      painter: provide(Frame, { deps: [lazy(optional('box'))] }),
    }),
    ours: (container) => (size) => container.resolve('painter').inner(size),
    hand() {
      const make = (size) => new Box(Size.parse(size));
      return (size) => new Frame(make).inner(size);
    },
    check: builds((size) => new Box(size)),
  },
].map((row) => ({ ...row, afterBaseline: true }));

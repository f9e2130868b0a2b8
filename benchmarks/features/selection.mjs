/** Ways to choose a case. */
import { builds, renews, reuses } from './checks.mjs';
import { Box, Brush, Pair, Pen, Size, sizes } from './subjects.mjs';
import { copyOfZod } from './zod-copy.mjs';

const { z, length } = copyOfZod();

class Oval {
  constructor({ width, height }) {
    this.width = width;
    this.height = height;
  }
}

class Group {
  constructor(children) {
    this.children = children;
  }
}

const Strict = z.strictObject({ height: length, width: length });
const Defaults = z.object({ height: length.default(3), width: length.default(4) });
const Children = z.object({ children: z.array(z.unknown()) });

const typed = (...types) => sizes.map((size, index) => ({ type: types[index % types.length], ...size }));
const shapes = typed('box', 'oval');
const cases = (provide, schema = Size) => ({
  box: provide(Box, { schema }),
  oval: provide(Oval, { schema }),
});

const expectedShape = (params) => (params.type === 'box' ? new Box(params) : new Oval(params));
const expectedDrawing = (params) =>
  params.type === 'group' ? new Group(params.children.map(expectedDrawing)) : expectedShape(params);

function unknown(name) {
  throw new Error(`There is no case "${name}".`);
}

const bound = { type: 'oval', height: 9 };
const byOutline = ({ width, height }) => (width < height ? 'box' : 'oval');
const group = (children) => ({ type: 'group', children });

// The hand-written switch is repeated in each row, so that no two rows share its type feedback.
export const rows = [
  {
    id: 'nested',
    title: 'A `nested` drawing of 21 shapes',
    limit: 3,
    // One group of four groups of four shapes.
    inputs: [shapes, typed('oval', 'box')].map((leaves) =>
      group(leaves.map(() => group(leaves.map((leaf) => ({ ...leaf }))))),
    ),
    invalid: group([group([{ type: 'box', width: -1, height: 1 }])]),
    registry: ({ provide, select, nested }) => ({
      shape: select({
        cases: {
          ...cases(provide),
          group: provide(Group, { deps: [nested('children', 'shape')], schema: Children }),
        },
      }),
    }),
    ours: (container) => (drawing) => container.resolve('shape', drawing),
    hand: () =>
      function build(params) {
        if (params.type === 'box') return new Box(Size.parse(params));
        if (params.type === 'oval') return new Oval(Size.parse(params));
        if (params.type === 'group') return new Group(Children.parse(params).children.map(build));
        return unknown(params.type);
      },
    check: builds(
      expectedDrawing,
      renews(({ children }) => children[3].children[3]),
    ),
  },
  {
    id: 'select-ref',
    title: 'A selector through a `ref` that binds two fields',
    inputs: sizes.map(({ width }) => ({ width })),
    registry: ({ provide, select, ref }) => ({
      shape: select({ cases: cases(provide) }),
      badge: ref('shape', { params: bound }),
    }),
    ours: (container) => (given) => container.resolve('badge', given),
    hand: () => (given) => {
      const params = Object.assign({}, bound, given);
      if (params.type === 'box') return new Box(Size.parse(params));
      if (params.type === 'oval') return new Oval(Size.parse(params));
      return unknown(params.type);
    },
    check: builds(({ width }) => new Oval({ width, height: 9 })),
  },
  {
    id: 'select-lazy',
    title: 'A selector through an injected `lazy`',
    limit: 2,
    inputs: shapes,
    registry: ({ provide, factory, select, lazy }) => ({
      shape: select({ cases: cases(provide) }),
      painter: factory((make) => ({ make }), { deps: [lazy('shape')], lifetime: 'singleton' }),
    }),
    ours(container) {
      const painter = container.resolve('painter');
      return (params) => painter.make(params);
    },
    hand() {
      const painter = {
        make(params) {
          if (params.type === 'box') return new Box(Size.parse(params));
          if (params.type === 'oval') return new Oval(Size.parse(params));
          return unknown(params.type);
        },
      };
      return (params) => painter.make(params);
    },
    check: builds(expectedShape),
  },
  {
    id: 'by-function',
    title: '`by`, a function',
    registry: ({ provide, select }) => ({ shape: select({ by: byOutline, cases: cases(provide) }) }),
    ours: (container) => (size) => container.resolve('shape', size),
    hand: () => (size) => {
      const type = byOutline(size);
      if (type === 'box') return new Box(Size.parse(size));
      if (type === 'oval') return new Oval(Size.parse(size));
      return unknown(type);
    },
    check: builds((size) => expectedShape({ type: byOutline(size), ...size })),
  },
  {
    id: 'default',
    title: 'The `default` case',
    registry: ({ provide, select }) => ({ shape: select({ default: 'oval', cases: cases(provide) }) }),
    ours: (container) => (params) => container.resolve('shape', params),
    hand: () => (params) => {
      const { type = 'oval' } = params;
      if (type === 'box') return new Box(Size.parse(params));
      if (type === 'oval') return new Oval(Size.parse(params));
      return unknown(type);
    },
    check: builds((size) => new Oval(size)),
  },
  {
    id: 'fallback',
    title: 'The `fallback`',
    inputs: typed('star', 'moon'),
    registry: ({ provide, select }) => ({
      shape: select({
        cases: { box: provide(Box, { schema: Size }) },
        fallback: provide(Oval, { schema: Size }),
      }),
    }),
    ours: (container) => (params) => container.resolve('shape', params),
    hand: () => (params) =>
      params.type === 'box' ? new Box(Size.parse(params)) : new Oval(Size.parse(params)),
    check: builds((size) => new Oval(size)),
  },
  {
    id: 'case-name',
    title: 'A bare case name',
    inputs: ['box', 'oval'],
    // A name carries nothing for the schema to refuse. The defaults in the result show that it ran.
    invalid: null,
    registry: ({ provide, select }) => ({ shape: select({ cases: cases(provide, Defaults) }) }),
    ours: (container) => (type) => container.resolve('shape', type),
    hand: () => (type) => {
      if (type === 'box') return new Box(Defaults.parse({}));
      if (type === 'oval') return new Oval(Defaults.parse({}));
      return unknown(type);
    },
    check: builds((type) => expectedShape({ type, width: 4, height: 3 })),
  },
  {
    id: 'singleton-case',
    title: 'A singleton case, and a resolve',
    inputs: sizes.map((size, index) => ({ tool: { type: index % 2 ? 'pen' : 'brush' }, size })),
    invalid: { tool: { type: 'pen' }, size: { width: -1, height: 1 } },
    registry: ({ provide, select }) => ({
      box: provide(Box, { schema: Size }),
      tool: select({
        cases: {
          pen: provide(Pen, { lifetime: 'singleton' }),
          brush: provide(Brush, { lifetime: 'singleton' }),
        },
      }),
    }),
    ours: (container) => (job) =>
      new Pair(container.resolve('tool', job.tool), container.resolve('box', job.size)),
    hand() {
      let pen, brush;
      function choose({ type }) {
        if (type === 'pen') return (pen ??= new Pen());
        if (type === 'brush') return (brush ??= new Brush());
        return unknown(type);
      }
      return (job) => new Pair(choose(job.tool), new Box(Size.parse(job.size)));
    },
    check: builds(
      ({ tool, size }) => new Pair(tool.type === 'pen' ? new Pen() : new Brush(), new Box(size)),
      reuses(({ first }) => first),
      renews(({ second }) => second),
    ),
  },
  {
    id: 'select-select',
    title: 'A selector within a selector',
    inputs: shapes.map((shape) => ({ kind: 'shape', ...shape })),
    registry: ({ provide, select }) => ({
      item: select({ by: 'kind', cases: { pen: Pen, shape: select({ cases: cases(provide) }) } }),
    }),
    ours: (container) => (params) => container.resolve('item', params),
    hand: () => (params) => {
      if (params.kind === 'pen') return new Pen();
      if (params.kind !== 'shape') return unknown(params.kind);
      if (params.type === 'box') return new Box(Size.parse(params));
      if (params.type === 'oval') return new Oval(Size.parse(params));
      return unknown(params.type);
    },
    check: builds(expectedShape),
  },
  {
    id: 'strict-case',
    title: 'A strict case schema that leaves the field out',
    inputs: shapes,
    invalid: { ...shapes[0], depth: 1 },
    registry: ({ provide, select }) => ({ shape: select({ cases: cases(provide, Strict) }) }),
    ours: (container) => (params) => container.resolve('shape', params),
    hand: () => (params) => {
      const { type, ...size } = params;
      if (type === 'box') return new Box(Strict.parse(size));
      if (type === 'oval') return new Oval(Strict.parse(size));
      return unknown(type);
    },
    check: builds(expectedShape),
  },
];

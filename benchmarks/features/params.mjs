/** Ways to give and validate params. */
import { builds } from './checks.mjs';
import { Box, Pair, Panel, Size, sizes } from './subjects.mjs';
import { copyOfZod } from './zod-copy.mjs';

const { z, length } = copyOfZod();

const Plain = z.object({ height: length, width: length });
const Refined = Plain.refine(({ width, height }) => width * height < 100);
const Awaited = Plain.refine(async ({ width, height }) => width * height < 100);
const Framed = z.object({ width: length, height: length, inner: z.unknown() });
const tooLarge = { width: 20, height: 20 };

const isLength = (value) => typeof value === 'number' && value > 0;
const Standard = {
  '~standard': {
    version: 1,
    vendor: 'benchmark',
    validate(value) {
      if (typeof value !== 'object' || value === null) return { issues: [{ message: 'Not an object.' }] };
      const { width, height } = value;
      if (!isLength(width)) return { issues: [{ message: 'Not a length.', path: ['width'] }] };
      if (!isLength(height)) return { issues: [{ message: 'Not a length.', path: ['height'] }] };
      return { value: { width, height } };
    },
  },
};

const bound = { height: 9 };
const widths = sizes.map(({ width }) => ({ width }));
const box = builds((size) => new Box(size));

export const rows = [
  {
    id: 'schema',
    title: 'A schema alone',
    registry: ({ provide }) => ({ box: provide(Box, { schema: Size }) }),
    ours: (container) => (size) => container.resolve('box', size),
    hand: () => (size) => new Box(Size.parse(size)),
    check: box,
  },
  {
    id: 'bound',
    title: 'Bound params',
    inputs: widths,
    registry: ({ provide }) => ({ box: provide(Box, { schema: Size, params: bound }) }),
    ours: (container) => (given) => container.resolve('box', given),
    // A spread of both objects makes the parse several times slower on Node 20, which would flatter us.
    hand: () => (given) => new Box(Size.parse(Object.assign({}, bound, given))),
    check: builds(({ width }) => new Box({ width, height: 9 })),
  },
  {
    id: 'param',
    title: '`param`',
    registry: ({ provide, param }) => ({
      pair: provide(Pair, { deps: [param('width'), param('height')], schema: Size }),
    }),
    ours: (container) => (size) => container.resolve('pair', size),
    hand: () => (size) => {
      const { width, height } = Size.parse(size);
      return new Pair(width, height);
    },
    check: builds(({ width, height }) => new Pair(width, height)),
  },
  {
    id: 'nested-param',
    title: '`nested` with `param`',
    inputs: sizes.map((size, index) => ({ ...size, inner: sizes.at(index - 1) })),
    invalid: { ...sizes[0], inner: { width: -1, height: 1 } },
    registry: ({ provide, nested, param }) => ({
      box: provide(Box, { schema: Size }),
      pair: provide(Pair, { deps: [nested('inner', 'box'), param('width')], schema: Framed }),
    }),
    ours: (container) => (given) => container.resolve('pair', given),
    hand: () => (given) => {
      const { inner, width } = Framed.parse(given);
      return new Pair(inner === undefined ? undefined : new Box(Size.parse(inner)), width);
    },
    check: builds(({ inner, width }) => new Pair(new Box(inner), width)),
  },
  {
    id: 'bound-dep',
    title: 'A dep that is a `ref` with bound params',
    registry: ({ provide, ref }) => ({
      box: provide(Box, { schema: Size }),
      panel: provide(Panel, { deps: [ref('box', { params: sizes[0] })], schema: Size }),
    }),
    ours: (container) => (size) => container.resolve('panel', size),
    hand() {
      const checkedOnce = Size.parse(sizes[0]);
      return (size) => new Panel(new Box(checkedOnce), Size.parse(size));
    },
    check: builds((size) => new Panel(new Box(sizes[0]), size)),
  },
  {
    id: 'refined',
    title: 'A refined schema',
    invalid: tooLarge,
    registry: ({ provide }) => ({ box: provide(Box, { schema: Refined }) }),
    ours: (container) => (size) => container.resolve('box', size),
    hand: () => (size) => new Box(Refined.parse(size)),
    check: box,
  },
  {
    id: 'async-schema',
    title: 'An async schema',
    awaited: true,
    invalid: tooLarge,
    registry: ({ provide }) => ({ box: provide(Box, { schema: Awaited }) }),
    ours: (container) => (size) => container.resolveAsync('box', size),
    hand: () => async (size) => new Box(await Awaited.parseAsync(size)),
    check: box,
  },
  {
    id: 'standard-schema',
    title: 'A Standard Schema that is not zod',
    registry: ({ provide }) => ({ box: provide(Box, { schema: Standard }) }),
    ours: (container) => (size) => container.resolve('box', size),
    hand: () => (size) => {
      const result = Standard['~standard'].validate(size);
      if (result.issues) throw Object.assign(new Error(result.issues[0].message), { code: 'INVALID_PARAMS' });
      return new Box(result.value);
    },
    check: box,
  },
];

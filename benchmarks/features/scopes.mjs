/** Scopes, their inputs and their disposal. An operation keeps what it built, and returns the disposal. */
import { builds, renews } from './checks.mjs';
import { Box, Canvas, canvasWith, Frame, Pair, Panel, Pen, Size } from './subjects.mjs';

class Stream extends Canvas {
  async [Symbol.asyncDispose]() {
    await null;
    this.closed++;
  }
}

const close = (canvas) => canvas.close();
const closed = builds((size) => canvasWith(size, { closed: 1 }));

export const rows = [
  {
    id: 'dispose-method',
    title: '`dispose`, a method, in a scope',
    registry: ({ provide }) => ({ canvas: provide(Canvas, { schema: Size, dispose: 'close' }) }),
    ours: (container) => (size, keep) => {
      const scope = container.createScope();
      keep(scope.resolve('canvas', size));
      return scope.dispose();
    },
    hand: () => (size, keep) => {
      const canvas = new Canvas(Size.parse(size));
      keep(canvas);
      return canvas.close();
    },
    check: closed,
  },
  {
    id: 'dispose-function',
    title: '`dispose`, a function, in a scope',
    registry: ({ provide }) => ({ canvas: provide(Canvas, { schema: Size, dispose: close }) }),
    ours: (container) => (size, keep) => {
      const scope = container.createScope();
      keep(scope.resolve('canvas', size));
      return scope.dispose();
    },
    hand: () => (size, keep) => {
      const canvas = new Canvas(Size.parse(size));
      keep(canvas);
      return close(canvas);
    },
    check: closed,
  },
  {
    id: 'init-dispose',
    title: '`init` with `Symbol.asyncDispose`, in a scope',
    registry: ({ provide }) => ({ stream: provide(Stream, { schema: Size, init: 'open' }) }),
    ours: (container) => (size, keep) => {
      const scope = container.createScope();
      keep(scope.resolve('stream', size));
      return scope.dispose();
    },
    hand: () => (size, keep) => {
      const stream = new Stream(Size.parse(size));
      stream.open();
      keep(stream);
      return stream[Symbol.asyncDispose]();
    },
    check: builds((size) => Object.assign(new Stream(size), { opened: 1, closed: 1 })),
  },
  {
    id: 'input',
    title: 'A validated input',
    registry: ({ provide, input }) => ({
      size: input(Size),
      box: provide(Box, { deps: ['size'], lifetime: 'scoped' }),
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
    id: 'inner-scope',
    title: 'A nested scope, which inherits an input',
    registry: ({ provide, input }) => ({
      user: input(),
      panel: provide(Panel, { deps: ['user'], schema: Size }),
    }),
    ours(container) {
      const outer = container.createScope({ user: 'ada' });
      return (size, keep) => {
        const scope = outer.createScope();
        keep(scope.resolve('panel', size));
        return scope.dispose();
      };
    },
    hand() {
      const outer = { user: 'ada' };
      return (size, keep) => keep(new Panel(outer.user, Size.parse(size)));
    },
    check: builds((size) => new Panel('ada', size)),
  },
  {
    id: 'scopes-marker',
    title: '`scopes()`, with a scoped dep',
    registry: ({ provide, scopes }) => ({
      pen: provide(Pen, { lifetime: 'scoped' }),
      panel: provide(Panel, { deps: ['pen'], schema: Size }),
      worker: provide(Frame, { deps: [scopes()], lifetime: 'singleton' }),
    }),
    ours(container) {
      const createScope = container.resolve('worker').inner;
      return (size, keep) => {
        const scope = createScope();
        keep(scope.resolve('panel', size));
        return scope.dispose();
      };
    },
    hand: () => (size, keep) => keep(new Panel(new Pen(), Size.parse(size))),
    check: builds(
      (size) => new Panel(new Pen(), size),
      renews(({ dep }) => dep),
    ),
  },
  {
    id: 'lazy-dispose',
    title: '`lazy` with `dispose`, in a scope',
    registry: ({ provide, lazy }) => ({
      canvas: provide(Canvas, { schema: Size, dispose: 'close' }),
      painter: provide(Frame, { deps: [lazy('canvas')], lifetime: 'scoped' }),
    }),
    ours: (container) => (size, keep) => {
      const scope = container.createScope();
      const painter = scope.resolve('painter');
      keep(new Pair(painter, painter.inner(size)));
      return scope.dispose();
    },
    hand: () => (given, keep) => {
      // The painter may ask for any number of canvases, so they are listed.
      const canvases = [];
      const painter = new Frame((size) => {
        const canvas = new Canvas(Size.parse(size));
        canvases.push(canvas);
        return canvas;
      });
      keep(new Pair(painter, painter.inner(given)));
      while (canvases.length > 0) canvases.pop().close();
    },
    check: (run, size) => closed(async (input) => (await run(input)).second, size),
  },
].map((row) => ({ ...row, awaited: true }));

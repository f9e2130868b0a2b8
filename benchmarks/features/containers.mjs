/** Entries that have no key, that aren't registered, or that are a child's. All rows build the same. */
import { builds, reuses } from './checks.mjs';
import { Logger, Panel, Size } from './subjects.mjs';

class Poster extends Panel {
  static deps = ['logger'];
  static schema = Size;
}

const logger = new Logger();
const withLogger = ({ provide }) => ({ logger: provide(Logger, { lifetime: 'singleton' }) });
const sharesLogger = (Class) =>
  builds(
    (size) => new Class(logger, size),
    reuses(({ dep }) => dep),
  );

export const rows = [
  {
    id: 'keyless',
    title: 'Entries without a key',
    registry: ({ provide }) => [
      provide(Logger, { lifetime: 'singleton' }),
      provide(Panel, { deps: [Logger], schema: Size }),
    ],
    ours: (container) => (size) => container.resolve(Panel, size),
    hand: () => (size) => new Panel(logger, Size.parse(size)),
    check: sharesLogger(Panel),
  },
  {
    id: 'build',
    title: '`build`, of a class',
    registry: withLogger,
    ours: (container) => (size) => container.build(Poster, size),
    hand: () => (size) => new Poster(logger, Size.parse(size)),
    check: sharesLogger(Poster),
  },
  {
    id: 'child-own',
    title: "A child's entry, with a dep of its parent's",
    registry: withLogger,
    ours(container, { provide }) {
      const child = container.extend({ panel: provide(Panel, { deps: ['logger'], schema: Size }) });
      return (size) => child.resolve('panel', size);
    },
    hand: () => (size) => new Panel(logger, Size.parse(size)),
    check: sharesLogger(Panel),
  },
  {
    id: 'child-inherited',
    title: "A parent's entry, through a child",
    registry: (library) => ({
      ...withLogger(library),
      panel: library.provide(Panel, { deps: ['logger'], schema: Size }),
    }),
    ours(container, { value }) {
      const child = container.extend({ tenant: value('acme') });
      return (size) => child.resolve('panel', size);
    },
    hand: () => (size) => new Panel(logger, Size.parse(size)),
    check: sharesLogger(Panel),
  },
].map((row) => ({ ...row, afterBaseline: true }));

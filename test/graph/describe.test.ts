import {
  all,
  createContainer,
  definePlugin,
  factory,
  flyweight,
  input,
  lazy,
  nested,
  optional,
  param,
  provide,
  ref,
  scopes,
  select,
  value,
} from 'classwright';
import { describe, expect, test } from 'vitest';
import { journal, Logger, shape, Spy } from '../support/classes.js';

const plugin = definePlugin({
  name: 'extras',
  provides: { extra: Spy },
  cases: { shape: { 5: Spy } },
  wrap: {
    logger: function timed(inner) {
      return inner;
    },
  },
});

const description = createContainer(
  {
    logger: provide(Logger, { lifetime: 'singleton', tags: ['sink'] }),
    secret: value('hunter2'),
    user: input(),
    shape: shape({ fallback: Spy }),
    logo: ref('shape', { params: { sides: 4, length: 2, token: 'hunter2' } }),
    clock: provide(Date, { lifetime: flyweight(), constructors: { now: {} } }),
    page: factory(function render() {}, {
      lifetime: 'scoped',
      deps: [
        'user',
        all('sink'),
        lazy('logo'),
        nested('body', 'shape'),
        param('id'),
        scopes(),
        provide(Spy, { deps: { key: 'secret' } }),
      ],
    }),
  },
  { plugins: [plugin] },
).describe();

describe('describe', () => {
  test('lists keys, kinds, lifetimes, cases and plugins', () => {
    const lines = description.nodes.map(
      ({ id, key, kind, lifetime, ...rest }) =>
        `${id}: ${lifetime} ${kind} ${JSON.stringify(rest).replaceAll(/\\?"/g, '')}`,
    );
    expect(lines.join('\n')).toMatchInlineSnapshot(`
      "logger: singleton factory {name:timed,tags:[sink],plugin:extras}
      secret: singleton value {}
      user: scoped input {}
      shape: transient select {cases:[3,4,5]}
      shape (case "3"): transient class {parent:shape,name:Triangle}
      shape (case "4"): transient class {parent:shape,name:Square}
      shape (the fallback): transient class {parent:shape,name:Spy}
      logo: transient ref {}
      clock: flyweight class {name:Date}
      clock.now: flyweight class {name:Date,via:now}
      page: scoped factory {name:render}
      extra: transient class {name:Spy,plugin:extras}
      shape (case "5"): transient class {parent:shape,name:Spy,plugin:extras}
      page (argument 7): transient class {parent:page,name:Spy}
      logger (inner): transient class {parent:logger,name:Logger,tags:[sink]}"
    `);
  });

  test('lists edges', () => {
    expect(
      description.edges
        .map(({ from, to, kind, label = '' }) => `${from} -> ${to}: ${kind} ${label}`.trim())
        .join('\n'),
    ).toMatchInlineSnapshot(`
      "logger -> logger (inner): wrap
      shape -> shape (case "3"): case 3
      shape -> shape (case "4"): case 4
      shape -> shape (case "5"): case 5
      shape -> shape (the fallback): fallback
      logo -> shape: ref
      page -> user: dep argument 1
      page -> logger: all sink
      page -> logo: lazy argument 3
      page -> shape: nested body
      page -> page (argument 7): dep argument 7
      page (argument 7) -> secret: dep dep "key""
    `);
  });

  test('is plain JSON, with no params or values in it', () => {
    expect(JSON.parse(JSON.stringify(description))).toStrictEqual(description);
    expect(JSON.stringify(description)).not.toContain('hunter2');
  });

  test('gives every node an id of its own, which edges use', () => {
    const [a, b] = [Symbol('same'), Symbol('same')];
    const { nodes, edges } = createContainer({
      [a]: Spy,
      [b]: Spy,
      'Symbol(same)': provide(Spy, { deps: [a, b, optional('gone')] }),
      'x (the fallback)': Spy,
      x: select({ cases: { 1: select({ cases: { 1: Spy } }) }, fallback: Spy }),
    }).describe();
    const ids = new Set(nodes.map(({ id }) => id));
    expect(ids.size).toBe(nodes.length);
    expect(edges.filter(({ from, to }) => !ids.has(from) || !ids.has(to))).toEqual([]);
  });

  test('builds nothing, and is the same after use', () => {
    const { entry, built } = journal();
    const container = createContainer({ a: entry('a', 'singleton'), logger: Logger });
    const before = container.describe();
    expect(built).toEqual([]);
    container.resolve(Logger);
    container.resolveAll('none');
    expect(container.describe()).toEqual(before);
  });
});

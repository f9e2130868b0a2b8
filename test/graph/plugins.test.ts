import { createContainer, definePlugin, provide, select, value } from 'classwright';
import { describe, expect, test } from 'vitest';
import { Logger, Shape, shape, Spy } from '../support/classes.js';
import { problem, problems, shown, thrown } from '../support/errors.js';

class Pentagon extends Shape {}
class Quiet {}

const using = (...list) => ({
  plugins: list.map((options, index) => definePlugin({ name: `p${index + 1}`, ...options })),
});

describe('a plugin', () => {
  test('provides entries that the registry can need, and the other way round', () => {
    const container = createContainer(
      { port: value(80, { tags: ['t'] }), app: provide(Spy, { deps: ['server'] }) },
      using({ provides: { server: provide(Spy, { deps: ['port'], tags: ['t'] }) } }),
    );
    expect(container.resolve('app').args[0].args).toEqual([80]);
    expect(container.resolveAll('t')).toEqual([80, new Spy(80)]);
  });

  test('replaces an entry, which keeps its class key, tags and lifetime', () => {
    const container = createContainer(
      { logger: provide(Logger, { lifetime: 'singleton', tags: ['t'] }) },
      using({ replaces: { logger: Quiet } }),
    );
    const logger = container.resolve('logger');
    expect(logger).toBeInstanceOf(Quiet);
    expect(container.resolve(Logger)).toBe(logger);
    expect(container.resolveAll('t')[0]).toBe(logger);
  });

  test('adds cases to a selector, without changing the registry', () => {
    const registry = { shape: shape({ base: Shape }) };
    const container = createContainer(registry, using({ cases: { shape: { 5: Pentagon } } }));
    expect(container.resolve('shape', 5)).toBeInstanceOf(Pentagon);
    expect(thrown(() => container.resolve('shape', 6)).message).toContain('"3", "4", "5"');
    expect(thrown(() => createContainer(registry).resolve('shape', 5)).code).toBe('UNKNOWN_CASE');
  });

  test("may supply a selector's default case", () => {
    const container = createContainer(
      { shape: shape({ default: 5 }) },
      using({ cases: { shape: { 5: Pentagon } } }),
    );
    expect(container.resolve('shape')).toBeInstanceOf(Pentagon);
  });

  test("may extend and replace another plugin's entries, listed before it or after", () => {
    const container = createContainer(
      {},
      using(
        { requires: ['p2'], cases: { shape: { 5: Pentagon } }, replaces: { port: value(2) } },
        { provides: { shape: shape(), port: value(1) } },
      ),
    );
    expect([container.resolve('shape', 5), container.resolve('port')]).toStrictEqual([new Pentagon(), 2]);
  });

  test('applies after those that it requires, and otherwise in the order given', () => {
    const marks = (name, requires?) => ({ requires, provides: { [name]: value(name, { tags: ['t'] }) } });
    expect(
      createContainer({}, using(marks('a', ['p3']), marks('b'), marks('c', ['p4']), marks('d'))).resolveAll(
        't',
      ),
    ).toEqual(['d', 'c', 'a', 'b']);
  });

  test('given twice applies once', () => {
    const plugin = definePlugin({ name: 'twice', wrap: { n: (n) => n + 1 } });
    expect(createContainer({ n: value(1) }, { plugins: [plugin, plugin] }).resolve('n')).toBe(2);
  });

  test('has its definitions checked like any other', () => {
    const found = problems(
      { shape: shape({ base: Shape }) },
      using({ provides: { a: provide(Spy, { deps: ['gone'] }) }, cases: { shape: { 5: Logger } } }),
    );
    expect(found.map(({ code }) => code).sort()).toEqual(['INVALID_DEFINITION', 'UNKNOWN_KEY']);
  });

  test("brings its cases into a selector's named constructors", () => {
    const dated = provide(Date, { constructors: { now: {} } });
    const container = createContainer(
      { clock: select({ cases: { a: dated } }) },
      using({ cases: { clock: { b: dated } } }),
    );
    expect(container.resolve('clock.now', 'b')).toBeTypeOf('number');
  });
});

describe('creation refuses', () => {
  const registry = { logger: Logger, shape: shape() };
  const refusals = (...sets) => sets.map((set) => shown(problem(registry, using(...set)))).join('\n');

  test('two sources for one key or case, naming both', () => {
    const [provides, replaces, cases] = [
      { provides: { a: Spy } },
      { replaces: { logger: Spy } },
      { cases: { shape: { 5: Spy } } },
    ];
    expect(
      refusals(
        [{ provides: { logger: Spy } }],
        [provides, provides],
        [replaces, replaces],
        [{ cases: { shape: { 3: Spy } } }],
        [cases, cases],
        [{}, { name: 'p1' }],
      ),
    ).toMatchInlineSnapshot(`
      "DUPLICATE_KEY: "logger" is given twice: by the registry and by plugin "p1".
      To replace an entry, use "override" or a plugin's "replaces".
      DUPLICATE_KEY: "a" is given twice: by plugin "p1" and by plugin "p2".
      To replace an entry, use "override" or a plugin's "replaces".
      DUPLICATE_KEY: the replacement of "logger" is given twice: by plugin "p1" and by plugin "p2".
      DUPLICATE_KEY: case "3" of "shape" is given twice: by the registry and by plugin "p1".
      DUPLICATE_KEY: case "5" of "shape" is given twice: by plugin "p1" and by plugin "p2".
      DUPLICATE_KEY: two different plugins are named "p1"."
    `);
  });

  test('a missing or circular requirement', () => {
    expect(
      refusals(
        [{ requires: ['metrics'] }],
        [{ name: 'metrics' }, { requires: ['metric'] }],
        [{ requires: ['p1'] }],
        [{ requires: ['p2'] }, { requires: ['p3'] }, { requires: ['p2'] }],
      ),
    ).toMatchInlineSnapshot(`
      "UNKNOWN_KEY: plugin "p1" requires plugin "metrics", which is missing. Add it to "plugins".
      UNKNOWN_KEY: plugin "p2" requires plugin "metric", which is missing. Did you mean "metrics"?
      CYCLE: plugins require each other: p1 -> p1
      CYCLE: plugins require each other: p2 -> p3 -> p2"
    `);
  });

  test('acting on a key that is not there, or adding cases to what is not a selector', () => {
    expect(
      refusals(
        [{ replaces: { loger: Spy } }],
        [{ wrap: { loger: String } }],
        [{ cases: { shapes: { 5: Spy } } }],
        [{ cases: { logger: { 5: Spy } } }],
      ),
    ).toMatchInlineSnapshot(`
      "UNKNOWN_KEY: plugin "p1" replaces "loger", but "loger" is not registered. Did you mean "logger"?
      UNKNOWN_KEY: plugin "p1" wraps "loger", but "loger" is not registered. Did you mean "logger"?
      UNKNOWN_KEY: plugin "p1" adds cases to "shapes", but "shapes" is not registered. Did you mean "shape"?
      INVALID_DEFINITION: plugin "p1" adds cases to "logger", which is not a select()."
    `);
  });

  test('a malformed plugin', () => {
    expect(
      refusals(
        [{ name: undefined }],
        [{ provide: {} }],
        [{ requires: 'a' }],
        [{ cases: { shape: Pentagon } }],
        [{ wrap: { logger: value(1) } }],
      ),
    ).toMatchInlineSnapshot(`
      "INVALID_DEFINITION: plugin 1 has no name.
      INVALID_DEFINITION: plugin "p1" has an unknown option, "provide". Did you mean "provides"?
      INVALID_DEFINITION: plugin "p1" has "a" for "requires", which must be a list of plugin names.
      INVALID_DEFINITION: "shape" got Pentagon from plugin "p1", not an object of cases with text for their names.
      INVALID_DEFINITION: "logger" is wrapped by plugin "p1", whose wrap is an object, not a function or a factory."
    `);
    expect(shown(problem({}, { plugins: [{ name: 'plain' }] }))).toMatchInlineSnapshot(
      `"INVALID_DEFINITION: plugin 1 is an object. Make it with definePlugin()."`,
    );
  });
});

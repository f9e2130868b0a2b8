import { all, createContainer, factory, flyweight, input, param, provide, select, value } from 'classwright';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { journal, Spy, throwing } from '../support/classes.js';
import { rejected, thrown } from '../support/errors.js';

const engine = process.env.CLASSWRIGHT_ENGINE;
const HOT = 1000;

afterEach(() => vi.unstubAllGlobals());

/** Notes the source of each function that is asked for from now on, and whether it was granted. */
function watchCodeGeneration() {
  const [asked, granted] = [[], []];
  const construct = (target, args) => {
    asked.push(args.join('\n'));
    const made = new target(...args);
    granted.push(made);
    return made;
  };
  vi.stubGlobal('Function', new Proxy(Function, { construct }));
  return { asked, granted };
}

const tree = {
  leaf: Spy,
  top: provide(Spy, { deps: ['leaf', 'leaf'] }),
  other: provide(Spy, { deps: ['leaf'] }),
};
const top = new Spy(new Spy(), new Spy());

describe(`the ${engine} engine`, () => {
  test('is what it says', () => {
    const { asked, granted } = watchCodeGeneration();
    expect(createContainer(tree).resolve('top')).toEqual(top);
    expect([asked.length, granted.length]).toEqual(
      { interpreted: [0, 0], compiled: [1, 1], 'no-eval': [1, 0] }[engine],
    );
  });

  test.runIf(engine === 'no-eval')('forbids code generation, and the container asks only once', () => {
    expect(() => new Function('')).toThrow(EvalError);
    const { asked } = watchCodeGeneration();
    const container = createContainer(tree);
    for (const key of ['top', 'other', 'leaf']) expect(container.resolve(key)).toBeInstanceOf(Spy);
    expect(asked).toHaveLength(1);
  });
});

describe('a key', () => {
  test('starts interpreted, and is compiled once when it gets hot', () => {
    const { asked } = watchCodeGeneration();
    const container = createContainer(tree, { compile: undefined });
    for (const key of ['top', 'other', 'top']) container.resolve(key);
    expect(asked).toEqual([]);
    for (let round = 0; round < HOT; round++) expect(container.resolve('top')).toEqual(top);
    expect(asked).toHaveLength(1);
  });

  test('is never compiled with compile: false', () => {
    const { asked } = watchCodeGeneration();
    const container = createContainer(tree, { compile: false });
    for (let round = 0; round < HOT; round++) container.resolve('top');
    expect(asked).toEqual([]);
  });

  test('gives the same results, order and errors before and after it gets hot', async () => {
    const { entry, built, closed } = journal();
    const container = createContainer(
      {
        mood: input(),
        db: entry('db', 'singleton'),
        pool: entry('pool', flyweight()),
        session: entry('session', 'scoped', ['db', entry('part')]),
        step: entry('step', 'transient', ['session'], { tags: ['t'] }),
        moody: factory((mood) => mood(), { deps: ['mood'] }),
        page: entry('page', 'transient', {
          steps: all('t'),
          pool: 'pool',
          inner: provide(Spy, { deps: ['moody'] }),
          last: entry('last'),
        }),
      },
      { compile: undefined },
    );
    const request = async (mood) => {
      built.length = closed.length = 0;
      const scope = container.createScope({ mood });
      const outcome = await scope
        .resolveAsync('page')
        .then(JSON.stringify, ({ code, path, message }) => [code, path, message]);
      await scope.dispose();
      return JSON.stringify([outcome, built, closed]);
    };
    await request(() => 1);
    const moods = [() => 1, async () => 1, throwing(), async () => throwing()()];
    const outcomes = new Set();
    for (let round = 0; round < HOT; round++) outcomes.add(`${round % 4} ${await request(moods[round % 4])}`);
    expect(outcomes.size).toBe(4);
  });
});

describe('generated code', () => {
  test("holds none of users' text", () => {
    const text = 'USER"\'`${USER}*/\n\u2028\\';
    const Named = {
      [text]: class extends Spy {
        static [text](...args) {
          return new this(...args);
        }
      },
    }[text];
    const { asked } = watchCodeGeneration();
    const container = createContainer(
      {
        [text]: input(),
        [`${text}1`]: provide(Named, {
          tags: [text],
          params: { [text]: text },
          deps: [param(text), value(text)],
          via: text,
        }),
        top: select({
          by: text,
          cases: { [text]: provide(Named, { deps: { [text]: text, list: all(text) } }) },
        }),
      },
      { compile: true },
    );
    const made = container.createScope({ [text]: text }).resolve('top', text);
    expect(made.args).toEqual([{ [text]: text, list: [new Named(text, text)] }, { [text]: text }]);
    expect(asked).not.toEqual([]);
    expect(asked.join()).not.toContain('USER');
  });

  test.runIf(engine === 'compiled')('stays linear in the graph, diamonds included', () => {
    const sizeFor = (layers) => {
      const { asked } = watchCodeGeneration();
      const registry = { k0: Spy };
      for (let n = 1; n <= layers; n++)
        registry[`k${n}`] = provide(Spy, { deps: [`k${n - 1}`, `k${n - 1}`] });
      createContainer(registry).resolve(`k${layers}`);
      return asked.join('').length;
    };
    expect(sizeFor(16)).toBeLessThan(sizeFor(8) * 16);
  });

  test('blames the right entry past the size cap', async () => {
    const registry = { k0: factory(throwing()), late: factory(async () => throwing()()), spy: Spy };
    for (let n = 1; n <= 200; n++) registry[`k${n}`] = provide(Spy, { deps: ['spy', `k${n - 1}`] });
    const container = createContainer(registry);
    const path = Array.from({ length: 201 }, (_, index) => `k${200 - index}`);
    expect(thrown(() => container.resolve('k200')).path).toEqual(path);
    expect((await rejected(container.override({ k0: registry.late }).resolveAsync('k200'))).path).toEqual(
      path,
    );
  });

  test('does not look for a disposer where it is told that there is none', () => {
    const strict = new Proxy(
      {},
      { get: (_, name) => (name === Symbol.toStringTag ? undefined : throwing()()) },
    );
    const container = createContainer({
      env: factory(() => strict, { dispose: false }),
      user: provide(Spy, { deps: ['env'] }),
    });
    expect(container.resolve('user').args[0] === strict).toBe(true);
  });
});

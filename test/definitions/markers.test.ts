import {
  all,
  createContainer,
  factory,
  flyweight,
  input,
  lazy,
  optional,
  param,
  provide,
  ref,
  scopes,
  select,
  value,
} from 'classwright';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { journal, shape, Spy, throwing } from '../support/classes.js';
import { problem, rejected, shown, thrown } from '../support/errors.js';
import { tick } from '../support/timing.js';

const holding = (dep, lifetime?) => factory((held) => held, { deps: [dep], lifetime });

describe('optional', () => {
  test('gives the instance, or undefined in its place', () => {
    const container = createContainer({
      a: value(1),
      user: provide(Spy, { deps: [optional('b'), optional(Map), optional('a')] }),
    });
    expect(container.resolve('user').args).toStrictEqual([undefined, undefined, 1]);
  });

  test('hides no fault of an entry that is registered', () => {
    const user = holding(optional('a'));
    expect(problem({ user, a: holding('gone') }).code).toBe('UNKNOWN_KEY');
    expect(thrown(() => createContainer({ user, a: factory(throwing()) }).resolve('user')).path).toEqual([
      'user',
      'a',
    ]);
  });
});

describe('tags', () => {
  const tags = ['step'];

  test('give their entries in registration order, whatever the kind', async () => {
    const container = createContainer([
      {
        user: holding(all('step')),
        z: value('z', { tags }),
        y: factory(() => 'y', { tags: ['other', 'step', 'step'] }),
      },
      { x: ref('w', { tags }), w: value('w'), v: select({ tags, default: 'v', cases: { v: value('v') } }) },
    ]);
    const expected = ['z', 'y', 'w', 'v'];
    expect(container.resolve('user')).toEqual(expected);
    expect(container.resolveAll('step')).toEqual(expected);
    expect(await container.resolveAllAsync('step')).toEqual(expected);
    expect(container.resolveAll('other')).toEqual(['y']);
  });

  test('give a new list each time, empty if no entry has the tag', () => {
    const container = createContainer({
      a: value(1, { tags }),
      some: holding(all('step')),
      none: holding(all('no')),
    });
    for (const list of [container.resolve('some'), container.resolve('none'), container.resolveAll('no')])
      list.push(2);
    expect([container.resolve('some'), container.resolve('none'), container.resolveAll('no')]).toEqual([
      [1],
      [],
      [],
    ]);
  });

  test('keep their order when async entries finish in another', async () => {
    const container = createContainer({
      slow: factory(() => tick().then(() => 'slow'), { tags }),
      quick: factory(async () => 'quick', { tags }),
    });
    expect(await container.resolveAllAsync('step')).toEqual(['slow', 'quick']);
    expect(thrown(() => container.resolveAll('step'))).toMatchObject({
      code: 'ASYNC_REQUIRED',
      path: ['slow'],
    });
  });

  test('name the entry that failed', async () => {
    const container = createContainer({ a: value(1, { tags }), b: factory(throwing(), { tags }) });
    expect(thrown(() => container.resolveAll('step')).path).toEqual(['b']);
    expect((await rejected(container.resolveAllAsync('step'))).path).toEqual(['b']);
  });
});

describe('lazy', () => {
  test('builds nothing until it is called, and then takes params', () => {
    const { entry, built } = journal();
    const container = createContainer({ part: entry('part'), make: holding(lazy('part')) });
    const make = container.resolve('make');
    expect(built).toEqual([]);
    expect(make({ id: 1 })).not.toBe(make());
    expect(built).toEqual(['part 1', 'part']);
  });

  test('chooses cases and validates', () => {
    const make = createContainer({ shape: shape(), make: holding(lazy('shape')) }).resolve('make');
    expect(make({ sides: 4, length: 3 }).area).toBe(9);
    expect(thrown(() => make({ sides: 4 }))).toMatchObject({ code: 'INVALID_PARAMS', path: ['shape'] });
  });

  test("is bound to its owner's scope", () => {
    const container = createContainer({ user: input(), who: holding(lazy('user')) });
    const [ann, bob] = ['ann', 'bob'].map((user) => container.createScope({ user }).resolve('who'));
    expect([bob(), ann()]).toEqual(['bob', 'ann']);
    expect(thrown(container.resolve('who')).code).toBe('SCOPE_REQUIRED');
  });

  test.each(['singleton', 'scoped', flyweight()])('breaks a cycle (%#)', (lifetime) => {
    const scope = createContainer({
      hen: provide(Spy, { deps: [lazy('egg')], lifetime }),
      egg: provide(Spy, { deps: ['hen'], lifetime }),
    }).createScope();
    const hen = scope.resolve('hen');
    expect(hen.args[0]().args[0]).toBe(hen);
  });

  test('with async returns a promise, and rejects instead of throwing', async () => {
    const container = createContainer({
      slow: factory(async (n) => n, { schema: z.number() }),
      make: holding(lazy('slow', { async: true })),
      hurried: holding(lazy('slow')),
    });
    expect(await container.resolve('make')(1)).toBe(1);
    expect((await rejected(container.resolve('make')('1'))).code).toBe('INVALID_PARAMS');
    expect(thrown(() => container.resolve('hurried')(1)).code).toBe('ASYNC_REQUIRED');
  });

  test.each(['transient', 'singleton', 'scoped', flyweight()])(
    're-entering a construction is CYCLE (%#)',
    (lifetime) => {
      const scope = createContainer({
        hen: factory((egg) => egg(), { deps: [lazy('egg')], lifetime }),
        egg: provide(Spy, { deps: ['hen'] }),
      }).createScope();
      const error = thrown(() => scope.resolve('hen'));
      expect(error.code).toBe('CYCLE');
      expect(error.path.slice(0, 3)).toEqual(['hen', 'egg', 'hen']);
    },
  );

  test('re-entering says how to mend it', () => {
    const container = createContainer({
      hen: factory((hen) => hen(), { deps: [lazy('hen')], lifetime: 'singleton' }),
    });
    expect(shown(thrown(() => container.resolve('hen')))).toMatchInlineSnapshot(`
      "CYCLE: "hen" was asked for while it was being built.
      path: hen -> hen
      Ask for it once its construction has finished."
    `);
  });

  test('may be called during construction for something else, more than once', async () => {
    const container = createContainer({
      part: factory(tick, { lifetime: 'singleton' }),
      whole: factory((part) => Promise.all([part(), part()]), {
        deps: [lazy('part', { async: true })],
        lifetime: 'singleton',
      }),
    });
    expect(await container.resolveAsync('whole')).toHaveLength(2);
  });

  test('may recurse with params', () => {
    const fibonacci = factory((self, n) => (n < 2 ? n : self(n - 1) + self(n - 2)), {
      deps: [lazy('fibonacci')],
      lifetime: flyweight(),
    });
    expect(createContainer({ fibonacci }).resolve('fibonacci', 50)).toBe(12586269025);
  });

  test('has its key checked at creation', () => {
    expect(problem({ make: holding(lazy('gone')) })).toMatchObject({
      code: 'UNKNOWN_KEY',
      path: ['make', 'gone'],
    });
  });

  test('refuses once its scope has closed', async () => {
    const scope = createContainer({ spy: Spy, make: holding(lazy('spy')) }).createScope();
    const make = scope.resolve('make');
    await scope.dispose();
    expect(thrown(make)).toMatchObject({ code: 'DISPOSED', path: ['spy'] });
  });
});

describe('scopes', () => {
  test('lets a singleton open a scope for each job, whichever scope first asked for it', async () => {
    const { entry, closed } = journal();
    const container = createContainer({
      job: input(),
      unit: entry('unit', 'scoped', ['job']),
      worker: holding(scopes(), 'singleton'),
    });
    const first = container.createScope({ job: 0 });
    const open = first.resolve('worker');
    await first.dispose();
    expect([1, 2].map((job) => open({ job }).resolve('unit').args)).toEqual([[1], [2]]);
    expect(thrown(() => open().resolve('unit')).code).toBe('MISSING_INPUT');
    await container.dispose();
    expect(closed).toEqual(['unit', 'unit']);
  });

  test('in a scope, opens scopes inside it', () => {
    const scope = createContainer({ user: input(), open: holding(scopes()) }).createScope({ user: 'ann' });
    expect(scope.resolve('open')().resolve('user')).toBe('ann');
  });
});

describe('param', () => {
  test('injects validated fields, and the params are then not appended', () => {
    const schema = z.object({ a: z.string().transform(Number), b: z.number().default(2) });
    const container = createContainer({
      list: provide(Spy, { schema, deps: [param('b'), value('x'), param('a')] }),
      record: provide(Spy, { schema, deps: { first: param('a') } }),
    });
    expect(container.resolve('list', { a: '1' }).args).toEqual([2, 'x', 1]);
    expect(container.resolve('record', { a: '1' }).args).toEqual([{ first: 1 }]);
  });

  test("reads its own entry's params, not those of the entry that needs it", () => {
    const container = createContainer({
      inner: factory((n) => n, { deps: [param('n')], params: { n: 1 } }),
      outer: provide(Spy, { deps: ['inner', param('n'), holding(param('n'))] }),
    });
    expect(container.resolve('outer', { n: 2 }).args).toEqual([1, 2, undefined]);
  });

  test('registers URL without a wrapper', () => {
    const url = provide(URL, {
      deps: [param('path'), param('base')],
      params: { base: 'https://example.com' },
    });
    const container = createContainer({ url, bare: URL });
    expect(container.resolve('url', { path: '/a?b=1' }).href).toBe('https://example.com/a?b=1');
    expect(container.resolve('bare', 'https://example.com/c').pathname).toBe('/c');
    expect(thrown(() => container.resolve('bare', 'nonsense')).cause.code).toBe('ERR_INVALID_URL');
  });

  test('registers Intl.NumberFormat as a flyweight without a wrapper', () => {
    const container = createContainer({
      format: provide(Intl.NumberFormat, {
        deps: [param('locale'), param('options')],
        lifetime: flyweight(),
      }),
    });
    const dollars = () =>
      container.resolve('format', { locale: 'en-US', options: { style: 'currency', currency: 'USD' } });
    expect(dollars().format(1234.5)).toBe('$1,234.50');
    expect(dollars()).toBe(dollars());
  });
});

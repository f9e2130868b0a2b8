// Each test reads the cure that a message names, and then follows it.
import {
  all,
  createContainer,
  definePlugin,
  factory,
  field,
  flyweight,
  input,
  lazy,
  nested,
  provide,
  ref,
  select,
  value,
} from 'classwright';
import { current } from 'classwright/ambient';
import { describe, expect, test } from 'vitest';
import { Spy } from '../support/classes.js';
import { thrown } from '../support/errors.js';

class Mailer extends Spy {}
class Logging extends Spy {}

const needing = (...deps) => provide(Spy, { deps });
const plugin = (parts) => ({ plugins: [definePlugin({ name: 'p', ...parts })] });

/** The message of the only problem that `create` is refused for. */
function refusal(create) {
  const { problems } = thrown(create);
  expect(problems).toHaveLength(1);
  return problems[0].message;
}
const cureOf = (create) => refusal(create).split('\n').at(-1);
const cureFor = (registry, options?) => cureOf(() => createContainer(registry, options));

describe("a child's entry that needs the parent's of the same key", () => {
  const addRef = (key) =>
    `Here ${key} means the child's entry. To reach the parent's, add a ref() to it in the parent under another key, and use that key.`;
  const mailer = provide(Mailer, { lifetime: 'singleton' });
  const logging = (dep, options?) => provide(Logging, { deps: [dep], ...options });

  test.each([
    ['a dep', (key) => logging(key), (made) => made.args[0]],
    ['a flyweight', (key) => logging(key, { lifetime: flyweight() }), (made) => made.args[0]],
    ['a case', (key) => select({ default: 'a', cases: { a: ref(key) } }), (made) => made],
    ['a ref', (key) => ref(key), (made) => made],
  ])('through %s is told to add a ref', (_, entry, original) => {
    const message = refusal(() => createContainer({ mailer }).extend({ mailer: entry('mailer') }));
    expect(message).toContain(addRef('"mailer"'));
    expect(message).not.toContain('lazy');

    const parent = createContainer({ mailer, base: ref('mailer') });
    expect(original(parent.extend({ mailer: entry('base') }).resolve('mailer'))).toBe(
      parent.resolve('mailer'),
    );
  });

  test('by its class, in a grandchild, is told the same', () => {
    const middle = createContainer([mailer]).extend({});
    expect(cureOf(() => middle.extend([logging(Mailer, { as: Mailer })]))).toBe(addRef('Mailer'));

    const child = middle.extend({ base: ref(Mailer) }).extend([logging('base', { as: Mailer })]);
    expect(child.resolve(Mailer).args[0]).toBe(middle.resolve(Mailer));
  });

  test('through another entry is told of both cures, since either may be meant', () => {
    const parent = createContainer({ mailer, base: ref('mailer') });
    const extend = (dep) => parent.extend({ mailer: logging('audit'), audit: needing(dep) });
    expect(refusal(() => extend('mailer'))).toContain(
      `Make one of these deps lazy().\n${addRef('"mailer"')}`,
    );

    expect(extend('base').resolve('audit').args[0]).toBeInstanceOf(Mailer);
    expect(extend(lazy('mailer')).resolve('audit').args[0]()).toBeInstanceOf(Logging);
  });
});

test('a replacement that needs the original is told to wrap it', () => {
  const fake = { mailer: provide(Logging, { deps: ['mailer'] }) };
  const cure = `"mailer" now means the replacement. To build on the original, use a plugin's "wrap".`;
  expect(cureOf(() => createContainer({ mailer: Mailer }).override(fake))).toBe(cure);
  expect(cureFor({ mailer: Mailer }, plugin({ replaces: fake }))).toBe(cure);

  const wrapped = createContainer(
    { mailer: Mailer },
    plugin({ wrap: { mailer: (one) => new Logging(one) } }),
  );
  expect(wrapped.resolve('mailer').args[0]).toBeInstanceOf(Mailer);
});

test('a replacement that needs its own key through a helper is told of both cures', () => {
  const fake = { mailer: provide(Logging, { deps: ['audit'] }) };
  const registry = (dep) => ({ mailer: Mailer, base: Mailer, audit: needing(dep) });
  const overridden = (dep) => createContainer(registry(dep)).override(fake);
  const cures = `Make one of these deps lazy().\n"mailer" now means the replacement. To reach the original, register it under another key, and use that key.`;
  expect(refusal(() => overridden('mailer'))).toContain(cures);
  expect(refusal(() => createContainer(registry('mailer'), plugin({ replaces: fake })))).toContain(cures);

  const auditedBy = (dep) => overridden(dep).resolve('mailer').args[0].args[0];
  expect(auditedBy('base')).toBeInstanceOf(Mailer);
  expect(auditedBy(lazy('mailer'))()).toBeInstanceOf(Logging);
});

test.each([
  ['transient', false],
  ['singleton', true],
])('a %s that needs itself is told to use lazy', (lifetime, isSame) => {
  const registry = (dep) => ({ a: factory((self) => ({ self }), { deps: [dep], lifetime }) });
  expect(cureFor(registry('a'))).toBe('Make one of these deps lazy().');

  const made = createContainer(registry(lazy('a'))).resolve('a');
  expect(made.self()).toEqual({ self: expect.any(Function) });
  expect(made.self() === made).toBe(isSame);
});

test.each([Mailer, ref('real')])('a wrap that needs what it wraps is told that it has it (%#)', (mailer) => {
  const wrap = (deps) => plugin({ wrap: { mailer: factory((one) => new Logging(one), { deps }) } });
  expect(cureFor({ mailer, real: Mailer }, wrap(['mailer']))).toBe(
    'A wrap gets the instance as its first argument. Remove this dep from the wrap.',
  );
  expect(createContainer({ mailer, real: Mailer }, wrap([])).resolve('mailer').args[0]).toBeInstanceOf(
    Mailer,
  );
});

describe('an entry that collects a tag', () => {
  const one = provide(Mailer, { tags: ['sink'] });

  test.each([
    ['has it', 'every', (tags) => ({ every: provide(Spy, { deps: [all('sink')], tags }) })],
    [
      'has a ref with it',
      'alias',
      (tags) => ({ every: needing(all('sink')), alias: ref('every', { tags }) }),
    ],
  ])('and %s is told to take it off', (_, tagged, registry) => {
    expect(cureFor({ one, ...registry(['sink']) })).toBe(
      `Take the tag "sink" off "${tagged}", or collect another tag.`,
    );
    expect(createContainer({ one, ...registry([]) }).resolve('every').args).toEqual([[new Mailer()]]);
  });

  test('and is needed by a member is told to use lazy', () => {
    const registry = (dep) => ({
      bus: needing(dep),
      handler: provide(Mailer, { deps: ['bus'], tags: ['t'] }),
    });
    expect(cureFor(registry(all('t')))).toBe('Make one of these deps lazy().');
    const [handlers] = createContainer(registry(lazy(all('t')))).resolve('bus').args;
    expect(handlers()).toEqual([expect.any(Mailer)]);
  });
});

describe('where lazy() cannot be written', () => {
  test.each([
    ['a key', (key) => key],
    ['a field', (key) => field(key, 'args')],
    ['a record', (key) => ({ args: field(key, 'args') })],
  ])('a loop of sources, each %s, is told to take params from elsewhere', (_, source) => {
    const from = (key) => provide(Spy, { paramsFrom: source(key) });
    expect(cureFor({ a: from('b'), b: from('a') })).toBe('Point "paramsFrom" at an entry outside this loop.');
    expect(createContainer({ a: from('b'), b: from('c'), c: Spy }).resolve('a').args).toHaveLength(1);
  });

  test('a loop of fields is told to inject the entry', () => {
    const b = needing(field('a', 'args'));
    expect(cureFor({ a: needing(field('b', 'args')), b })).toBe(
      'Inject lazy(key) in place of field(), and read the field later.',
    );
    expect(
      createContainer({ a: needing(lazy('b')), b })
        .resolve('a')
        .args[0]().args,
    ).toHaveLength(1);
  });

  test.each([field(undefined, 'x'), nested('x', undefined), current(undefined)])(
    'an undefined key in a marker is not told to use it (%#)',
    (marker) => expect(cureFor({ a: needing(marker) })).toMatch(/as after a circular import\.$/),
  );
});

describe("a child that names a parent's key", () => {
  const registry = { db: value('real'), repo: needing('db'), pick: select({ cases: {} }) };
  const own = { report: needing('repo') };
  const dbOf = (child) => child.resolve('report').args[0].args[0];

  test('in an override is told to override the parent', () => {
    const fake = { db: value('fake') };
    expect(cureOf(() => createContainer(registry).extend(own).override(fake))).toBe(
      `an override replaces "db", but that is the parent container's. Override the container that registers it, and extend the result.`,
    );
    expect(dbOf(createContainer(registry).override(fake).extend(own))).toBe('fake');
  });

  test.each([
    ['replaces', { db: value('fake') }, dbOf],
    ['wrap', { db: () => 'fake' }, dbOf],
    ['cases', { pick: { a: value('fake') } }, (child) => child.resolve('pick', 'a')],
  ])("in a plugin's %s is told to give the plugin to the parent", (part, entries, read) => {
    const options = plugin({ [part]: entries });
    expect(cureOf(() => createContainer(registry).extend(own, options))).toContain(
      'Give the plugin to the container that registers it, and extend the result.',
    );
    expect(read(createContainer(registry, options).extend(own))).toBe('fake');
  });

  test('to bind a singleton behind a ref is told to register both again', () => {
    const way = { db: provide(Spy, { lifetime: 'singleton' }), alias: ref('db') };
    const main = ref('alias', { params: { id: 1 } });
    expect(refusal(() => createContainer(way).extend({ main }))).toContain(
      'Register it again in the child, with each ref or selector on the way to it.',
    );
    expect(
      createContainer(way)
        .extend({ ...way, main })
        .resolve('main').args,
    ).toEqual([{ id: 1 }]);
  });
});

describe('a shared flyweight that would keep an input', () => {
  const tenant = input();
  const shared = (options) => provide(Spy, { lifetime: flyweight(), ...options });
  const reposOf = (container) =>
    ['acme', 'acme', 'zeta'].map((name) => container.createScope({ tenant: name }).resolve('repo'));

  const wraps = (...keys) => plugin({ wrap: Object.fromEntries(keys.map((key) => [key, (one) => one])) });
  test.each([
    ['the input', 'tenant', 'acme'],
    ['a field', field('tenant', 0), 'a'],
    ['a record', { tenant: 'tenant' }, { tenant: 'acme' }],
    ['a record with a field', { id: 'tenant', shard: field('tenant', 0) }, { id: 'acme', shard: 'a' }],
    ['a record, under wraps', { id: 'tenant' }, { id: 'acme' }, wraps],
  ])(
    "through the tenant's pool, which takes %s, is told to pass the params on",
    (_, paramsFrom, params, wrap?) => {
      const repo = shared({ paramsFrom: { tenant: 'tenant' }, deps: ['pool'] });
      const registry = { tenant, pool: shared({ paramsFrom }), repo };
      expect(refusal(() => createContainer(registry, wrap?.('pool', 'repo')))).toContain(
        `move "pool" to a new key, and leave its "paramsFrom" on a ref() to that key.\nIn "repo", add the field dep: factory((p) => p, { paramsFrom: sameSource }) to "paramsFrom", and inject nested('dep', newKey).`,
      );

      const cured = {
        tenant,
        pools: shared({}),
        pool: ref('pools', { paramsFrom }),
        repo: shared({
          paramsFrom: { tenant: 'tenant', dep: factory((p) => p, { paramsFrom }) },
          deps: [nested('dep', 'pools')],
        }),
      };
      const container = createContainer(cured, { strict: true, ...wrap?.('pools', 'repo') });
      const poolOf = (name) => container.createScope({ tenant: name }).resolve('pool');
      const [acme, again, zeta] = reposOf(container);
      expect(again).toBe(acme);
      expect(acme.args[0].args).toEqual([params]);
      expect(acme.args[0]).toBe(poolOf('acme'));
      expect(zeta.args[0]).toBe(poolOf('zeta'));
      expect(zeta.args[0]).not.toBe(acme.args[0]);
    },
  );

  test.each([
    [undefined, 'take it with "paramsFrom"'],
    ['tenant', 'read it from the params that "paramsFrom" gives, and remove it from "deps"'],
  ])('as its own dep, with the source %s, is told to use its params', (paramsFrom, cure) => {
    expect(
      refusal(() => createContainer({ tenant, repo: shared({ paramsFrom, deps: ['tenant'] }) })),
    ).toContain(cure);

    const [acme, again, zeta] = reposOf(createContainer({ tenant, repo: shared({ paramsFrom: 'tenant' }) }));
    expect([again === acme, zeta.args]).toEqual([true, ['zeta']]);
  });

  test.each([
    ['through a ref', { deps: ['alias'] }, (repo) => repo],
    ['in a case', { deps: [field('tenant', 'length')] }, (a) => select({ default: 'a', cases: { a } })],
  ])('%s is told to take it as params too', (_, options, around) => {
    const create = (given) => createContainer({ tenant, alias: ref('tenant'), repo: around(shared(given)) });
    expect(refusal(() => create(options))).toContain('take it with "paramsFrom"');

    const [acme, again, zeta] = reposOf(create({ paramsFrom: { id: 'tenant' } }));
    expect([again === acme, zeta.args]).toEqual([true, [{ id: 'zeta' }]]);
  });

  class Made extends Spy {
    static of(...args) {
      return new this(...args);
    }
  }
  const audit = plugin({ wrap: { repo: factory((one, name) => new Spy(one, name), { deps: ['tenant'] }) } });
  test.each([
    [
      'a transient',
      (lifetime) => ({ log: needing('tenant'), repo: shared({ deps: ['log'], lifetime }) }),
      {},
    ],
    ["a ref's target", (lifetime) => ({ log: needing('tenant'), repo: ref('log', { lifetime }) }), {}],
    ["a wrap's dep", (lifetime) => ({ repo: shared({ lifetime }) }), audit],
    [
      'a named constructor',
      (lifetime) => ({
        made: provide(Made, { constructors: { of: { deps: ['tenant'], lifetime } } }),
        repo: ref('made.of'),
      }),
      {},
    ],
  ])('through %s is told only to be scoped', (_, registry, options) => {
    const message = refusal(() => createContainer({ tenant, ...registry(flyweight()) }, options));
    expect(message).toMatch(/^Make .* a flyweight\({ scoped: true }\)/m);
    expect(message).not.toContain('paramsFrom');

    const repos = reposOf(createContainer({ tenant, ...registry(flyweight({ scoped: true })) }, options));
    expect(repos.map((repo) => /acme|zeta/.exec(JSON.stringify(repo))[0])).toEqual(['acme', 'acme', 'zeta']);
  });
});

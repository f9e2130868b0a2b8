// A source may use the current scope through a singleton, where the graph doesn't show it.
import {
  createContainer,
  definePlugin,
  factory,
  field,
  flyweight,
  input,
  nested,
  provide,
  ref,
  select,
} from 'classwright';
import { current, runInScope } from 'classwright/ambient';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { journal, Spy } from '../support/classes.js';
import { rejected, thrown } from '../support/errors.js';
import { gate, settles, tick, unhandledDuring } from '../support/timing.js';

class User {
  constructor(
    readonly name: string,
    readonly mail: unknown = { type: 'smtp', password: `${name}'s` },
  ) {}
}

class Context {
  constructor(readonly read: () => User) {}
  get user() {
    return this.read();
  }
  get userOrGuest() {
    try {
      return this.read();
    } catch {
      return new User('guest');
    }
  }
  log() {
    void this.userOrGuest;
  }
}

const single = (options?) => provide(Spy, { lifetime: 'singleton', ...options });
const through = (read) => factory(read, { deps: ['context'] });

function app(registry, options?) {
  const context = provide(Context, { deps: [current('user')], lifetime: 'singleton' });
  const container = createContainer({ user: input(), context, ...registry }, options);
  const as = (user, key) => {
    const scope = container.createScope({ user: typeof user === 'string' ? new User(user) : user });
    return runInScope(scope, () => scope.resolveAsync(key));
  };
  return { container, as };
}

describe.each([
  ['a field', field('context', 'user', 'mail')],
  ['a factory', through((context) => context.user.mail)],
  ['an async factory', through(async (context) => (await tick(), context.user.mail))],
])('a source that uses the current scope through %s', (_, paramsFrom) => {
  const mailer = select({ paramsFrom, cases: { smtp: single(), log: Spy } });
  const toEntry = select({ paramsFrom, cases: { smtp: ref('smtp') } });
  const plain = select({ cases: { smtp: single() } });
  const wrap = definePlugin({ name: 'wrap', wrap: { mailer: (inner) => inner } });

  describe.each([
    ['a case', { mailer }, []],
    ['an entry', { mailer: toEntry, smtp: single() }, []],
    ['a wrapped case', { mailer }, [wrap]],
    ['an entry under a wrap', { mailer: toEntry, smtp: single() }, [wrap]],
    ['a case behind a ref', { plain, mailer: ref('plain', { paramsFrom }) }, []],
    ['a case behind a scoped ref', { plain, mailer: ref('plain', { paramsFrom, lifetime: 'scoped' }) }, []],
  ])('and chooses a singleton, as %s,', (_, registry, plugins) => {
    test('may give it no other field', async () => {
      const { container, as } = app(registry, { plugins });
      await container.start();
      for (const user of ['ada', 'bob'])
        expect(await rejected(as(user, 'mailer'))).toMatchObject({
          code: 'INVALID_PARAMS',
          message: expect.stringContaining('takes bound params only'),
        });
    });

    test('shares it among those who only name it', async () => {
      const { as } = app(registry, { plugins });
      const first = await as(new User('ada', { type: 'smtp' }), 'mailer');
      expect(await as(new User('bob', 'smtp'), 'mailer')).toBe(first);
      expect((await rejected(as('cy', 'mailer'))).code).toBe('INVALID_PARAMS');
    });
  });

  test('gives a transient case each user’s own params', async () => {
    const { as } = app({ mailer });
    const users = ['ada', 'bob'].map((name) => new User(name, { type: 'log', name }));
    const built = await Promise.all(users.map((user) => as(user, 'mailer')));
    expect(built.map(({ args }) => args[0].name)).toEqual(['ada', 'bob']);
  });

  test('gives nothing to a singleton that a function chooses', async () => {
    const { as } = app({ mailer: select({ paramsFrom, by: ({ type }) => type, cases: { smtp: single() } }) });
    expect((await as('ada', 'mailer')).args).toEqual([]);
  });

  test('does not give a singleton fallback the name that a user chose', async () => {
    const { as } = app({
      mailer: select({ paramsFrom, params: { port: 1 }, cases: {}, fallback: single() }),
    });
    expect((await as(new User('ada', 'ada.example'), 'mailer')).args).toEqual([{ port: 1 }]);
  });

  test('does not give a singleton the name that a user chose, where a ref chooses otherwise', async () => {
    const { as } = app({ mailer, fixed: ref('mailer', { params: 'smtp' }) });
    expect((await as(new User('ada', 'ada.example'), 'fixed')).args).toEqual([]);
  });

  test('is passed over by start(), even inside a request', async () => {
    const { container } = app({ mailer: toEntry, smtp: single() });
    await runInScope(container.createScope({ user: new User('ada') }), () => container.start());
    expect(container.resolve('smtp').args).toEqual([]);
  });

  test('keys a shared flyweight by plain data', async () => {
    const { container, as } = app({ pool: provide(Spy, { paramsFrom, lifetime: flyweight() }) });
    await container.start();
    const [ada, bob] = [await as('ada', 'pool'), await as('bob', 'pool')];
    expect([ada, bob].map(({ args }) => args[0].password)).toEqual(["ada's", "bob's"]);
    expect(await as('ada', 'pool')).toBe(ada);
  });
});

describe('a shared flyweight takes no object of a user’s', () => {
  const lifetime = flyweight({ key: () => 'all' });
  const pool = (options?) => provide(Spy, { lifetime, ...options });
  const schema = z.object({ user: z.any() });
  const getters = factory(
    (context) => ({
      get user() {
        return context.userOrGuest;
      },
    }),
    { deps: ['context'], lifetime: 'singleton' },
  );

  test.each([
    ['from a field', { it: pool({ paramsFrom: field('context', 'user') }) }],
    ['from a record', { it: pool({ paramsFrom: { user: field('context', 'user') } }) }],
    ['from a getter that falls back', { it: pool({ paramsFrom: field('context', 'userOrGuest') }) }],
    ['from a getter that its schema reads', { it: pool({ paramsFrom: 'context', schema }) }],
    ['from a getter that a merge reads', { getters, it: pool({ paramsFrom: 'getters', params: { n: 1 } }) }],
    ...[field('context', 'user'), factory((user) => user(), { deps: [current('user')] })].map(
      (paramsFrom) => [
        'from the source of the transient that it is a ref to',
        { client: provide(Spy, { paramsFrom }), it: ref('client', { lifetime }) },
      ],
    ),
    ['through a ref', { pool: pool(), it: ref('pool', { paramsFrom: field('context', 'user') }) }],
    [
      'through a scoped ref',
      { pool: pool(), it: ref('pool', { paramsFrom: field('context', 'user'), lifetime: 'scoped' }) },
    ],
    [
      'in a nested field',
      { pool: pool(), it: provide(Spy, { deps: [nested('user', 'pool')], paramsFrom: 'context' }) },
    ],
  ])('%s', async (_, registry) => {
    const { container, as } = app(registry);
    await container.start();
    for (const user of ['ada', 'bob'])
      expect((await rejected(as(user, 'it'))).code).toBe('CAPTIVE_DEPENDENCY');
  });

  test('but may take the singleton that reads the user', async () => {
    const { as } = app({ it: pool({ paramsFrom: 'context' }) });
    expect((await as('ada', 'it')).args[0]).toBeInstanceOf(Context);
  });
});

describe.each([
  ['a field', { paramsFrom: field('context', 'user', 'name') }],
  ['a factory', { paramsFrom: factory((user) => user().name, { deps: [current('user')] }) }],
  [
    'a schema',
    { paramsFrom: 'context', schema: z.object({ user: z.any() }).transform(({ user }) => user.name) },
  ],
])('a nested part that reads the user through %s', (_, options) => {
  const whole = (lifetime) =>
    app({
      part: provide(Spy, options),
      it: provide(Spy, { deps: [nested('part', 'part')], params: { part: [undefined] }, lifetime }),
    });

  test('is refused in a shared flyweight, whose key lacks that data', async () => {
    expect(await rejected(whole(flyweight()).as('ada', 'it'))).toMatchObject({
      code: 'CAPTIVE_DEPENDENCY',
      message: expect.stringMatching(/its nested "part" takes params from the current scope.*scoped: true/s),
    });
  });

  test('is each user’s own in a scoped flyweight', async () => {
    const { as } = whole(flyweight({ scoped: true }));
    for (const user of ['ada', 'bob']) expect((await as(user, 'it')).args[0][0].args).toEqual([user]);
  });
});

test('a getter that falls back on a guest still gives a singleton nothing of a user’s', async () => {
  const paramsFrom = field('context', 'userOrGuest', 'mail');
  const { container, as } = app({ mailer: select({ paramsFrom, cases: { smtp: single() } }) });
  expect((await rejected(as('ada', 'mailer'))).code).toBe('INVALID_PARAMS');
  expect(container.resolve('mailer').args).toEqual([{ type: 'smtp', password: "guest's" }]);
});

test('a function that the source got from outside the graph counts too', () => {
  const paramsFrom = factory(() => container.resolve('context').user.mail);
  const { container } = app({ mailer: select({ paramsFrom, cases: { smtp: single() } }) });
  const scope = container.createScope({ user: new User('ada') });
  expect(thrown(() => runInScope(scope, () => scope.resolve('mailer'))).code).toBe('INVALID_PARAMS');
});

test('a child’s source gives its singleton nothing of a user’s', () => {
  const paramsFrom = field('context', 'user', 'mail');
  const child = app({}).container.extend({ mailer: select({ paramsFrom, cases: { smtp: single() } }) });
  const scope = child.createScope({ user: new User('ada') });
  expect(thrown(() => runInScope(scope, () => scope.resolve('mailer'))).code).toBe('INVALID_PARAMS');
});

test('start() still reports a singleton under a source that uses current() as it is built', async () => {
  const { container } = app({
    config: factory((context) => context.user.mail, {
      deps: ['context'],
      lifetime: 'singleton',
      eager: false,
    }),
    mailer: select({ paramsFrom: 'config', cases: { smtp: ref('smtp') } }),
    smtp: single(),
  });
  expect((await rejected(container.start())).code).toBe('SCOPE_REQUIRED');
});

test.each([
  ['an entry', (paramsFrom) => ({ db: provide(Spy, { paramsFrom }) })],
  ['a singleton case', (paramsFrom) => ({ db: select({ paramsFrom, cases: { a: ref('a') } }), a: single() })],
])(
  'what is still being built for %s’s source when start() passes over it is disposed',
  async (_, registry) => {
    const { built, closed, resource } = journal();
    const [Socket, slow] = [resource('socket'), gate()];
    const { container } = app({
      socket: factory(() => slow.promise.then(() => new Socket())),
      ...registry({ socket: 'socket', type: through(async (context) => context.user.name) }),
    });
    const unhandled = await unhandledDuring(async () => {
      await container.start();
      const closing = container.dispose();
      expect(await settles(closing)).toBe(false);
      slow.open();
      await closing;
    });
    expect(unhandled).toEqual([]);
    expect(built).toContain('socket');
    expect(closed).toEqual(built);
  },
);

const agent = new Map();
const config = { type: 'smtp', host: 'h', agent };

describe.each([
  ['has a logger', through(() => config)],
  ['logs the user', through((context) => (context.log(), { ...config }))],
  ['logs the user later', through(async (context) => (await tick(), context.log(), { ...config }))],
])('a source that only %s', (_, paramsFrom) => {
  test.each([
    ['a singleton case', select({ paramsFrom, cases: { smtp: single() } })],
    ['a shared flyweight', provide(Spy, { paramsFrom, lifetime: flyweight() })],
  ])('binds %s, and the request keeps its scope', async (_, it) => {
    const page = factory((it, context) => [it, context.user.name], { deps: ['it', 'context'] });
    const { as } = app({ it, page });
    const [ada, bob] = await Promise.all([as('ada', 'page'), as('bob', 'page')]);
    expect(ada).toEqual([{ args: [config] }, 'ada']);
    expect(bob[0]).toBe(ada[0]);
    expect(bob[1]).toBe('bob');
  });
});

describe.each(['type', ({ type }) => type])(
  'a source that logs, and makes new objects each time (%#),',
  (by) => {
    test('binds a singleton, and is read twice only at first', async () => {
      let reads = 0;
      const paramsFrom = through((context) => {
        reads++;
        context.log();
        return { type: 'smtp', host: 'h', retry: () => {}, url: new URL('smtp://h'), since: new Date(reads) };
      });
      const { as } = app({ mailer: select({ by, paramsFrom, cases: { smtp: single() } }) });
      const first = await as('ada', 'mailer');
      expect(first.args).toMatchObject([{ host: 'h', retry: expect.any(Function) }]);
      for (const user of ['bob', 'cy']) expect(await as(user, 'mailer')).toBe(first);
      expect(reads).toBe(4);
    });

    test('gives the singleton no function that holds the user', async () => {
      const paramsFrom = through(({ userOrGuest }) => ({ type: 'smtp', who: () => userOrGuest.name }));
      const { as } = app({ mailer: select({ by, paramsFrom, cases: { smtp: single() } }) });
      expect((await as('ada', 'mailer')).args[0].who()).toBe('guest');
    });
  },
);

test('the refusal names the source, and its cure works', async () => {
  const mailer = (lifetime) =>
    select({ paramsFrom: field('context', 'user', 'mail'), cases: { smtp: provide(Spy, { lifetime }) } });
  expect((await rejected(app({ mailer: mailer('singleton') }).as('ada', 'mailer'))).message).toContain(
    'Those from "context.user.mail" need a scope, through current(). Make it scoped.',
  );
  const { as } = app({ mailer: mailer('scoped') });
  for (const user of ['ada', 'bob']) expect((await as(user, 'mailer')).args[0].password).toBe(`${user}'s`);
});

test('a shared flyweight keeps the registry’s own objects beside plain data from a getter', async () => {
  const schema = z.object({ user: z.any() }).transform(({ user }) => ({ name: user.name, agent }));
  const { as } = app({
    settings: factory((context) => ({ context, agent }), { deps: ['context'], lifetime: 'singleton' }),
    pool: provide(Spy, {
      paramsFrom: 'settings',
      schema: z.object({ context: schema, agent: z.any() }),
      lifetime: flyweight(),
    }),
  });
  for (const name of ['ada', 'bob'])
    expect((await as(name, 'pool')).args).toEqual([{ context: { name, agent }, agent }]);
});

test('other work of the request may use current() while a source is read', async () => {
  let reads = 0;
  const paramsFrom = factory(async () => (reads++, await tick(), { type: 'smtp', agent: new Map() }));
  const { as } = app({
    mailer: select({ paramsFrom, cases: { smtp: single() } }),
    name: through(async (context) => (await null, context.user.name)),
    page: provide(Spy, { deps: ['mailer', 'name'] }),
  });
  expect((await as('ada', 'page')).args).toEqual([{ args: [{ type: 'smtp', agent: new Map() }] }, 'ada']);
  expect(reads).toBe(1);
});

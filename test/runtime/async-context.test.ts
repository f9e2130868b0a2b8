// Each callback runs in the async context of the resolve that it serves. Shared work runs in its starter's.
import { AsyncLocalStorage, createHook, executionAsyncId } from 'node:async_hooks';
import { createContainer, definePlugin, factory, flyweight, lazy, provide, select } from 'classwright';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { Bluebird } from '../support/bluebird.js';
import { Spy, throwing } from '../support/classes.js';
import { cachingLifetimes, routes } from '../support/routes.js';
import { gate, tick } from '../support/timing.js';

const storage = new AsyncLocalStorage();
const users = ['a', 'b', 'c'];
const who = () => storage.getStore();
const asEach = (action) => Promise.all(users.map((user) => storage.run(user, action, user)));

describe.each(cachingLifetimes)('after waiting for one %s', (_, lifetime) => {
  const db = factory(() => tick().then(who), { lifetime });

  test.each(routes)('reached by %s, each resolve goes on in its own context', async (_, route) => {
    const scope = createContainer({
      ...route(() => tick().then(who), { lifetime }),
      audit: factory((starter) => [starter, who()], { deps: ['it'] }),
    }).createScope();
    expect(await asEach(() => scope.resolveAsync('audit'))).toEqual(users.map((user) => ['a', user]));
  });

  test('every kind of callback does', async () => {
    const seen = { a: [], b: [], c: [] };
    const note = (what) => seen[who()].push(what);
    class Audit {
      constructor() {
        note('constructor');
      }
    }
    const audit = provide(Audit, {
      deps: ['db'],
      schema: z.object({}).refine(async () => note('schema')),
      traits: [{ when: () => void note('trait'), mixin: (Base) => Base }],
      init: async () => note('init'),
    });
    const tracing = definePlugin({ name: 'tracing', wrap: { audit: (inner) => (note('wrap'), inner) } });
    const scope = createContainer({ db, audit }, { plugins: [tracing] }).createScope();
    await asEach(() => scope.resolveAsync('audit'));
    for (const user of users) expect(seen[user]).toEqual(['schema', 'trait', 'constructor', 'init', 'wrap']);
  });

  test('a lazy call does', async () => {
    const scope = createContainer({
      db,
      audit: select({ default: 'only', cases: { only: factory(who, { deps: ['db'] }) } }),
      app: factory((audit) => audit, { deps: [lazy('audit', { async: true })] }),
    }).createScope();
    const audit = scope.resolve('app');
    expect(await asEach(() => audit())).toEqual(users);
  });

  test.each([
    ['it', () => tick().then(throwing())],
    ['what needs it', tick],
  ])('the clean-up does, when %s fails', async (_, make) => {
    const closed = [];
    const scope = createContainer({
      db: factory(make, { lifetime }),
      file: factory(who, { dispose: (opener) => closed.push([opener, who()]) }),
      report: factory(throwing(), { deps: ['file', 'db'] }),
    }).createScope();
    await asEach(() => scope.resolveAsync('report').catch(() => {}));
    expect(closed).toEqual(users.map((user) => [user, user]));
  });

  test('shared work that a later resolve started runs in the context of that one', async () => {
    const scope = createContainer({ db, repo: factory(who, { deps: ['db'], lifetime }) }).createScope();
    const results = await asEach((user) => scope.resolveAsync(user === 'a' ? 'db' : 'repo'));
    expect(results).toEqual(['a', 'b', 'b']);
  });
});

test.each([0, 150])('scoped instances are built for their own request, after %i others', async (rounds) => {
  let opening = Promise.resolve().then(throwing());
  const container = createContainer(
    {
      db: factory(() => opening, { lifetime: 'singleton' }),
      audit: factory(who, { deps: ['db'], lifetime: 'scoped' }),
      page: provide(Spy, { deps: ['audit'], lifetime: 'scoped' }),
    },
    rounds ? { compile: undefined } : {},
  );
  const request = () => container.createScope().resolveAsync('page');
  for (let round = 0; round <= rounds; round++) await request().catch(() => {});
  opening = tick();
  expect((await asEach(request)).map(({ args }) => args[0])).toEqual(users);
});

test("a library's promise from init doesn't carry its own context over", async () => {
  const container = createContainer({
    client: provide(Spy, { init: () => Bluebird.resolve() }),
    audit: factory(who, { deps: ['client'] }),
  });
  expect(await asEach(() => container.resolveAsync('audit'))).toEqual(users);
});

// Cloudflare Workers cancel a request that waits for a promise of its own which another request must fulfil.
test.each([['singleton'], ['scoped'], [flyweight()]])(
  'no request fulfils a promise that another has made (%#)',
  async (lifetime) => {
    const { promise, open } = gate();
    const scope = createContainer({
      db: factory(() => promise, { lifetime }),
      page: provide(Spy, { deps: ['db'] }),
    }).createScope();
    const makers = new Map();
    const pairs = [];
    const hook = createHook({
      init: (id) => makers.set(id, who()),
      promiseResolve: (id) => makers.get(id) && pairs.push([makers.get(id), makers.get(executionAsyncId())]),
    }).enable();
    try {
      const requests = asEach((user) => scope.resolveAsync(user === 'b' ? 'db' : 'page'));
      open();
      await requests;
    } finally {
      hook.disable();
    }
    expect(new Set(pairs.map(String))).toEqual(new Set(['a,a', 'b,b', 'c,c']));
  },
);

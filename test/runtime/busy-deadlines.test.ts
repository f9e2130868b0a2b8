// A deadline that passes while many scopes are waiting. The benchmarks have its cost.
import { createContainer, factory, flyweight, input, provide, ref } from 'classwright';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { aborting } from '../support/aborting.js';
import { Spy } from '../support/classes.js';
import { rejected, shown } from '../support/errors.js';
import { never } from '../support/services.js';
import { gate, settles, tick } from '../support/timing.js';

describe.each(['start', 'dispose'])('the deadline of %s()', (method) => {
  /** Has many scopes ask for `report` or `mail`, and aborts the call. */
  async function abortWith(registry, count) {
    const container = createContainer({
      tenant: input(),
      report: provide(Spy, { deps: ['pool'], lifetime: 'scoped' }),
      mail: provide(Spy, { deps: ['pool'] }),
      ...registry,
    });
    const requests = Array.from({ length: count }, (_, tenant) =>
      rejected(container.createScope({ tenant }).resolveAsync(tenant % 2 ? 'mail' : 'report')),
    );
    const { message } = await aborting(container, method);
    return {
      lines: message.split('\n  ').slice(1),
      errors: new Set((await Promise.all(requests)).map(shown)),
    };
  }
  const boot = factory(never, { lifetime: 'singleton' });
  const linesOn = (key, lines) => lines.filter((line) => line.startsWith(`"${key}"`));

  test.each([
    ['a flyweight', factory(never, { lifetime: flyweight() })],
    ['a singleton', factory(never, { lifetime: 'singleton' })],
    ['an init', provide(Spy, { lifetime: flyweight(), init: never })],
  ])('rejects all of 1,000 requests that wait for %s, and names each key once', async (_, pool) => {
    const { lines, errors } = await abortWith({ pool, boot }, 1000);
    expect(linesOn('pool', lines)).toEqual(['"pool" was building, and "report", "mail" waited for it']);
    for (const error of errors) expect(error).toMatch(/^ABORTED: a deadline passed while "pool" was/);
  });

  test('has one line for a key of which many instances are pending', async () => {
    const pools = factory(never, { lifetime: flyweight() });
    const { lines } = await abortWith({ pools, pool: ref('pools', { paramsFrom: 'tenant' }), boot }, 10);
    expect(linesOn('pools', lines)).toEqual([
      '"pools" was building, and "pool", "mail", "report" waited for it',
    ]);
  });

  test('ends requests that wait for a schema', async () => {
    const schema = z.object({}).refine(async () => never());
    const pool = provide(Spy, { lifetime: 'scoped', schema, params: {} });
    const { lines, errors } = await abortWith({ pool, boot }, 4);
    expect(linesOn('pool', lines)).toEqual(['"pool" was building, and "mail", "report" waited for it']);
    for (const error of errors) expect(error).toMatch(/^ABORTED/);
  });
});

test('children that are pending on one key share a line, and keys that only look alike do not', async () => {
  const container = createContainer({});
  const requests = ['db', 'db', Symbol('mail'), Symbol('mail')].map((key) =>
    rejected(container.extend({ [key]: factory(never, { lifetime: 'singleton' }) }).resolveAsync(key)),
  );
  const { message } = await aborting(container, 'dispose');
  await Promise.all(requests);
  expect(message.split('\n  ').slice(1)).toEqual([
    'Symbol(mail) was building',
    'Symbol(mail) was building',
    '"db" was building',
  ]);
});

test.each([
  ['scope', 'scoped', 'dispose'],
  ['child', 'singleton', 'start'],
])(
  "the deadline of one %s names its own waiters for a shared key, and no other's",
  async (kind, lifetime, method) => {
    const container = createContainer({
      pool: factory(never, { lifetime: 'singleton' }),
      repo: provide(Spy, { deps: ['pool'], lifetime: 'singleton' }),
      other: provide(Spy, { deps: ['pool'], lifetime: 'scoped' }),
    });
    void container.createScope().resolveAsync('other');
    const child = container.extend({
      query: provide(Spy, { deps: ['repo'] }),
      report: provide(Spy, { deps: ['query'], lifetime }),
    });
    const target = kind === 'scope' ? child.createScope() : child;
    if (kind === 'scope') target.resolveAsync('report').catch(() => {});
    expect((await aborting(target, method)).message.split('\n  ').slice(1)).toEqual([
      '"pool" was building, and "repo", "query", "report" waited for it',
    ]);
  },
);

describe("a scope's dispose({ signal }) that waits for a hung disposer", () => {
  function setUp() {
    const late = gate();
    const container = createContainer({ conn: provide(Spy, { dispose: () => late.promise }) });
    const scope = container.createScope();
    scope.resolve('conn');
    return { container, scope, late };
  }
  const patient = () => ({ signal: new AbortController().signal });

  test.each(['scope', 'container'])('is released by another deadline, of the %s', async (name) => {
    const targets = setUp();
    const waiting = Promise.all([targets.scope.dispose(patient()), targets.scope.dispose(patient())]);
    await aborting(targets[name], 'dispose');
    expect(await settles(waiting)).toBe(true);
    await waiting;
    targets.late.fail(new Error('still locked'));
    await tick();
    expect((await rejected(targets.container.dispose())).errors).toHaveLength(1);
  });

  test('settles when two signals fire at once', async () => {
    const { scope } = setUp();
    const controller = new AbortController();
    const calls = Promise.allSettled([1, 2].map(() => scope.dispose({ signal: controller.signal })));
    controller.abort();
    expect(await settles(calls)).toBe(true);
    expect((await calls).map(({ reason }) => reason?.code)).toEqual(['ABORTED', undefined]);
  });
});

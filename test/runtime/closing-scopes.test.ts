import { createContainer, factory, provide, value } from 'classwright';
import { describe, expect, test } from 'vitest';
import { journal, Spy, throwing } from '../support/classes.js';
import { rejected, thrown } from '../support/errors.js';
import { gate, settles, tick } from '../support/timing.js';

describe('closing a scope', () => {
  test("leaves the container's singletons and values, although it had to wait", async () => {
    const container = createContainer({
      port: value(80),
      db: provide(Spy, { lifetime: 'singleton' }),
      session: provide(Spy, { deps: ['db'], dispose: tick }),
    });
    const scope = container.createScope();
    const [db] = scope.resolve('session').args;
    await scope.dispose();
    expect(container.resolve('db')).toBe(db);
    expect(container.resolve('port')).toBe(80);
  });

  test.each(['0', '1', '3', '03', '13', '102', '0123'])(
    'leaves its siblings for the container to close, newest first (%s)',
    async (early) => {
      const { entry, closed } = journal();
      const container = createContainer({ a: entry('a') });
      const scopes = [0, 1, 2, 3].map(() => container.createScope());
      scopes.forEach((scope, id) => scope.resolve('a', { id }));
      for (const id of early) await scopes[id].dispose();
      await container.dispose();
      const late = [...'3210'].filter((id) => !early.includes(id));
      expect(closed).toEqual([...early, ...late].map((id) => `a ${id}`));
    },
  );

  test('again, while a disposer is under way, waits for that too', async () => {
    const { promise, open } = gate();
    const scope = createContainer({ a: provide(Spy, { dispose: () => promise }) }).createScope();
    scope.resolve('a');
    const first = scope.dispose();
    await tick();
    expect(await settles(scope.dispose())).toBe(false);
    open();
    await first;
  });

  test("from a constructor loses no failure of that instance's disposer", async () => {
    const stuck = new Error('stuck');
    const errors = [];
    const close = (owner) => owner.dispose().catch((error) => errors.push(...error.errors));
    const container = createContainer({
      a: factory(() => ({ closing: close(scope) }), { dispose: throwing(stuck) }),
    });
    const scope = container.createScope();
    await Promise.allSettled([scope.resolveAsync('a')]);
    await close(container);
    await tick();
    expect(errors).toEqual([stuck]);
  });

  test('that owns nothing leaves its siblings alone', async () => {
    const { entry, closed } = journal();
    const container = createContainer({ a: entry('a') });
    container.createScope().resolve('a');
    await container.createScope().dispose();
    await container.dispose();
    expect(closed).toEqual(['a']);
  });

  test('leaves its parent in the care of the container, while that has another child', async () => {
    const { entry, closed } = journal();
    const container = createContainer({ a: entry('a') });
    const parent = container.createScope();
    const children = [parent.createScope(), parent.createScope()];
    children.forEach((child, id) => child.resolve('a', { id }));
    await children[0].dispose();
    await container.dispose();
    expect(closed).toEqual(['a 0', 'a 1']);
  });

  test.each([
    ['a construction', factory(() => tick().then(() => ({})), { dispose: throwing() })],
    ['a failure to report', factory(throwing(), { deps: [provide(Spy, { dispose: throwing() })] })],
  ])('leaves its parent in the care of the container, while that has %s', async (_, work) => {
    const container = createContainer({ work, a: provide(Spy, { dispose() {} }) });
    const parent = container.createScope();
    const child = parent.createScope();
    child.resolve('a');
    thrown(() => parent.resolve('work'));
    void child.dispose();
    expect((await rejected(container.dispose())).errors).toHaveLength(1);
  });

  test('waits for the last of several constructions', async () => {
    const { entry, closed } = journal();
    const gates = [gate(), gate()];
    const slow = (index) => entry(`slow ${index}`, 'scoped', [factory(() => gates[index].promise)]);
    const scope = createContainer({ a: slow(0), b: slow(1) }).createScope();
    for (const key of ['a', 'b']) thrown(() => scope.resolve(key));
    const closing = scope.dispose();
    gates[0].open();
    expect([await settles(closing), closed]).toEqual([false, []]);
    gates[1].open();
    await closing;
    expect(closed).toEqual(['slow 1', 'slow 0']);
  });

  test.each(['scope', 'container'])(
    'is not needed for a failed undoing to be reported: the %s does so, once',
    async (which) => {
      const stuck = new Error('stuck');
      const part = provide(Spy, { dispose: throwing(stuck) });
      const container = createContainer({ a: factory(throwing(), { deps: [part] }) });
      const scope = container.createScope().createScope();
      thrown(() => scope.resolve('a'));
      expect((await rejected({ scope, container }[which].dispose())).errors).toEqual([stuck]);
      await container.dispose();
    },
  );
});

describe('DISPOSAL_FAILED', () => {
  async function failing(count) {
    const container = createContainer({
      a: factory((id) => ({ id }), { dispose: ({ id }) => Promise.reject(new Error(`stuck ${id}`)) }),
    });
    const scope = container.createScope();
    for (let id = count; id > 0; id--) scope.resolve('a', id);
    return rejected(scope.dispose());
  }

  test('lists each failure, and has the first as its cause', async () => {
    const { message, cause, errors } = await failing(2);
    expect(message).toBe('2 disposers failed:\n  "a": stuck 1\n  "a": stuck 2');
    expect(cause).toBe(errors[0]);
  });

  test.each([
    [20, '  "a": stuck 20'],
    [23, '  and 3 more'],
  ])('lists no more than 20 of %i failures', async (count, lastLine) => {
    const { message, errors } = await failing(count);
    expect([message.split('\n').at(-1), errors.length]).toEqual([lastLine, count]);
  });
});

test('a scope that is disposed during the clean-up of a failed resolve closes after that', async () => {
  const { entry, closed } = journal();
  const container = createContainer({
    a: entry('a'),
    b: entry('b', 'transient', [], { dispose: () => void (closed.push('b'), scope.dispose()) }),
    x: entry('x', 'scoped'),
    app: factory(throwing(), { deps: ['a', 'b'] }),
  });
  const scope = container.createScope();
  scope.resolve('x');
  thrown(() => container.resolve('app'));
  await scope.dispose();
  expect(closed).toEqual(['b', 'a', 'x']);
});

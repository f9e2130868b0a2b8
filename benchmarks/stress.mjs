/**
 * Scale checks of work that could grow faster than its size. Each row runs at its `size`, and at ten times that.
 *
 * `prepare(library, size)` sets up, and gives the function that is measured. That function checks its own result.
 * A row in `ns` is the function's CPU time, and a row in `bytes` is the heap that stays in use while its result is held.
 */
import assert from 'node:assert/strict';
import { AsyncResource } from 'node:async_hooks';

const upTo = (count) => Array.from({ length: count }, (_, index) => index);
const entries = (count, entryAt) => Object.fromEntries(upTo(count).map(entryAt));
const turn = () => new Promise((resolve) => setImmediate(resolve));
const codeOf = (promise) => promise.then(undefined, ({ code }) => code);

class Service {}

function deadline(method) {
  return async ({ createContainer, factory, flyweight, provide }, size) => {
    const container = createContainer({
      pool: factory(() => new Promise(() => {}), { lifetime: flyweight() }),
      handler: provide(Service, { deps: ['pool'], lifetime: 'scoped' }),
      worker: provide(Service, { deps: ['pool'], lifetime: 'singleton' }),
    });
    const requests = upTo(size).map(() => codeOf(container.createScope().resolveAsync('handler')));
    const controller = new AbortController();
    const call = codeOf(container[method]({ signal: controller.signal }));
    await turn();
    return async () => {
      controller.abort();
      assert.deepEqual(new Set(await Promise.all([call, ...requests])), new Set(['ABORTED']));
    };
  };
}

/** @param begin has one scope or child wait for `pool`, and gives its call that takes the signal */
function ownDeadlines(begin) {
  return async (library, size) => {
    const { createContainer, factory, flyweight, provide } = library;
    const container = createContainer({
      pool: factory(() => new Promise(() => {}), { lifetime: flyweight() }),
      handler: provide(Service, { deps: ['pool'], lifetime: 'scoped' }),
    });
    const controllers = upTo(size).map(() => new AbortController());
    const calls = controllers.map(({ signal }) => codeOf(begin(container, signal, library)));
    await turn();
    return async () => {
      for (const controller of controllers) controller.abort();
      assert.deepEqual(new Set(await Promise.all(calls)), new Set(['ABORTED']));
    };
  };
}

function disposeScope(container, signal) {
  const scope = container.createScope();
  void codeOf(scope.resolveAsync('handler'));
  return scope.dispose({ signal });
}

function startChild(container, signal, { provide }) {
  const worker = provide(Service, { deps: ['pool'], lifetime: 'singleton' });
  return container.extend({ worker }).start({ signal });
}

/** @param usedBy gives the places of the singletons that the one at a place gets through `lazy` */
function lazySingletons(usedBy) {
  return async ({ createContainer, lazy, provide }, size) => {
    let closed = 0;
    const options = { lifetime: 'singleton', dispose: () => void closed++ };
    const depsAt = (at) => usedBy(at, size).map((used) => lazy(`k${used}`));
    const container = createContainer(
      entries(size, (at) => [`k${at}`, provide(Service, { ...options, deps: depsAt(at) })]),
    );
    await container.start();
    return async () => {
      await container.dispose();
      assert.equal(closed, size);
    };
  };
}

async function busyScopes({ createContainer, factory }, size) {
  let closed = 0;
  const jobs = [];
  const work = () => new Promise((resolve) => jobs.push(resolve));
  const container = createContainer({
    job: factory(work, { lifetime: 'scoped', dispose: () => void closed++ }),
  });
  for (let count = 0; count < size; count++) void container.createScope().resolveAsync('job');
  return async () => {
    const closing = container.dispose();
    for (const finish of jobs) {
      await turn();
      finish({});
    }
    await closing;
    assert.equal(closed, size);
  };
}

function refsToSelector({ createContainer, provide, ref, select, value }, size) {
  const registry = {
    config: value({}),
    unrelated: provide(Service, { paramsFrom: 'config' }),
    selector: select({ cases: entries(size, (at) => [`case${at}`, provide(Service)]) }),
    ...entries(size, (at) => [`ref${at}`, ref('selector')]),
  };
  return () => {
    const container = createContainer(registry);
    assert(container.resolve('ref0', 'case0') instanceof Service);
    return container;
  };
}

function chainOfSources({ createContainer, provide, value }, size) {
  const registry = {
    k0: value({}),
    ...entries(size, (at) => [`k${at + 1}`, provide(Service, { paramsFrom: `k${at}` })]),
  };
  return () =>
    assert.throws(
      () => createContainer(registry),
      ({ problems }) => problems?.[0].code === 'LIMIT_EXCEEDED',
    );
}

function deepChildren({ createContainer, provide }, size) {
  let closed = 0;
  const own = provide(Service, { deps: ['db'], lifetime: 'singleton', dispose: () => void closed++ });
  const root = createContainer({ db: provide(Service, { lifetime: 'singleton' }) });
  return async () => {
    let child = root;
    for (let level = 0; level < size; level++) {
      child = child.extend({ [`k${level}`]: own });
      child.resolve(`k${level}`);
    }
    await root.dispose();
    assert.equal(closed, size);
  };
}

/** Its result is bound to the last job's async context, which a worker that went on would still be in. */
function worker({ createContainer, input, runInScope }, size) {
  const container = createContainer({ job: input() });
  return () =>
    new Promise((resolve) => {
      const run = (job) => {
        const scope = container.createScope({ job });
        runInScope(scope, async () => {
          assert.equal(scope.resolve('job'), job);
          await scope.dispose();
          if (job < size) setImmediate(run, job + 1);
          else resolve(new AsyncResource('worker'));
        });
      };
      run(1);
    });
}

/** Linear growth is 10, and quadratic growth 100. */
const linear = { growth: 20 };

/** `#` in a title stands for the two sizes. A row has a limit on its `growth`, or a `most` that it stays under. */
export const stressRows = [
  ['The deadline of `dispose()`, as # scopes wait for one flyweight', 100, deadline('dispose')],
  ['The deadline of `start()`, as # scopes wait for one flyweight', 100, deadline('start')],
  [
    'A `dispose()` deadline for each of # scopes that wait for one flyweight',
    200,
    ownDeadlines(disposeScope),
  ],
  ['A `start()` deadline for each of # children that wait for one flyweight', 200, ownDeadlines(startChild)],
  ['Closing a ring of # `lazy` singletons', 200, lazySingletons((at, size) => [(at + 1) % size])],
  [
    'Closing a chain of # `lazy` singletons',
    200,
    lazySingletons((at, size) => (at + 1 < size ? [at + 1] : [])),
  ],
  ['Closing # busy scopes, whose work ends in turn', 1000, busyScopes],
  [
    'Memory of # refs to a selector of as many cases, with one unrelated `paramsFrom`',
    50,
    refsToSelector,
    { unit: 'bytes', ...linear },
  ],
  ['Refusing a chain of # sources', 1100, chainOfSources],
  ['Making, using and closing children # deep', 1200, deepChildren],
  [
    'Memory of a worker that has scheduled # jobs from inside `runInScope`',
    20_000,
    worker,
    { unit: 'bytes', most: 1_000_000 },
  ],
].map(([title, size, prepare, target = { unit: 'ns', ...linear }]) => ({ title, size, prepare, ...target }));

/**
 * A request as a service with tenants has it: an input, the tenant's pool from a cache, a child logger for
 * each class, a transient and an async disposer.
 */
import assert from 'node:assert/strict';

class Logger {}

class ChildLogger {
  constructor(parent, { name }) {
    this.parent = parent;
    this.name = name;
  }
}

class Pool {
  constructor(tenant) {
    this.tenant = tenant;
    this.closed = 0;
  }
  [Symbol.dispose]() {
    this.closed++;
  }
}

class Transaction {
  constructor(request, poolOf, log) {
    this.pool = poolOf(request.tenant);
    this.log = log;
    this.closed = 0;
  }
  async [Symbol.asyncDispose]() {
    await null;
    this.closed++;
  }
}

/** It is handed its pool, where `Transaction` asks for it. */
class PooledTransaction {
  constructor(pool, log) {
    this.pool = pool;
    this.log = log;
    this.closed = 0;
  }
  async [Symbol.asyncDispose]() {
    await null;
    this.closed++;
  }
}

class Query {}

class Orders {
  constructor(transaction, query, log) {
    this.transaction = transaction;
    this.query = query;
    this.log = log;
  }
}

class Handler {
  constructor(request, orders, transaction, log) {
    this.request = request;
    this.orders = orders;
    this.transaction = transaction;
    this.log = log;
  }
}

const requests = ['acme', 'globex', 'initech', 'umbrella'].map((tenant) => ({ tenant }));

function ours({ createContainer, flyweight, input, lazy, provide, ref }, options) {
  const log = (name) => ref('log', { params: { name } });
  const scoped = (Class, deps) => provide(Class, { deps, lifetime: 'scoped' });
  const container = createContainer(
    {
      request: input(),
      logger: provide(Logger, { lifetime: 'singleton' }),
      log: provide(ChildLogger, { deps: ['logger'] }),
      pool: provide(Pool, { lifetime: flyweight() }),
      query: Query,
      transaction: scoped(Transaction, ['request', lazy('pool'), log('transaction')]),
      orders: scoped(Orders, ['transaction', 'query', log('orders')]),
      handler: scoped(Handler, ['request', 'orders', 'transaction', log('handler')]),
    },
    options,
  );
  return serving(container);
}

/** The pool takes its params from the input, and each logger finds out whose it is. */
function oursFromInput({ createContainer, consumer, factory, field, flyweight, input, provide }, options) {
  const scoped = (Class, deps) => provide(Class, { deps, lifetime: 'scoped' });
  const container = createContainer(
    {
      request: input(),
      logger: provide(Logger, { lifetime: 'singleton' }),
      log: factory((logger, who) => new ChildLogger(logger, { name: who.key }), {
        deps: ['logger', consumer()],
      }),
      pool: provide(Pool, { paramsFrom: field('request', 'tenant'), lifetime: flyweight() }),
      query: Query,
      transaction: scoped(PooledTransaction, ['pool', 'log']),
      orders: scoped(Orders, ['transaction', 'query', 'log']),
      handler: scoped(Handler, ['request', 'orders', 'transaction', 'log']),
    },
    options,
  );
  return serving(container);
}

function serving(container) {
  return (index, keep) => {
    const scope = container.createScope({ request: requests[index & 3] });
    keep(scope.resolve('handler'));
    return scope.dispose();
  };
}

/** It has no cache keyed by params, so a singleton keeps the pools and closes them with the container. */
function poolsByTenant() {
  const pools = new Map();
  function poolOf(tenant) {
    let pool = pools.get(tenant);
    if (pool === undefined) pools.set(tenant, (pool = new Pool(tenant)));
    return pool;
  }
  return { poolOf, dispose: () => pools.forEach((pool) => pool[Symbol.dispose]()) };
}

const log = (c, name) => new ChildLogger(c.get('logger'), { name });

async function inferdi(makeTransaction) {
  const { Container } = await import('@inferdi/inferdi');
  const container = new Container({ strict: false })
    .registerFactory('logger', () => new Logger())
    .registerFactory('pools', poolsByTenant)
    .registerFactory('query', () => new Query(), 'transient')
    .registerFactory('transaction', makeTransaction, 'scoped')
    .registerFactory(
      'orders',
      (c) => new Orders(c.get('transaction'), c.get('query'), log(c, 'orders')),
      'scoped',
    )
    .registerFactory(
      'handler',
      (c) => new Handler(c.get('request'), c.get('orders'), c.get('transaction'), log(c, 'handler')),
      'scoped',
    );
  return (index, keep) => {
    const scope = container.createScope().registerValue('request', requests[index & 3]);
    keep(scope.get('handler'));
    return scope.dispose();
  };
}

async function check(run, index, expectedTransaction) {
  const request = requests[index & 3];
  const log = (name) => new ChildLogger(new Logger(), { name });
  const transaction = expectedTransaction(request, log('transaction'));
  transaction.closed = 1;
  const orders = new Orders(transaction, new Query(), log('orders'));

  const handler = await run(index);
  assert.deepEqual(handler, new Handler(request, orders, transaction, log('handler')));
  assert.equal(handler.transaction, handler.orders.transaction);

  const next = await run(index);
  for (const shared of [(h) => h.request, (h) => h.transaction.pool, (h) => h.log.parent]) {
    assert.equal(shared(next), shared(handler));
  }
  for (const own of [(h) => h.transaction, (h) => h.orders.query, (h) => h.log]) {
    assert.notEqual(own(next), own(handler));
  }
}

export const tenantRequest = {
  ours,
  inferdi: () =>
    inferdi((c) => new Transaction(c.get('request'), c.get('pools').poolOf, log(c, 'transaction'))),
  check: (run, index) =>
    check(run, index, (request, log) => new Transaction(request, (tenant) => new Pool(tenant), log)),
};

export const tenantRequestFromInput = {
  ours: oursFromInput,
  inferdi: () =>
    inferdi(
      (c) => new PooledTransaction(c.get('pools').poolOf(c.get('request').tenant), log(c, 'transaction')),
    ),
  check: (run, index) => check(run, index, ({ tenant }, log) => new PooledTransaction(new Pool(tenant), log)),
};

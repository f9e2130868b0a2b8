// Shows that a long run with failures leaks nothing: `node benchmarks/soak.mjs [rounds] [scenario]`, after a build.
// It exits with 1 if the heap grows, or if what was opened differs from what was closed.
import { spawnSync } from 'node:child_process';
import { setImmediate } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import {
  createContainer,
  factory,
  flyweight,
  input,
  lazy,
  nested,
  provide,
  ref,
  value,
} from '../dist/index.js';

const HEAP_CAP_MB = 64;
/** Over a million rounds, this is about one byte a round. */
const MAX_GROWTH_MB = 1;
const SAMPLES = 10;
const CONCURRENCY = 50;
const WARM_UP_ROUNDS = 20_000;

/** How often constructors and disposers throw. */
const failureRates = { failedBuilds: 0.02, failedDisposers: 0.02 };

let seed = 1;
/** Seeded, so that a run can be repeated. */
function random() {
  seed = (seed * 48271) % 2147483647;
  return seed / 2147483647;
}

class Planned extends Error {}

/** The counts of the scenario that is running. */
let tally;

function mayFail(counter) {
  if (random() >= failureRates[counter]) return;
  tally[counter]++;
  throw new Planned();
}

class Resource {
  closed = false;

  constructor(...deps) {
    mayFail('failedBuilds');
    this.deps = deps.filter((dep) => dep instanceof Resource);
    tally.opened++;
  }

  assertUsable() {
    if (this.closed || this.deps.some((dep) => dep.closed)) tally.closedTooSoon++;
  }

  [Symbol.dispose]() {
    this.assertUsable();
    this.closed = true;
    tally.closed++;
    mayFail('failedDisposers');
  }
}

class SlowResource extends Resource {
  static async open(...deps) {
    await null;
    return new this(...deps);
  }

  async [Symbol.asyncDispose]() {
    await null;
    this[Symbol.dispose]();
  }
}

/** Counts the disposer failures that an error reports, and lets any error through that wasn't planned. */
function absorb(error) {
  if (error.code === 'DISPOSAL_FAILED' && error.errors.every((cause) => cause instanceof Planned)) {
    // `errors` keeps at most 1,000 of those that nobody awaited. The message counts them all.
    tally.reported += Number(/([\d,]+) disposers? failed/.exec(error.message)[1].replaceAll(',', ''));
  } else if (!(error.cause instanceof Planned)) {
    throw error;
  }
}

async function inScope(parent, inputs, work) {
  const scope = parent.createScope(inputs);
  await work(scope).catch(absorb);
  await scope.dispose().catch(absorb);
}

const scenarios = {
  scopes: {
    registry: {
      tenant: input(),
      database: provide(SlowResource, { via: 'open', lifetime: 'singleton' }),
      pool: provide(Resource, { deps: ['database'], lifetime: flyweight({ max: 20 }) }),
      transaction: provide(SlowResource, { via: 'open', deps: ['database', 'tenant'], lifetime: 'scoped' }),
      cursor: provide(Resource, { deps: ['transaction'] }),
      handler: factory((cursor, pool, tenant) => new Resource(cursor, pool(tenant)), {
        deps: ['cursor', lazy('pool'), 'tenant'],
        lifetime: 'scoped',
      }),
    },
    round: (container, index) =>
      inScope(container, { tenant: index % 30 }, async (scope) => {
        (await scope.resolveAsync('handler')).assertUsable();
        // Left open, for its parent to close.
        if (index % 10 === 0) await scope.createScope().resolveAsync('cursor');
      }),
  },

  children: {
    registry: {
      database: provide(SlowResource, { via: 'open', lifetime: 'singleton' }),
      pool: provide(Resource, { deps: ['database'], lifetime: flyweight({ max: 20 }) }),
      transaction: provide(Resource, { deps: ['database'], lifetime: 'scoped' }),
    },
    async round(container, index) {
      const child = container.extend({
        tenant: value({ id: index % 30 }),
        tenantPool: ref('pool', { paramsFrom: 'tenant' }),
        store: provide(SlowResource, { via: 'open', deps: ['tenantPool'], lifetime: 'singleton' }),
        handler: provide(Resource, { deps: ['store', 'transaction'] }),
      });
      await inScope(child, undefined, async (scope) => (await scope.resolveAsync('handler')).assertUsable());
      if (index % 10 === 0) {
        // Left open, for its parent to close.
        const grandchild = child.extend({
          view: provide(Resource, { deps: ['store'], lifetime: 'singleton' }),
        });
        await grandchild.start().catch(absorb);
        // Never closed. It owns nothing, so its parent must not keep it.
        container.extend({ tenant: value(index) }).resolve('tenant');
      }
      await child.dispose().catch(absorb);
    },
  },

  'bounded flyweights': {
    registry: {
      socket: Resource,
      pool: provide(SlowResource, { via: 'open', deps: ['socket'], lifetime: flyweight({ max: 25 }) }),
    },
    round: (container, index) =>
      index % 2
        ? container.resolveAsync('pool', { tenant: index }).catch(absorb)
        : inScope(container, undefined, async (scope) => {
            const pool = await scope.resolveAsync('pool', { tenant: index });
            // Long enough for other rounds to evict it.
            await setImmediate();
            pool.assertUsable();
          }),
  },

  'weak flyweights': {
    registry: {
      font: provide(Resource, { lifetime: flyweight({ max: 10 }) }),
      glyph: factory(
        (font) => {
          mayFail('failedBuilds');
          return { font };
        },
        { deps: [nested('font', 'font')], lifetime: flyweight({ weak: true }) },
      ),
    },
    async round(container, code) {
      try {
        const params = { code, font: { id: code >> 2 } };
        const glyph = container.resolve('glyph', params);
        if (container.resolve('glyph', params) !== glyph) throw new Error('A held glyph was built again.');
        glyph.font.assertUsable();
      } catch (error) {
        absorb(error);
      }
    },
  },
};

/** Weak entries go in two steps: the instance is collected, and then a finalizer drops its key. */
async function heapInMb() {
  for (let pass = 0; pass < 3; pass++) {
    await setImmediate();
    globalThis.gc();
  }
  return process.memoryUsage().heapUsed / 2 ** 20;
}

async function soak(name, { registry, round }, rounds) {
  tally = { opened: 0, closed: 0, closedTooSoon: 0, failedBuilds: 0, failedDisposers: 0, reported: 0 };
  const container = createContainer(registry);
  let index = 0;
  const play = async (count) => {
    for (const end = index + count; index < end;) {
      const length = Math.min(CONCURRENCY, end - index);
      await Promise.all(Array.from({ length }, () => round(container, index++)));
      // A `WeakRef` keeps its target until the event loop turns.
      await setImmediate();
    }
    return heapInMb();
  };

  // The container keeps the first 1,000 disposer failures that nobody awaited. Filling that isn't growth.
  const usualRate = failureRates.failedDisposers;
  failureRates.failedDisposers = 0.5;
  const heaps = [await play(WARM_UP_ROUNDS)];
  failureRates.failedDisposers = usualRate;

  const started = performance.now();
  while (heaps.length <= SAMPLES) heaps.push(await play(Math.ceil(rounds / SAMPLES)));
  await container.dispose().catch(absorb);

  const growth = Math.max(...heaps) - heaps[0];
  const seconds = (performance.now() - started) / 1000;
  console.log(`${name}: ${rounds.toLocaleString('en')} rounds in ${seconds.toFixed(1)} s`);
  console.log(`  heap (MB): ${heaps.map((heap) => heap.toFixed(1)).join(' ')}; grew ${growth.toFixed(2)}`);
  console.log(`  opened ${tally.opened}, closed ${tally.closed}; ${tally.failedBuilds} constructions failed`);
  console.log(`  ${tally.failedDisposers} disposers failed, ${tally.reported} reported`);
  return [
    growth > MAX_GROWTH_MB && `the heap grew by more than ${MAX_GROWTH_MB} MB`,
    tally.opened !== tally.closed && 'what was opened differs from what was closed',
    tally.closedTooSoon > 0 && `${tally.closedTooSoon} uses found an instance already closed`,
    tally.reported !== tally.failedDisposers && 'the failures reported differ from those that happened',
  ].flatMap((problem) => (problem ? `${name}: ${problem}.` : []));
}

const rounds = Number(process.argv[2] ?? 1_000_000);
const only = process.argv[3];
if (!Number.isSafeInteger(rounds) || rounds < 1000) {
  console.error(`The number of rounds must be a whole number from 1000 up, not "${process.argv[2]}".`);
  process.exitCode = 2;
} else if (only !== undefined && !Object.hasOwn(scenarios, only)) {
  console.error(`The scenario must be one of ${Object.keys(scenarios).join(', ')}, not "${only}".`);
  process.exitCode = 2;
} else if (process.env.SOAK_HEAP_CAPPED) {
  for (const [name, scenario] of Object.entries(scenarios)) {
    if (only !== undefined && name !== only) continue;
    for (const problem of await soak(name, scenario, rounds)) {
      console.error(problem);
      process.exitCode = 1;
    }
  }
} else {
  // The cap can be set only when a process starts.
  const flags = ['--expose-gc', `--max-old-space-size=${HEAP_CAP_MB}`];
  const { status } = spawnSync(
    process.execPath,
    [...flags, fileURLToPath(import.meta.url), ...process.argv.slice(2)],
    {
      stdio: 'inherit',
      env: { ...process.env, SOAK_HEAP_CAPPED: '1' },
    },
  );
  process.exitCode = status === 0 ? 0 : 1;
}

// Without promises, a bounded cache has one right state after each step, so this model is exact.
import { createContainer, flyweight, provide } from 'classwright';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { settings, timeout } from './support/settings.js';

class Pool {
  disposals = 0;
  constructor(readonly tenant: number) {}
  [Symbol.dispose]() {
    this.disposals++;
  }
}

const step = fc.record({
  does: fc.constantFrom(
    'resolve',
    'resolve',
    'resolve',
    'resolveInScope',
    'resolveInScope',
    'delete',
    'close',
    'clear',
  ),
  tenant: fc.nat(4),
  scope: fc.nat(1),
});
const steps = fc.array(step, { maxLength: 40, size: 'max' });

test.each([false, true])(
  'the least recently used leaves, and closes with its last scope (compile: %s)',
  { timeout },
  async (compile) => {
    const property = fc.asyncProperty(fc.integer({ min: 1, max: 3 }), steps, async (max, steps) => {
      const container = createContainer(
        { pool: provide(Pool, { lifetime: flyweight({ max }) }) },
        { compile },
      );
      const cache = container.cache('pool');
      const open = () => ({ real: container.createScope(), received: new Set<Pool>() });
      const scopes = [open(), open()];
      const built = new Set<Pool>();
      /** The least recently used first. */
      let cached: Pool[] = [];
      let hits = 0;

      for (const { does, tenant, scope } of steps) {
        const found = cached.find((pool) => pool.tenant === tenant);
        const others = cached.filter((pool) => pool !== found);
        if (does === 'delete') {
          expect(cache.delete(tenant)).toBe(found !== undefined);
          cached = others;
        } else if (does === 'clear') {
          cache.clear();
          cached = [];
        } else if (does === 'close') {
          await scopes[scope].real.dispose();
          scopes[scope] = open();
        } else {
          const pool = (does === 'resolve' ? container : scopes[scope].real).resolve('pool', tenant);
          expect(found ? pool === found : !built.has(pool) && pool.tenant === tenant).toBe(true);
          if (found) hits++;
          if (does === 'resolveInScope') scopes[scope].received.add(pool);
          built.add(pool);
          cached = [...others, pool].slice(-max);
        }
        const isKept = (pool: Pool) =>
          cached.includes(pool) || scopes.some(({ received }) => received.has(pool));
        expect([
          cache.size,
          cache.hits,
          cache.misses,
          ...[...built].map(({ disposals }) => disposals),
        ]).toEqual([cached.length, hits, built.size, ...[...built].map((pool) => (isKept(pool) ? 0 : 1))]);
      }
      await container.dispose();
      expect([...built].filter(({ disposals }) => disposals !== 1)).toEqual([]);
    });
    await fc.assert(property, settings(150));
  },
);

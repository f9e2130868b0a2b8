// Drafts of a pooled entry, and of what is done with it.
import fc from 'fast-check';
import { pick, weighted, type Drawn } from './arbitraries.js';

export const poolSetup = fc.noBias(
  fc.record({
    size: fc.constantFrom(1, 1, 2),
    life: weighted({ scoped: 2, transient: 1, singleton: 2, flyweight: 2, scopedFlyweight: 1 }),
    /** A sync factory returns a promise only when the pool is empty. */
    acquire: weighted({ async: 1, sync: 1 }),
    init: weighted({ none: 1, sync: 2, async: 1 }),
    /** What the disposer returns: nothing, a promise that is settled, or one that the script settles. */
    release: weighted({ sync: 1, resolved: 1, slow: 2 }),
    /** Before the script, while a singleton is still unbuilt and so is the attempt's to undo. */
    failingStartFirst: fc.boolean(),
    wrapped: weighted({ none: 4, same: 1, around: 1 }),
  }),
);

const step = fc.record({
  does: weighted({
    request: 3,
    requestUser: 3,
    close: 4,
    start: 1,
    failingStart: 1,
    evict: 1,
    fulfil: 4,
    reject: 2,
  }),
  which: pick,
  then: weighted({ idle: 4, nothing: 1, tick: 1 }),
});
export const poolSteps = fc.noBias(fc.array(step, { maxLength: 30, size: 'max' }));

export type PoolSetup = Drawn<typeof poolSetup>;
export type PoolStep = Drawn<typeof step>;

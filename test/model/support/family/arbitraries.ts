// Drafts of a container with its children, and of scripts that use them all at once.
import fc from 'fast-check';
import { oneIn, pick, weighted, type Drawn } from '../arbitraries.js';

const memberWith = (hooks: number) =>
  fc.record({
    life: weighted({ singleton: 5 + 4 * hooks, transient: 2, scoped: 2, flyweight: 1, bounded: 1 }),
    deps: fc.array(fc.record({ kind: weighted({ key: 8, lazy: 3, all: 1 }), to: pick }), {
      minLength: 1,
      maxLength: 2,
    }),
    /** Which entry it takes its params from. */
    source: fc.option(pick, { freq: 2, nil: undefined }),
    /** It is a factory that returns its first dep. */
    passes: oneIn(4),
    async: oneIn(3),
    dispose: weighted({ symbol: 4, asyncSymbol: 3, none: 1 }),
    start: weighted({ none: 3, sync: 2 * hooks, async: 2 * hooks }),
    stop: weighted({ none: 2, sync: 2 * hooks, async: 2 * hooks }),
    eager: weighted({ yes: 3, no: hooks }),
  });

function familyWith(hooks: number) {
  // One place for each key. Few keys make shadowing common.
  const members = (freq: number) =>
    fc.array(fc.option(memberWith(hooks), { freq, nil: undefined }), { minLength: 4, maxLength: 4 });
  const begins = weighted({ later: 1, idle: 1, withScope: 2 });
  const child = fc.record({ parent: pick, members: members(3), begins });
  return fc.noBias(
    fc.record({ root: members(6), children: fc.array(child, { minLength: 1, maxLength: 4 - hooks }) }),
  );
}

export const familyDraft = familyWith(0);
export const familyWithHooks = familyWith(1);

function scriptOf({ start = 1, close = 1, signals = 0 }) {
  const signal = weighted({ none: 3, fresh: 6 * signals, fired: signals });
  const step = fc.record({
    does: weighted({
      resolve: 3,
      resolveAsync: 9,
      callLazy: 3,
      open: 3,
      extend: 3,
      close: 2 * close,
      start: start * (1 + 2 * signals),
      abort: 5 * signals,
      stall: 2 * signals,
      failingStart: start,
      fulfil: 6,
      reject: start,
      drain: 1,
      breakBuild: start,
      breakDisposer: 1,
    }),
    site: pick,
    which: pick,
    signal,
    n: fc.nat(2),
    then: weighted({ idle: 5, nothing: 2, ticks: 2 }),
  });
  return fc.record({
    /** A `start` is called before the steps, and `n` constructions later one throws. */
    failingStart: fc.option(
      fc.record({ site: pick, n: fc.integer({ min: 1, max: 2 + 6 * signals }), signal }),
      {
        freq: 2,
        nil: undefined,
      },
    ),
    steps: fc.array(step, { maxLength: 40, size: 'max' }),
    /** Otherwise the root is left to close whatever is still open. */
    childrenFirst: oneIn(4),
    /** For the root's `dispose`. */
    signal,
    /** Steps taken once the root's `dispose` has been called. */
    late: fc.array(step, { maxLength: 6 }),
  });
}

export const familyScript = fc.noBias(fc.oneof(...[{}, { start: 3 }, { close: 2 }].map(scriptOf)));
export const scriptWithSignals = fc.noBias(
  fc.oneof(...[{ signals: 1 }, { signals: 1, start: 2 }, {}].map(scriptOf)),
);

export type FamilyDraft = Drawn<typeof familyDraft>;
export type Script = Drawn<typeof familyScript>;
export type Step = Script['steps'][number];

// Drafts of a container with its children, and of scripts that use them all at once.
import fc from 'fast-check';
import { oneIn, pick, weighted, type Drawn } from '../arbitraries.js';

const sometimes = <T>(arbitrary: fc.Arbitrary<T>, freq: number) =>
  fc.option(arbitrary, { freq, nil: undefined });

/** How an instance gets at the request's user. */
const reader = {
  /** Which input or scoped entry it injects with `current`. */
  current: sometimes(pick, 2),
  /** When its constructor asks for the user, and keeps the answer. Disposers and hooks always ask. */
  asks: weighted({ never: 2, atOnce: 1, afterWaiting: 1 }),
};

/** A selector's case, or a wrap. */
const part = fc.record({
  ...reader,
  life: weighted({ singleton: 4, transient: 1, scoped: 1, flyweight: 1, bounded: 1 }),
  keyed: fc.boolean(),
  dep: sometimes(pick, 2),
  async: oneIn(4),
  dispose: weighted({ symbol: 4, asyncSymbol: 2, none: 1 }),
});

/** What an entry has besides, in a family that serves requests. */
const serving = fc.record({
  ...reader,
  shape: weighted({ factory: 6, select: 3, selectWithRef: 2, selectByChild: 3, ref: 2, cachingRef: 4 }),
  refLife: weighted({ flyweight: 3, bounded: 2, singleton: 1, scoped: 1 }),
  /** Whether a flyweight has a `key`. */
  keyed: fc.boolean(),
  source: sometimes(
    fc.record({
      entry: pick,
      gives: weighted({ mail: 4, user: 3, choice: 2, config: 3 }),
      form: weighted({ field: 3, record: 2, key: 1, factory: 1, slowFactory: 2 }),
      /** Whether a source of `config` also asks for the user, as it might to log, and ignores the answer. */
      logs: fc.boolean(),
    }),
    3,
  ),
  cases: fc.tuple(part, part),
  wrap: fc.oneof({ weight: 2, arbitrary: fc.constant(undefined) }, { weight: 1, arbitrary: part }),
});

const memberWith = (hooks: number, serves: boolean) =>
  fc.record({
    life: weighted(
      serves
        ? { singleton: 3, transient: 3, scoped: 3, flyweight: 2, bounded: 2 }
        : { singleton: 5 + 4 * hooks, transient: 2, scoped: 2, flyweight: 1, bounded: 1 },
    ),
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
    serving: serves ? serving : fc.constant(undefined),
  });

function familyWith(hooks: number, serves = false) {
  // One place for each key. Few keys make shadowing common.
  const members = (freq: number) =>
    fc.array(fc.option(memberWith(hooks, serves), { freq, nil: undefined }), { minLength: 4, maxLength: 4 });
  const begins = weighted({ later: 1, idle: 1, withScope: 2 });
  const child = fc.record({ parent: pick, members: members(3), begins });
  return fc.noBias(
    fc.record({
      serves: fc.constant(serves),
      root: members(6),
      children: fc.array(child, { minLength: 1, maxLength: 4 - hooks }),
    }),
  );
}

export const familyDraft = familyWith(0);
export const familyWithHooks = familyWith(1);
export const familyWithRequests = familyWith(1, true);

function scriptOf({ start = 1, close = 1, signals = 0, requests = 0 }) {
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
      overlap: 12 * requests,
      use: 3 * requests,
      evict: 5 * requests,
    }),
    site: pick,
    which: pick,
    /** Which request's scope is current as the step is taken. */
    during: requests ? sometimes(pick, 6) : fc.constant(undefined),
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
export const scriptWithRequests = fc.noBias(
  fc.oneof(
    ...[
      { signals: 1, requests: 2 },
      { close: 2, requests: 1 },
    ].map(scriptOf),
  ),
);

export type FamilyDraft = Drawn<typeof familyDraft>;
export type MemberDraft = NonNullable<FamilyDraft['root'][number]>;
export type ServingDraft = Drawn<typeof serving>;
export type PartDraft = Drawn<typeof part>;
export type Script = Drawn<typeof familyScript>;
export type Step = Script['steps'][number];

// Drafts of registries and scripts. They refer to things by number, so any draft that shrinking makes is usable.
import fc from 'fast-check';

export type Drawn<A> = A extends fc.Arbitrary<infer T> ? T : never;

export const weighted = <T extends string>(weights: Record<T, number>) =>
  fc.constantFrom(...(Object.entries<number>(weights).flatMap(([name, n]) => Array(n).fill(name)) as T[]));
export const oneIn = (n: number) => fc.noBias(fc.nat(n - 1)).map((drawn) => drawn === n - 1);
export const pick = fc.noBias(fc.nat(23));

/** Each theme makes some features common, so that the races among them are met often. */
function registryOf({
  lazy = 1,
  flyweight = 1,
  held = 1,
  passing = 1,
  wild = 40,
  wraps = 1,
  common = false,
}) {
  const dep = fc.record({
    kind: weighted({
      key: 12,
      lazy: 2 * lazy,
      lazyAsync: 2 * lazy,
      optional: 1,
      absent: 1,
      all: 1,
      scopes: 2,
      nested: 2,
    }),
    to: pick,
    /** When a `lazy` function is called, besides by the script. */
    eager: weighted({ never: 3, atOnce: 1, afterWaiting: 1, inDisposer: 1 }),
    /** It may point anywhere, which is how loops, captives and unknown keys arise. */
    wild: oneIn(wild),
  });
  const init = weighted({ none: 6, sync: 1, async: 1 });
  const dispose = weighted({ symbol: 4, asyncSymbol: 4, method: 1, function: 1, none: 2, off: 1 });
  const definition = {
    kind: weighted({ class: 6, factory: 6, via: 2, pass: 2 * passing, ref: 2 * passing, given: 3 }),
    life: weighted({ transient: 3, held: 2 * held, flyweight: 2 * flyweight }),
    bound: weighted({ none: 4, one: 3, two: 1, weak: 1 }),
    deps: fc.array(dep, { maxLength: 3 }),
    target: dep,
    record: oneIn(5),
    schema: weighted({ none: 6, sync: 5, async: 1 }),
    async: fc.boolean(),
    init,
    dispose,
    binds: weighted({ nothing: 3, n: 2, choice: 3, invalid: 3 }),
    /** Params that are bound on the definition itself. */
    own: weighted({ none: 10, one: 1, two: 2 }),
    /** Whether the schema is one that tells when it runs, and not a plain zod object. */
    watched: oneIn(3),
    traits: oneIn(4),
  };
  const factoryWrap = fc.record({
    deps: fc.array(dep, { maxLength: 2 }),
    async: fc.boolean(),
    init,
    dispose,
  });
  const entry = fc.record({
    ...definition,
    cases: fc.oneof(
      { weight: 6, arbitrary: fc.constant(undefined) },
      { weight: 1, arbitrary: fc.array(fc.record(definition), { minLength: 2, maxLength: 3 }) },
    ),
    named: fc.oneof(
      { weight: 3, arbitrary: fc.constant(undefined) },
      { weight: 1, arbitrary: fc.constant('convert' as const) },
      { weight: 1, arbitrary: fc.record(definition) },
    ),
    tagged: oneIn(4),
    wrap: fc.oneof(
      { weight: 14, arbitrary: fc.constant(undefined) },
      { weight: 1, arbitrary: fc.constant('function' as const) },
      { weight: 2 * wraps, arbitrary: factoryWrap },
    ),
    byFunction: fc.boolean(),
    classKey: weighted({ none: 4, as: 1, own: 1 }),
    override: weighted({ none: 14, statesLifetime: 1, keepsLifetime: 1 }),
  });
  // Entries that live with the container, then entries that may need a scope.
  return fc.record({
    shared: fc.array(entry, { minLength: 1, maxLength: 5 }),
    scoped: fc.array(entry, { maxLength: 4 }),
    /** The lifetime of a slow entry that all the others need, as they might a database. */
    common: common ? weighted({ singleton: 2, flyweight: 1 }) : fc.constant(undefined),
  });
}

const themes = [
  {},
  { flyweight: 4 },
  { lazy: 3, held: 2 },
  { lazy: 3, flyweight: 4 },
  { held: 4 },
  { passing: 3 },
  { wild: 6 },
  { held: 2, wraps: 4 },
  { wraps: 2, common: true },
];

export const registryDraft = fc.noBias(fc.oneof(...themes.map(registryOf)));

function scriptOf({ evict = 1, fail = 1, settle = 1, lazy = 1 }) {
  const step = fc.record({
    does: weighted({
      resolve: 5,
      resolveAsync: 10,
      crowd: 2 * fail,
      resolver: 1,
      resolveAll: 1,
      resolveAllAsync: 1,
      callLazy: 3 * lazy,
      open: 3,
      openInjected: 3,
      close: 3,
      start: fail,
      retryStart: fail,
      delete: evict,
      clear: evict,
      fulfil: 5 * settle,
      reject: fail,
      drain: settle,
      breakBuild: fail,
      breakDisposer: fail,
    }),
    scope: pick,
    which: pick,
    params: weighted({ none: 10, n: 6, choice: 3, tree: 2, invalid: 1 }),
    n: fc.nat(2),
    byClass: fc.boolean(),
    /** How far promises get before the next step. */
    then: weighted({ idle: 5, nothing: 2, tick: 1, ticks: 1 }),
  });
  return fc.record({
    /** Steps that are taken first, and all as `crowd`, since calls share most while nothing is cached. */
    opening: fc.oneof(fc.constant([]), fc.array(step, { minLength: 1, maxLength: 5 })),
    steps: fc.array(step, { maxLength: 50, size: 'max' }),
    /** `start` is called before the steps, and this many constructions later one throws. */
    failingStart: fc.option(fc.nat(4), { freq: fail > 1 ? 4 : 1, nil: undefined }),
    /** Abrupt: the container is disposed with scopes open and work in flight. */
    ending: weighted({ orderly: 1, abrupt: 1 }),
    /** Steps taken while the container is closing. */
    late: fc.array(step, { maxLength: 4 }),
  });
}

export const script = fc.noBias(
  fc.oneof(...[{ evict: 4 }, { fail: 3 }, { settle: 3, lazy: 3, evict: 3 }].map(scriptOf)),
);

/** An entry that nothing uses, and where it goes among the others. */
export const unusedEntry = fc.record({
  at: pick,
  dep: weighted({ lazy: 3, lazyAsync: 1, scopes: 2, key: 2 }),
  to: pick,
  life: weighted({ transient: 1, scoped: 1 }),
});

export type UnusedEntry = Drawn<typeof unusedEntry>;
export type RegistryDraft = Drawn<typeof registryDraft>;
export type EntryDraft = RegistryDraft['shared'][number];
export type DefinitionDraft = NonNullable<EntryDraft['cases']>[number];
export type DepDraft = EntryDraft['target'];
export type Script = Drawn<typeof script>;
export type Step = Script['steps'][number];

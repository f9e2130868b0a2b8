// Drafts of registries and scripts. They refer to things by number, so any draft that shrinking makes is usable.
import fc from 'fast-check';

export type Drawn<A> = A extends fc.Arbitrary<infer T> ? T : never;

const weighted = <T extends string>(weights: Record<T, number>) =>
  fc.constantFrom(...(Object.entries<number>(weights).flatMap(([name, n]) => Array(n).fill(name)) as T[]));
const oneIn = (n: number) => fc.noBias(fc.nat(n - 1)).map((drawn) => drawn === n - 1);
const pick = fc.noBias(fc.nat(23));

/** Each theme makes some features common, so that the races among them are met often. */
function registryOf({ lazy = 1, flyweight = 1, held = 1, passing = 1, wild = 40 }) {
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
  const definition = {
    kind: weighted({ class: 6, factory: 6, via: 2, pass: 2 * passing, ref: 2 * passing, given: 3 }),
    life: weighted({ transient: 3, held: 2 * held, flyweight: 2 * flyweight }),
    bound: weighted({ none: 4, one: 3, two: 1, weak: 1 }),
    deps: fc.array(dep, { maxLength: 3 }),
    target: dep,
    record: oneIn(5),
    schema: weighted({ none: 6, sync: 5, async: 1 }),
    async: fc.boolean(),
    init: weighted({ none: 6, sync: 1, async: 1 }),
    dispose: weighted({ symbol: 4, asyncSymbol: 4, method: 1, function: 1, none: 2, off: 1 }),
    binds: weighted({ nothing: 3, n: 2, choice: 3, invalid: 3 }),
  };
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
    wrapped: oneIn(8),
  });
  // Entries that live with the container, then entries that may need a scope.
  return fc.record({
    shared: fc.array(entry, { minLength: 1, maxLength: 5 }),
    scoped: fc.array(entry, { maxLength: 4 }),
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
];

export const registryDraft = fc.noBias(fc.oneof(...themes.map(registryOf)));

function scriptOf({ evict = 1, fail = 1, settle = 1, lazy = 1 }) {
  const step = fc.record({
    does: weighted({
      resolve: 5,
      resolveAsync: 10,
      resolver: 1,
      resolveAll: 1,
      resolveAllAsync: 1,
      callLazy: 3 * lazy,
      open: 3,
      openInjected: 3,
      close: 3,
      start: fail,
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
    /** How far promises get before the next step. */
    then: weighted({ idle: 5, nothing: 2, tick: 1, ticks: 1 }),
  });
  return fc.record({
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

export type RegistryDraft = Drawn<typeof registryDraft>;
export type EntryDraft = RegistryDraft['shared'][number];
export type DefinitionDraft = Omit<EntryDraft, 'cases' | 'named' | 'tagged' | 'wrapped'>;
export type DepDraft = EntryDraft['target'];
export type Script = Drawn<typeof script>;
export type Step = Script['steps'][number];

// Drafts of containers whose entries find each other in every way there is.
import fc from 'fast-check';
import { oneIn, pick, weighted, type Drawn } from '../arbitraries.js';

export const RANKS = [0, 1, 2, 3];

const life = weighted({ transient: 5, singleton: 2, scoped: 1 });
const dep = fc.record({
  kind: weighted({
    key: 6,
    optional: 1,
    field: 1,
    absentField: 1,
    all: 1,
    keyedAll: 2,
    keyedNested: 1,
    consumer: 4,
    implicit: 1,
    optionalImplicit: 1,
  }),
  to: pick,
  byClass: fc.boolean(),
  lazy: oneIn(3),
  /** It lies within an inline definition. */
  inline: weighted({ no: 5, class: 1, factory: 2 }),
  life,
});

const entry = fc.record({
  kind: weighted({ class: 6, factory: 4, ref: 2, select: 2, input: 1 }),
  naming: weighted({ name: 3, nameAndAs: 1, nameAndClass: 1, as: 1, class: 2 }),
  life,
  deps: fc.array(dep, { minLength: 1, maxLength: 3 }),
  tagged: fc.boolean(),
  /** It declares a parameter, and states nothing. */
  unstated: oneIn(20),
  /** Its mistakes are left in. */
  wild: oneIn(12),
});

const container = fc.record({
  parent: pick,
  entries: fc.tuple(...RANKS.map(() => fc.option(entry, { freq: 3, nil: undefined }))),
  /** What is given to `build`. */
  unregistered: entry,
});

export const wiringDraft = fc.noBias(
  fc.record({
    containers: fc.array(container, { minLength: 2, maxLength: 4 }),
    strict: oneIn(3),
    childrenFirst: fc.boolean(),
  }),
);

export type WiringDraft = Drawn<typeof wiringDraft>;
export type EntryDraft = Drawn<typeof entry>;
export type DepDraft = Drawn<typeof dep>;

// How often a registry uses each feature. A program is drawn in one style.
import type { Lifetime } from './program.js';

type Kinds = Partial<Record<'service' | 'value' | 'ref' | 'select', number>>;

/** `entries`, `cases` and `lifetimes` hold weights, and the rest are percentages. */
export interface Style {
  entries: Kinds;
  cases: Kinds;
  lifetimes: Partial<Record<Lifetime, number>>;
  /** A class or a factory has a lifetime. */
  cached: number;
  /** A ref that is an entry has a lifetime. */
  cachedRef: number;
  schema: number;
  deps: number;
  /** A selector has `params`. */
  boundChoice: number;
  /** A selector has each of `by`, `default` and `fallback`. */
  selectorOption: number;
  /** A container has plugins. */
  plugins: number;
}

/** Every feature, at about the rate of a real app. */
const varied: Style = {
  entries: { service: 4, value: 1, ref: 4, select: 4 },
  cases: { service: 5, value: 1, ref: 6, select: 1 },
  lifetimes: {
    singleton: 12,
    scoped: 5,
    transient: 1,
    flyweight: 4,
    boundedFlyweight: 2,
    keyedFlyweight: 4,
    scopedFlyweight: 1,
    weakFlyweight: 1,
  },
  cached: 65,
  cachedRef: 45,
  schema: 55,
  deps: 40,
  boundChoice: 35,
  selectorOption: 22,
  plugins: 45,
};

/**
 * Many ways to a few singletons. Params that pass through several refs and selectors meet the most rules, and the
 * varied style seldom draws four features on one way.
 */
const aliased: Style = {
  entries: { ref: 1, select: 1 },
  cases: { service: 2, ref: 10, select: 1 },
  lifetimes: { singleton: 12, scoped: 1, keyedFlyweight: 1 },
  cached: 90,
  cachedRef: 40,
  schema: 30,
  deps: 5,
  boundChoice: 60,
  selectorOption: 12,
  plugins: 75,
};

export const styles = [varied, aliased];

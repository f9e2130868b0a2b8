// What a correction consists of, and shorthands for its example.
import type { Difference, Kind } from '../support/compare.js';
import type { Definition, Params, Program, Registry, Step } from '../support/program.js';
import type { Change } from './changes.js';
import type { Way, Ways } from './ways.js';

export interface Correction {
  name: string;
  reason: string;
  /** The releases that give the old result. */
  releases: string[];
  /** The least program that shows it, and the outcome of its last step in those releases and now. */
  example: { program: Program; before: string; after: string };
  /** Set where the manual promises neither result. */
  eitherIsRight?: true;
  /** A test for each kind of difference that the correction causes. */
  covers: Partial<Record<Exclude<Kind, 'accepted' | 'arguments'>, Test>> & {
    /** Is asked about one param, and one way to the constructor that got it. */
    arguments?(change: Change, way: Way): boolean;
  };
}

export type Test = (difference: Difference, ways: Ways) => boolean;

export const transient: Definition = { kind: 'class' };
export const singleton: Definition = { kind: 'class', lifetime: 'singleton' };

export const ref = (to: string, options?: Partial<Definition>): Definition => ({
  kind: 'ref',
  to,
  ...options,
});

export const select = (cases: Registry, options?: Partial<Definition>): Definition => ({
  kind: 'select',
  cases,
  ...options,
});

export function app(registry: Registry, ...wrapped: string[]): Step {
  const plugins = wrapped.length
    ? [{ wrap: Object.fromEntries(wrapped.map((key) => [key, {}])) }]
    : undefined;
  return { call: 'createContainer', as: 'app', registry, plugins };
}

export const resolve = (on: string, key: string, params?: Params): Step => ({
  call: 'resolve',
  on,
  key,
  params,
});

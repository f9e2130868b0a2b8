// What code, decorators, plugins and files all produce, with the types erased. Other copies of the
// library read these objects too, so the brands and field names are fixed.
import type { Location } from '../errors/container-error.js';

/** Holds the `kind` of a definition, a marker, a flyweight lifetime or a plugin. */
export const KIND: unique symbol = Symbol.for('classwright.kind');

/** Holds a decorated class's `Declare`, on the class and its prototype, or in its `Symbol.metadata`. */
export const DECLARE: unique symbol = Symbol.for('classwright.declare');

export type Name = string | symbol;
export type Constructor = new (...args: unknown[]) => object;
export type Callback = (...args: unknown[]) => unknown;

/**
 * | kind | target | options |
 * |---|---|---|
 * | `class`, `factory` | the class, the function | the user's |
 * | `value`, `ref` | the value, the key | the user's |
 * | `select` | | the user's |
 * | `input` | | `{ schema? }` |
 * | `flyweight`, `plugin` | | the user's |
 * | `optional`, `param` | the key, the field | |
 * | `all` | the tag | `{ keyed? }` |
 * | `lazy` | the key, a function that returns a class, or an `all` or `optional` | `{ async? }` |
 * | `scopes`, `consumer` | | |
 * | `nested` | the key | `{ field, keyed? }`, or the user's where they are not an object |
 * | `current` | the key | |
 * | `field` | the key | `{ path }` |
 * | `unknown` | a message: why a decorator could not infer this dep, and the remedy | |
 */
export type Kind =
  | 'class'
  | 'factory'
  | 'value'
  | 'ref'
  | 'select'
  | 'input'
  | 'flyweight'
  | 'plugin'
  | 'optional'
  | 'all'
  | 'lazy'
  | 'scopes'
  | 'param'
  | 'nested'
  | 'field'
  | 'consumer'
  | 'current'
  | 'unknown';

/** Unchecked until assembly: JavaScript and files can put anything here. */
export type Options = Readonly<Record<string, unknown>>;

/**
 * Finds where part of a definition is in its file, by a path through its options such as `['deps', 1]`. If the file has
 * no such part, it finds the nearest enclosing part.
 */
export type Locate = (path: readonly PropertyKey[]) => Location | undefined;

export interface Form {
  readonly [KIND]: Kind;
  readonly target: unknown;
  readonly options: Options;
  /** Set on definitions that come from a file. */
  readonly locate?: Locate;
  /** On a case from a file: the fault to report if its params are ever demanded, such as an unset variable. */
  readonly unusable?: unknown;
}

/** A dep that is assigned after construction and before `init`. */
export interface Field {
  readonly name: Name;
  readonly dep: unknown;
  set(instance: object, value: unknown): void;
}

/**
 * What decorators declared for `target`, its parents' declarations included. `registration` holds the options
 * that `provide` was given, which override the `options` returned.
 */
export type Declare = (
  target: Constructor,
  registration: Options,
) => {
  readonly options: Options;
  readonly fields: readonly Field[];
  /** Whether the class may stand as a dep without being registered. */
  readonly injectable: boolean;
};

export const NO_OPTIONS: Options = Object.freeze({});

export function form(kind: Kind, target?: unknown, options: unknown = NO_OPTIONS): Form {
  return { target, options: options as Options, [KIND]: kind };
}

export function kindOf(value: unknown): Kind | undefined {
  return typeof value === 'object' ? (value as Partial<Form> | null)?.[KIND] : undefined;
}

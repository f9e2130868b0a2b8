// The parts that compile errors are made of. A problem is a string literal type that holds its message, and
// `never` means none.
import type { IsOpen } from './basics.js';
import type { Definition } from './forms.js';

export type Quoted<Key> = Key extends string | number
  ? `'${Key}'`
  : Key extends symbol
    ? 'a symbol key'
    : Key extends Definition
      ? 'an inline definition'
      : 'a class key';

/** Messages count arguments from 1. */
export type Ordinal<Index, Counted extends unknown[] = []> = Index extends `${Counted['length']}`
  ? [...Counted, unknown]['length'] & number
  : Ordinal<Index, [...Counted, unknown]>;

/** A key that is only known to be a `string` or a `symbol` is left to the check at creation. */
export type Unregistered<Key> = Key extends string | symbol
  ? IsOpen<Key> extends true
    ? never
    : `needs ${Quoted<Key>}, which is not registered`
  : never;

export type Unless<Given, Expected, Message> = [Given] extends [Expected] ? never : Message;

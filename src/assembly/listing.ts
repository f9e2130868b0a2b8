// Reads what `createContainer`, `extend` and `override` are given: registries, and entries without a key.
import { KIND, kindOf, NO_OPTIONS, type Form, type Options } from '../definitions/model.js';
import { declarationsOf } from '../graph/classes.js';
import type { Graph } from '../graph/graph.js';
import { isPlain, namesOf } from '../params/fields.js';

const ENTRY_KINDS: readonly unknown[] = ['class', 'factory', 'value', 'ref', 'select', 'input'];

export function isDefinition(value: unknown): value is Form {
  return ENTRY_KINDS.includes(kindOf(value));
}

/** A snapshot of a registry. `override` reads it again later, when the user's object may have changed. */
export class Listing {
  constructor(
    /** Each entry's key, or a unique token if it has none. */
    readonly keys: readonly unknown[],
    readonly definitions: readonly unknown[],
  ) {}
}

/** A value that is not a registry is returned as it is, and merge.ts reports it. */
export function listingOf(registry: unknown): unknown {
  if (!isPlain(registry) || kindOf(registry)) return registry;
  const keys = namesOf(registry);
  return new Listing(
    keys,
    keys.map((key) => registry[key]),
  );
}

/** @param replaced for `override`, the graph whose entries the items replace */
export function listingsOf(given: unknown, replaced?: Graph): unknown[] {
  if (!Array.isArray(given)) return [listingOf(given)];
  return given.map((item: unknown) => {
    if (typeof item !== 'function' && !isDefinition(item)) return listingOf(item);
    const Class = classOf(item);
    const found = replaced?.find(Class);
    const isEntry = found && found.graph === replaced && !found.parent;
    return new Listing([!replaced ? {} : isEntry ? (found.token ?? found.key) : Class], [item]);
  });
}

/** The class that names an entry without a key: its `as`, else its own. */
export function classOf(item: unknown): unknown {
  const isBare = typeof item === 'function';
  const Class = isBare ? item : (item as Form)[KIND] === 'class' && (item as Form).target;
  const options = isBare ? NO_OPTIONS : ((item as Form).options as Options | null);
  const declared = typeof Class === 'function' ? declarationsOf(Class, { deps: [] })?.options.as : undefined;
  return [options?.as, declared, Class, options?.base].find((one) => typeof one === 'function');
}

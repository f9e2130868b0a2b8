// Makes real definitions from entries, through the public API.
import { injectable } from 'classwright/decorators';
import { api } from '../definitions.js';
import { RANKS } from './arbitraries.js';
import type { Dep, Entry, Key, Level } from './entries.js';

/** Every instance, real or expected. */
export class Made {
  readonly args: unknown[];
  constructor(
    readonly label = 'unstated',
    ...args: unknown[]
  ) {
    this.args = args;
  }
}

class Implicit extends Made {
  constructor() {
    super('implicit');
  }
}
(injectable({ lifetime: 'singleton' }) as any)(Implicit);

export const KIDS = { left: { n: 1 }, right: { n: 2 } };

const classes = new Map<Key, unknown>();

export function realKey(key?: Key) {
  if (!key || key.startsWith('n')) return key;
  if (!classes.has(key))
    classes.set(
      key,
      {
        [key]: class extends Made {
          constructor(label?: string, ...args: unknown[]) {
            super(label, ...args);
          }
        },
      }[key],
    );
  return classes.get(key);
}

/** One item for each entry, which keeps the order of those with and without keys. */
export function registriesOf({ name, entries }: Level) {
  const deps = [api.consumer(), api.param('n')];
  const leaf = api.factory((who: unknown, n: number) => new Made(`${name}.leaf`, who, n), { deps });
  const items = entries.map((entry) =>
    entry.name ? { [entry.name]: definitionOf(entry) } : definitionOf(entry),
  );
  return [{ leaf }, ...items];
}

export function definitionOf({ label, kind, life, deps, as, Class, taggedAt, unstated }: Entry): unknown {
  if (kind === 'input') return api.input();
  const tags = taggedAt === undefined ? undefined : RANKS.slice(taggedAt).map((rank) => `below ${rank + 1}`);
  const identity = { tags, ...(as && { as: realKey(as) }) };
  if (kind === 'select')
    return api.select({ ...identity, cases: { only: depOf(deps[0]!) }, default: 'only' });
  if (kind === 'ref')
    return api.ref(depOf(deps[0]!), { ...identity, lifetime: life === 'transient' ? undefined : life });
  const options = {
    ...identity,
    lifetime: life,
    deps: unstated ? undefined : [api.value(label), ...deps.map(depOf)],
    params: deps.some((dep) => dep.kind === 'keyedNested') ? { kids: KIDS } : undefined,
  };
  if (kind === 'class') return api.provide(realKey(Class), options);
  return api.factory((first: string, ...args: unknown[]) => new Made(first, ...args), options);
}

function depOf({ kind, to, below, lazy, inline }: Dep): unknown {
  const key = realKey(to);
  const dep = {
    key: () => key,
    optional: () => api.optional(key),
    field: () => api.field(key, 'label'),
    absentField: () => api.field(key, 'absent', 'label'),
    all: () => api.all(`below ${below}`),
    keyedAll: () => api.all(`below ${below}`, { keyed: true }),
    keyedNested: () => api.nested('kids', 'leaf', { keyed: true }),
    consumer: () => api.consumer(),
    implicit: () => Implicit,
    optionalImplicit: () => api.optional(Implicit),
    inline: () => definitionOf(inline!),
  }[kind]();
  return lazy ? api.lazy(dep) : dep;
}

// Assigns each problem to the items and links that it concerns.
import type { ContainerError, ErrorCode, Location } from '../../errors/container-error.js';
import { append, reachable } from '../../graph/walk.js';
import type { Item, Link, Outline } from '../outline.js';

export interface Faults {
  readonly codes: ReadonlyMap<Item, readonly string[]>;
  readonly links: ReadonlySet<Link>;
}

/** The path of such a problem ends with the key at fault. */
const ABOUT_A_KEY: readonly ErrorCode[] = ['UNKNOWN_KEY', 'AMBIGUOUS_KEY', 'DUPLICATE_KEY'];

export function faultsOf({ items, links }: Outline, problems: readonly ContainerError[]): Faults {
  const itemsByEntry = new Map<string, Item[]>();
  for (const item of items) append(itemsByEntry, item.entry, item);
  const codes = new Map<Item, string[]>();
  const chained = new Map<string, string[]>();

  for (const { code, path, location } of problems) {
    const keys = path.map(String);
    const isChain = code === 'CYCLE' || code === 'CAPTIVE_DEPENDENCY';
    if (isChain) keys.slice(1).forEach((key, index) => append(chained, keys[index]!, key));
    const suspects = isChain ? keys.slice(0, 1) : ABOUT_A_KEY.includes(code) ? keys.slice(-1) : keys;
    const candidates = suspects.flatMap((key) => itemsByEntry.get(key) ?? []);
    const item = (location && nearestBefore(candidates, location)) ?? itemsByEntry.get(suspects.at(-1)!)?.[0];
    if (item && !codes.get(item)?.includes(code)) append(codes, item, code);
  }

  const isFaulty = ({ from, to, kind }: Link): boolean =>
    to.kind === 'missing' ||
    (to.key !== undefined &&
      Boolean(chained.get(from.entry)?.includes(to.key)) &&
      kind !== 'current' &&
      !(kind === 'lazy' && codes.get(from)?.includes('CYCLE')));
  // A chain's path skips cases and inline definitions, so the links into those are marked too.
  const into = new Map<Item, Link[]>();
  for (const link of links) if (link.to.key === undefined) append(into, link.to, link);
  return { codes, links: reachable(links.filter(isFaulty), ({ from }) => into.get(from)) };
}

/** The item whose text a place falls in. */
function nearestBefore(items: readonly Item[], { file, line, column }: Location): Item | undefined {
  const order = (a: Location, b: Location): number => a.line - b.line || a.column - b.column;
  return items
    .filter(({ location }) => location?.file === file && order(location, { file, line, column }) <= 0)
    .sort((a, b) => order(b.location!, a.location!))[0];
}

// Turns each inline `ref` into links from its user, since a box named "ref" would say nothing.
import { append } from '../../graph/walk.js';
import { lifetimeOf, type Item, type Link } from '../outline.js';
import type { Faults } from './faults.js';

/** A link as it is drawn. */
export interface Joined extends Link {
  readonly faulty: boolean;
  /** The lifetime of an inline ref on the way, which keeps an instance of its own. */
  readonly kept?: string | undefined;
}

export interface Drawn {
  readonly items: readonly Item[];
  readonly links: readonly Joined[];
  readonly codes: ReadonlyMap<Item, readonly string[]>;
}

export function withoutInlineRefs(items: readonly Item[], links: readonly Link[], faults: Faults): Drawn {
  const onward = new Map<Item, Link[]>();
  for (const link of links)
    if (link.from.kind === 'ref' && link.from.key === undefined) append(onward, link.from, link);
  const codes = new Map(faults.codes);

  const join = (link: Joined, passed: readonly Item[]): Joined[] => {
    const { from, to: ref } = link;
    if (!onward.has(ref)) return [link];
    if (passed.includes(ref)) return [];
    // The ref is written inside its user, whose box takes over its faults.
    codes.set(from, [...new Set([...(codes.get(from) ?? []), ...(faults.codes.get(ref) ?? [])])]);
    return onward.get(ref)!.flatMap((next) => {
      const way = next.kind === 'ref' ? { ...link, kept: link.kept ?? lifetimeOf(ref) } : next;
      return join({ ...way, from, to: next.to, faulty: faults.links.has(next) }, [...passed, ref]);
    });
  };
  return {
    items: items.filter((item) => !onward.has(item)),
    links: links.flatMap((link) =>
      onward.has(link.from) ? [] : join({ ...link, faulty: faults.links.has(link) }, []),
    ),
    codes,
  };
}

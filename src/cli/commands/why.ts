// `classwright why`: shows what a key needs, and what needs it.
import { printable } from '../../errors/wording.js';
import { append } from '../../graph/walk.js';
import type { App } from '../app.js';
import type { Result } from '../command.js';
import {
  entryNamed,
  lifetimeOf,
  makerOf,
  noteOn,
  notesOf,
  outlineOf,
  type Item,
  type Link,
} from '../outline.js';
import type { Paint } from '../terminal.js';
import { lines, showPlace } from '../text.js';

/** Deeper than this, a tree is mostly indentation. `--json` has the rest. */
const MAX_DEPTH = 40;

/** The links followed one way. */
class Direction {
  readonly #links = new Map<Item, Link[]>();

  constructor(
    links: readonly Link[],
    readonly end: 'from' | 'to',
  ) {
    for (const link of links) append(this.#links, link[end === 'to' ? 'from' : 'to'], link);
  }

  /** Everything reached, nearest first, each with the item that first led to it. */
  reached(start: Item): object[] {
    const found = new Map<Item, { depth: number; [detail: string]: unknown }>([[start, { depth: 0 }]]);
    for (const [item, { depth }] of found) {
      for (const link of this.#links.get(item) ?? []) {
        const next = link[this.end];
        const { kind: edge, field, keyed } = link;
        if (!found.has(next)) found.set(next, { depth: depth + 1, through: item.id, edge, field, keyed });
      }
    }
    return Array.from(found, ([item, how]) => ({ ...summaryOf(item), ...how })).slice(1);
  }

  tree(start: Item, paint: Paint): string[] {
    const drawn: string[] = [];
    const seen = new Set([start]);
    const draw = (item: Item, indent: string, depth: number): void => {
      const links = this.#links.get(item) ?? [];
      links.forEach((link, index) => {
        const next = link[this.end];
        const isLast = index === links.length - 1;
        const goesOn = this.#links.has(next);
        const cut = goesOn && (seen.has(next) ? 'see above' : depth === MAX_DEPTH && 'goes on');
        const isWithinEntry = this.end === 'to' && next.key === undefined;
        const notes = [!(isWithinEntry && link.kind !== 'dep') && noteOn(link), cut]
          .filter(Boolean)
          .join(', ');
        const line = headline(isWithinEntry ? next.role! : next.id, next, paint);
        drawn.push(`${indent}${isLast ? '└─' : '├─'} ${line}${notes && ` (${printable(notes)})`}`);
        if (cut) return;
        seen.add(next);
        draw(next, indent + (isLast ? '   ' : '│  '), depth + 1);
      });
    };
    draw(start, '', 1);
    return drawn.length ? drawn : [paint('dim', 'nothing')];
  }
}

export function why(app: App, key: string): Result {
  const { links, itemOf } = outlineOf(app);
  const item = itemOf.get(entryNamed(app.graph, key))!;
  const needs = new Direction(links, 'to');
  const users = new Direction(links, 'from');
  return {
    data: { key, ...summaryOf(item), needs: needs.reached(item), neededBy: users.reached(item) },
    text: (paint) =>
      lines([
        headline(key, item, paint) + (item.location ? `  ${paint('cyan', showPlace(item.location))}` : ''),
        ...['', paint('bold', 'needs'), ...needs.tree(item, paint)],
        ...['', paint('bold', 'needed by'), ...users.tree(item, paint)],
      ]),
  };
}

function summaryOf({ id, kind, lifetime, name, asksConsumer, hooks, eager }: Item): object {
  return { id, kind, lifetime, name, asksConsumer, hooks, eager };
}

function headline(title: string, item: Item, paint: Paint): string {
  const facts = [makerOf(item), lifetimeOf(item), ...notesOf(item)].filter(Boolean).join(', ');
  return `${printable(title)}  ${paint(item.kind === 'missing' ? 'red' : 'dim', printable(facts))}`;
}

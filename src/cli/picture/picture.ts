// What every format draws: boxes and arrows, with their looks and their faults.
import type { LoadedGraph } from '../../config/loading/load-graph.js';
import { count, printable } from '../../errors/wording.js';
import type { Node } from '../../graph/node.js';
import { append } from '../../graph/walk.js';
import {
  isViaKey,
  lifetimeOf,
  makerOf,
  noteOn,
  notesOf,
  outlineOf,
  type Item,
  type Link,
} from '../outline.js';
import { faultsOf } from './faults.js';
import { around } from './focus.js';
import { withoutInlineRefs, type Joined } from './inline-refs.js';

export const LOOKS = {
  singleton: { fill: '#dbeafe', stroke: '#2563eb' },
  scoped: { fill: '#dcfce7', stroke: '#16a34a' },
  flyweight: { fill: '#fef3c7', stroke: '#d97706' },
  transient: { fill: '#ffffff', stroke: '#64748b' },
  select: { fill: '#f3e8ff', stroke: '#9333ea' },
  other: { fill: '#f1f5f9', stroke: '#94a3b8' },
  missing: { fill: '#fee2e2', stroke: '#dc2626' },
};
export const INK = {
  text: '#0f172a',
  detail: '#475569',
  arrow: '#64748b',
  faint: '#cbd5e1',
  fault: '#dc2626',
};

export interface Box {
  /** Generated, so that no key can pass for syntax. */
  readonly id: string;
  readonly title: string;
  /** Names the lifetime too, for readers who can't tell the colours apart. */
  readonly details: readonly string[];
  readonly look: keyof typeof LOOKS;
  readonly faults: readonly string[];
}

export interface Arrow {
  readonly from: Box;
  readonly to: Box;
  readonly label: string | undefined;
  /** `choice` leads to a case or a ref's target, and `lazy` to what is built later, if at all. */
  readonly line: 'dep' | 'choice' | 'lazy';
  readonly faulty: boolean;
  /** Leads to something that much of the app uses, such as a logger. */
  readonly common: boolean;
}

export interface Picture {
  readonly boxes: readonly Box[];
  readonly arrows: readonly Arrow[];
  readonly caption: string | undefined;
}

const LINES: Partial<Record<Link['kind'], Arrow['line']>> = {
  case: 'choice',
  fallback: 'choice',
  ref: 'choice',
  lazy: 'lazy',
  current: 'lazy',
};

const COMMON_USERS = 10;
const LONGEST_TEXT = 60;

/** @param focus the only entry to draw, with what it needs and what needs it */
export function pictureOf(loaded: LoadedGraph, focus?: Node): Picture {
  const { problems } = loaded;
  const outline = outlineOf(loaded);
  const whole = withoutInlineRefs(outline.items, outline.links, faultsOf(outline, problems));
  const { codes } = whole;
  const centre = focus && outline.itemOf.get(focus);
  const part = centre && around(centre, whole.links);
  const links = part?.edges ?? whole.links;
  const users = new Map<Item, Item[]>();
  for (const { from, to } of links) append(users, to, from);

  const spare = new Set<Item>();
  for (const [node, item] of outline.itemOf) {
    if (isViaKey(node) && item !== centre && !users.has(item) && !codes.has(item)) spare.add(item);
  }
  const boxes = new Map(
    whole.items
      .filter((item) => !spare.has(item) && (!part || part.vertices.has(item)))
      .map((item, index) => [item, boxFor(item, `n${index}`, codes.get(item) ?? [])]),
  );
  const arrows = new Map<string, Arrow>();
  for (const link of links.filter(({ from }) => !spare.has(from))) {
    const [from, to] = [boxes.get(link.from)!, boxes.get(link.to)!];
    const label = labelOf(link);
    const line = LINES[link.kind] ?? 'dep';
    const identity = `${from.id} ${to.id} ${label}`;
    const faulty = link.faulty || arrows.get(identity)?.faulty === true;
    const isPopular = link.to !== centre && users.get(link.to)!.length >= COMMON_USERS;
    const common = !faulty && link.kind === 'dep' && !label && isPopular;
    arrows.set(identity, { from, to, label, line, faulty, common });
  }
  const caption = problems.length ? count(problems.length, 'problem') : undefined;
  return { boxes: [...boxes.values()], arrows: [...arrows.values()], caption };
}

function boxFor(item: Item, id: string, faults: readonly string[]): Box {
  const { key, kind, plugin, wrappedBy } = item;
  const lifetime = lifetimeOf(item);
  const maker = makerOf(item);
  const details = [
    [key !== undefined && !sameWord(key, maker) && maker, lifetime].filter(Boolean).join(' · '),
    notesOf(item).join(' · '),
    plugin === undefined ? '' : `plugin ${plugin}`,
    wrappedBy ? `wrapped by ${wrappedBy.join(', ')}` : '',
  ];
  const look = lifetime ?? (kind === 'select' || kind === 'missing' ? kind : 'other');
  return { id, title: shown(key ?? maker), details: details.filter(Boolean).map(shown), look, faults };
}

/** `orderService` needs no note that its class is `OrderService`. */
function sameWord(key: string, name: string): boolean {
  return key.toLowerCase() === name.toLowerCase();
}

function labelOf(link: Joined): string | undefined {
  const notes = [link.kind === 'case' ? link.label : noteOn(link), link.kept].filter(
    (note) => note !== undefined,
  );
  return notes.length ? shown(notes.join(', ')) : undefined;
}

/** Text that XML can hold, and that a box has room for. */
function shown(text: string): string {
  const characters = [...printable(text).replace(/[\p{Cs}\ufffe\uffff]/gu, '\ufffd')];
  if (!text.trim()) return JSON.stringify(characters.join(''));
  return characters.length > LONGEST_TEXT
    ? `${characters.slice(0, LONGEST_TEXT).join('')}…`
    : characters.join('');
}

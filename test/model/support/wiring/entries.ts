// Containers as plain data: what each key and tag means in each, and which mistakes creation must find.
import type { DepDraft, EntryDraft } from './arbitraries.js';

/** `n1` is a name. `K1` stands for a class that many entries may answer for, and any other for a class of one's own. */
export type Key = string;

export interface Dep {
  kind: DepDraft['kind'] | 'inline';
  /** A key, or for a tag the rank that its entries lie below. */
  to?: Key;
  below?: number;
  lazy?: boolean;
  inline?: Entry;
}

export interface Entry {
  label: string;
  kind: EntryDraft['kind'];
  life: EntryDraft['life'];
  /** A `ref` has its target here, and a selector its one case. */
  deps: Dep[];
  name?: Key;
  as?: Key;
  Class?: Key;
  /** It has the tag of each higher rank. */
  taggedAt?: number;
  unstated?: boolean;
}

export interface Level {
  name: string;
  parent?: Level;
  strict: boolean;
  entries: Entry[];
}

export type Found = [Entry, Level];

export const keyOf = ({ name, as, Class }: Entry) => name ?? as ?? Class;

export function find(level: Level | undefined, key?: Key): Found | undefined {
  const entry = level?.entries.find(({ name, as, Class }) => key && [name, as, Class].includes(key));
  return entry ? [entry, level!] : level && find(level.parent, key);
}

/** The parent's entries, less those shadowed, and then its own. */
export function tagged(level: Level | undefined, below: number): Found[] {
  if (!level) return [];
  const inherited = tagged(level.parent, below).filter(([entry]) => find(level, keyOf(entry))![0] === entry);
  const own = level.entries.filter(({ taggedAt = Infinity }) => taggedAt < below);
  return [...inherited, ...own.map((entry): Found => [entry, level])];
}

export function targetsOf(level: Level, { inline, below, to }: Dep): Found[] {
  if (inline) return [[inline, level]];
  if (below !== undefined) return tagged(level, below);
  const found = find(level, to);
  return found ? [found] : [];
}

export function needsScope([{ life, deps }, level]: Found): boolean {
  return life === 'scoped' || deps.some((dep) => targetsOf(level, dep).some(needsScope));
}

const withInline = (entry: Entry): Entry[] => [
  entry,
  ...entry.deps.flatMap(({ inline }) => (inline ? withInline(inline) : [])),
];

const usesImplicit = (entries: Entry[]) =>
  entries.flatMap(withInline).some(({ deps }) => deps.some(({ kind }) => /implicit/i.test(kind)));

/** The outermost container whose graph has the unregistered `@injectable` singleton. */
export function ownerOfImplicit(level?: Level): Level | undefined {
  return level && (ownerOfImplicit(level.parent) ?? (usesImplicit(level.entries) ? level : undefined));
}

/** The codes that these entries of a container are refused with, each with its reason. */
export function mistakesIn(level: Level, entries: Entry[]): Map<string, string> {
  const mistakes = new Map<string, string>();
  const add = (holds: unknown, code: string, reason: string) => holds && mistakes.set(reason, code);
  for (const entry of entries.flatMap(withInline)) {
    const { kind, life, deps, name, unstated } = entry;
    const shadowed = find(level.parent, name)?.[0];
    add(shadowed && [kind, shadowed.kind].includes('input'), 'DUPLICATE_KEY', 'an input and a shadow');
    add(life === 'singleton' && needsScope([entry, level]), 'CAPTIVE_DEPENDENCY', 'a captive');
    add(level.strict && unstated, 'INVALID_DEFINITION', 'unstated deps');
    for (const dep of deps) {
      add(dep.to && dep.kind !== 'optional' && !find(level, dep.to), 'UNKNOWN_KEY', 'an unknown key');
      add(dep.kind === 'consumer' && life !== 'transient', 'INVALID_DEFINITION', 'a shared consumer');
      add(dep.kind === 'implicit' && level.strict, 'UNKNOWN_KEY', 'an unregistered class');
    }
  }
  return mistakes;
}

export function mistakesInBuilding(level: Level, entry: Entry) {
  const mistakes = mistakesIn(level, [entry]);
  const addsImplicit = !level.strict && usesImplicit([entry]) && !ownerOfImplicit(level);
  if (addsImplicit || withInline(entry).some(({ life }) => life !== 'transient'))
    mistakes.set('an instance to keep', 'INVALID_DEFINITION');
  return mistakes;
}

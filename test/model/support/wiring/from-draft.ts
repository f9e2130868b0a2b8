// Turns a draft into an entry. Deps lead only to lower ranks, so nothing loops.
import type { DepDraft, EntryDraft } from './arbitraries.js';
import { find, needsScope, type Dep, type Entry, type Level } from './entries.js';

export function entryOf(draft: EntryDraft, level: Level, rank: number): Entry {
  const { wild, naming, unstated } = draft;
  const label = `${level.name}.${rank}`;
  const name = `n${rank}`;
  const shadowed = find(level.parent, name)?.[0];
  if (draft.kind === 'input' && (wild || !shadowed))
    return { label, name, kind: 'input', life: 'scoped', deps: [] };

  const mend = (entry: Entry): Entry => {
    if (wild) return entry;
    if (entry.deps.some(({ kind }) => kind === 'consumer')) entry.life = 'transient';
    if (entry.life === 'singleton' && needsScope([entry, level])) entry.life = 'scoped';
    return entry;
  };
  const plainDep = ({ kind, to, byClass, lazy }: DepDraft): Dep => {
    if (kind === 'all' || kind === 'keyedAll') return { kind, below: rank, lazy };
    if (kind === 'implicit' && level.strict && !wild) return { kind: 'optionalImplicit' };
    if (!['key', 'optional', 'field', 'absentField'].includes(kind)) return { kind };
    if (!rank) return { kind: 'consumer' };
    const keys = (byClass ? ['K', 'n'] : ['n', 'K']).map((form) => `${form}${to % rank}`);
    const key = wild || kind === 'optional' ? keys[0] : keys.find((one) => find(level, one));
    return { kind: key ? kind : 'optional', to: key ?? keys[0], lazy: lazy && !/field/i.test(kind) };
  };
  const inline = (at: string | number, kind: 'class' | 'factory', life: Entry['life'], deps: Dep[]): Dep => {
    const Class = kind === 'class' ? `${label}/${at}` : undefined;
    return { kind: 'inline', inline: mend({ label: `${label}/${at}`, kind, life, deps, Class }) };
  };
  const deps = draft.deps.map((dep, at) =>
    dep.inline === 'no' ? plainDep(dep) : inline(at, dep.inline, dep.life, [plainDep(dep)]),
  );

  const entry: Entry = {
    label,
    kind: 'class',
    life: draft.life,
    deps,
    taggedAt: draft.tagged ? rank : undefined,
  };
  const target = plainDep({ ...draft.deps[0]!, kind: 'key', lazy: false });
  if (draft.kind === 'ref' && target.kind === 'key') Object.assign(entry, { kind: 'ref', deps: [target] });
  else if (draft.kind === 'select')
    Object.assign(entry, {
      kind: 'select',
      life: 'transient',
      deps: [inline('case', 'class', draft.life, deps)],
    });
  else if (unstated) Object.assign(entry, { unstated, deps: [] });
  if (draft.kind === 'factory') entry.kind = 'factory';

  if (naming.startsWith('name') && (wild || shadowed?.kind !== 'input')) entry.name = name;
  const isOwn = entry.kind === 'class' && /class/i.test(naming);
  if (entry.kind === 'class') entry.Class = isOwn ? `K${rank}` : label;
  if (!isOwn && (naming !== 'name' || !entry.name)) entry.as = `K${rank}`;
  return mend(entry);
}

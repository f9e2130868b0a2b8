// Lays a later file's entry over an earlier one's.
import { DEFINITIONS, Selector } from './format.js';
import type { Modules } from './modules.js';
import { BROKEN, fieldsOf, isMapping, keyPlace, type Mapping, type Part } from './part.js';
import type { Problems } from './problems.js';

export type EntryKind = keyof typeof DEFINITIONS;

const KINDS = Object.keys(DEFINITIONS) as EntryKind[];
const LASTING = ['lifetime', 'tags', 'as'];

/** `undefined` for an entry that gives only options. */
export function kindOfEntry(fields: Mapping): EntryKind | undefined {
  return KINDS.find((kind) => fields.has(kind));
}

export function takes(kind: EntryKind, option: string): boolean {
  return Object.hasOwn(DEFINITIONS[kind].shape, option) || (kind === 'select' && option in Selector.shape);
}

/**
 * One spelling for each entry: a bare class is written out, a selector's options join the entry's, and
 * `params` is a list of layers, since only the graph can tell whether a later layer changes the case.
 */
export function spellOut(entry: Part, key: string, problems: Problems): Part {
  if (typeof entry.value === 'string')
    return { ...entry, isExport: false, value: new Map([['class', entry]]) };
  if (!isMapping(entry)) return entry;
  const fields = new Map(entry.value);
  const inner = [...fieldsOf(fields.get('select')), ...fieldsOf(fields.get('input'))];
  if (fields.get('input')?.isExport) inner.push(['schema', fields.get('input')!]);
  for (const [name, part] of inner) {
    if (fields.has(name)) problems.invalid(`"${name}" is given twice for one entry.`, keyPlace(part), key);
    else fields.set(name, part);
  }
  for (const kind of ['select', 'input']) {
    const part = fields.get(kind);
    if (part && part.value !== BROKEN) fields.set(kind, { ...part, value: null, isExport: false });
  }

  const [params, cases, fallback] = ['params', 'cases', 'fallback'].map((name) => fields.get(name));
  if (params) fields.set('params', { ...params, value: params.value === null ? [] : [params] });
  if (fallback) fields.set('fallback', spellOut(fallback, key, problems));
  if (isMapping(cases)) {
    const spelt = Array.from(cases.value, ([name, part]) => [name, spellOut(part, key, problems)] as const);
    fields.set('cases', { ...cases, value: new Map(spelt) });
  }
  return { ...entry, value: fields };
}

/** Both entries are spelt out. */
export function overlay(under: Part | undefined, over: Part, modules: Modules): Part {
  if (!under || !isMapping(over)) return over;
  if (!isMapping(under)) return { ...over, flawed: true };
  const [old, fresh] = [under.value, over.value];
  const kind = kindOfEntry(fresh);
  if (kind && !keeps(old, fresh, kind, modules)) {
    const lasting = [...old].filter(([name]) => LASTING.includes(name) && takes(kind, name));
    return { ...over, value: new Map([...lasting, ...fresh]) };
  }

  const fields = new Map([...old, ...fresh]);
  for (const [name, later] of fresh) {
    const earlier = old.get(name);
    if (!earlier) continue;
    if (name === 'fallback') fields.set(name, overlay(earlier, later, modules));
    if (name === 'params') {
      fields.set(name, { ...later, value: [earlier.value, later.value].flat() as Part[] });
    } else if (name === 'cases') {
      const cases = new Map(fieldsOf(earlier));
      for (const [text, part] of fieldsOf(later)) cases.set(text, overlay(cases.get(text), part, modules));
      fields.set(name, { ...later, value: cases });
    }
  }
  return { ...over, value: fields, flawed: under.flawed || over.flawed };
}

function keeps(old: Mapping, fresh: Mapping, kind: EntryKind, modules: Modules): boolean {
  const earlier = old.get(kind);
  if (!earlier || kind === 'value') return false;
  if (kind !== 'select') return modules.same(earlier, fresh.get(kind)!);
  const [before, after] = [old.get('by'), fresh.get('by')];
  return !after || (before ? modules.same(before, after) : after.value === 'type');
}

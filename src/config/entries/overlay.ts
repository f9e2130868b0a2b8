// Lays a later file's entry over an earlier one's.
import { DEFINITIONS, Selector } from '../format/format.js';
import type { Modules } from '../modules/modules.js';
import { BROKEN, fieldsOf, isMapping, keyPlace, type Mapping, type Element } from '../parsing/element.js';
import type { Problems } from '../parsing/problems.js';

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
export function spellOut(entry: Element, key: string, problems: Problems): Element {
  if (typeof entry.value === 'string')
    return { ...entry, isExport: false, value: new Map([['class', entry]]) };
  if (!isMapping(entry)) return entry;
  const fields = new Map(entry.value);
  const inner = [...fieldsOf(fields.get('select')), ...fieldsOf(fields.get('input'))];
  if (fields.get('input')?.isExport) inner.push(['schema', fields.get('input')!]);
  for (const [name, element] of inner) {
    if (fields.has(name)) problems.invalid(`"${name}" is given twice for one entry.`, keyPlace(element), key);
    else fields.set(name, element);
  }
  for (const kind of ['select', 'input']) {
    const element = fields.get(kind);
    if (element && element.value !== BROKEN) fields.set(kind, { ...element, value: null, isExport: false });
  }

  const [params, cases, fallback] = ['params', 'cases', 'fallback'].map((name) => fields.get(name));
  if (params) fields.set('params', { ...params, value: params.value === null ? [] : [params] });
  if (fallback) fields.set('fallback', spellOut(fallback, key, problems));
  if (isMapping(cases)) {
    const spelt = Array.from(
      cases.value,
      ([name, element]) => [name, spellOut(element, key, problems)] as const,
    );
    fields.set('cases', { ...cases, value: new Map(spelt) });
  }
  return { ...entry, value: fields };
}

/** Both entries are spelt out. */
export function overlay(under: Element | undefined, over: Element, modules: Modules): Element {
  if (!under || !isMapping(over)) return over;
  if (!isMapping(under)) return { ...over, incomplete: true };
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
      fields.set(name, { ...later, value: [earlier.value, later.value].flat() as Element[] });
    } else if (name === 'cases') {
      const cases = new Map(fieldsOf(earlier));
      for (const [text, element] of fieldsOf(later))
        cases.set(text, overlay(cases.get(text), element, modules));
      fields.set(name, { ...later, value: cases });
    }
  }
  return { ...over, value: fields, incomplete: under.incomplete || over.incomplete };
}

function keeps(old: Mapping, fresh: Mapping, kind: EntryKind, modules: Modules): boolean {
  const earlier = old.get(kind);
  if (!earlier || kind === 'value') return false;
  if (kind !== 'select') return modules.same(earlier, fresh.get(kind)!);
  const [before, after] = [old.get('by'), fresh.get('by')];
  return !after || (before ? modules.same(before, after) : after.value === 'type');
}

// Lays a later file's entry over an earlier one's.
import { quote } from '../../errors/wording.js';
import { DEFINITIONS, Selector } from '../format/format.js';
import { kindOfEntry, type EntryKind } from '../format/kinds.js';
import type { Modules } from '../modules/modules.js';
import { fieldsOf, isMapping, keyPlace, type Mapping, type Element } from '../parsing/element.js';
import type { Problems } from '../parsing/problems.js';
import { mapCases } from './spell-out.js';

const LASTING = ['lifetime', 'tags', 'as'];

/** Both entries are spelt out. */
export function overlay(under: Element | undefined, over: Element, modules: Modules): Element {
  if (!under || !isMapping(over)) return over;
  if (!isMapping(under)) return { ...over, incomplete: true };
  const [old, kind] = [under.value, kindOfEntry(over.value)];
  const fresh = kind ? withDeciderMarked(old, over.value, kind) : over.value;
  if (kind && !keeps(old, fresh, kind, modules)) {
    const lasts = (name: string): boolean =>
      LASTING.includes(name) || (name === 'schema' && kind === 'value' && old.has('value'));
    const lasting = [...old].filter(([name]) => lasts(name) && takes(kind, name));
    return { ...over, value: new Map([...lasting, ...fresh]) };
  }

  const fields = new Map([...old, ...fresh]);
  for (const [name, later] of fresh) {
    const earlier = old.get(name);
    if (!earlier) continue;
    if (name === 'fallback') fields.set(name, overlay(earlier, later, modules));
    if (name === 'params') {
      // They stay apart, since only the graph can tell whether the later ones change the case.
      const under = earlier.value === null ? undefined : earlier;
      fields.set(name, later.value === null ? earlier : { ...later, under });
    } else if (name === 'cases') {
      const cases = new Map(fieldsOf(earlier));
      for (const [text, element] of fieldsOf(later))
        cases.set(text, overlay(cases.get(text), element, modules));
      fields.set(name, { ...later, value: cases });
    }
  }
  return { ...over, value: fields, incomplete: under.incomplete || over.incomplete };
}

/** Reports and drops the options that an overlay gave to a kind of entry that doesn't take them. */
export function withoutStrayOptions(entry: Element, key: string, problems: Problems): Element {
  const kind = kindOfEntry(fieldsOf(entry));
  if (!kind) return entry;
  const fields = new Map(fieldsOf(entry));
  for (const [name, field] of fields) {
    if (takes(kind, name)) continue;
    problems.invalid(
      `${quote(key)} has ${quote(kind)}, which takes no ${quote(name)}.`,
      keyPlace(field),
      key,
    );
    fields.delete(name);
  }
  return mapCases({ ...entry, value: fields }, (one) => withoutStrayOptions(one, key, problems));
}

function takes(kind: EntryKind, option: string): boolean {
  return Object.hasOwn(DEFINITIONS[kind].shape, option) || (kind === 'select' && option in Selector.shape);
}

function withDeciderMarked(old: Mapping, fresh: Mapping, kind: EntryKind): Mapping {
  const name = kind === 'select' ? 'by' : kind;
  const after = fresh.get(name);
  const matters = old.has(kind) && [...old.keys()].some((one) => one !== kind && !LASTING.includes(one));
  if (!after || !matters || after.unexpanded === old.get(name)?.unexpanded) return fresh;
  return new Map(fresh).set(name, { ...after, decidesOverlay: true });
}

function keeps(old: Mapping, fresh: Mapping, kind: EntryKind, modules: Modules): boolean {
  const earlier = old.get(kind);
  if (!earlier || kind === 'value') return false;
  if (kind !== 'select') return modules.same(earlier, fresh.get(kind)!);
  const [before, after] = [old.get('by'), fresh.get('by')];
  return !after || (before ? modules.same(before, after) : after.value === 'type');
}

// Gives each entry one spelling, so that later stages needn't know the short ones.
import { BROKEN, fieldsOf, isMapping, keyPlace, type Element } from '../parsing/element.js';
import type { Problems } from '../parsing/problems.js';

/** A bare class is written out, and the options of a selector or an input join the entry's. */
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
  return mapCases({ ...entry, value: fields }, (one) => spellOut(one, key, problems));
}

/** A spelt-out entry, with each of its cases and its fallback changed. */
export function mapCases(entry: Element, change: (one: Element) => Element): Element {
  const [cases, fallback] = ['cases', 'fallback'].map((name) => fieldsOf(entry).get(name));
  if (!cases && !fallback) return entry;
  const fields = new Map(fieldsOf(entry));
  if (fallback) fields.set('fallback', change(fallback));
  if (isMapping(cases)) {
    const changed = new Map(Array.from(cases.value, ([name, one]) => [name, change(one)]));
    fields.set('cases', { ...cases, value: changed });
  }
  return { ...entry, value: fields };
}

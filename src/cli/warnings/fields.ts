// Warns of a `field` whose path a value or an input can't have. It would give `undefined`.
import { showFieldPath } from '../../config/entries/marker-hint.js';
import { fieldNames, fieldShapes, itemShapes, shapesOf, type Shape } from '../../config/format/shapes.js';
import { didYouMean } from '../../errors/suggest.js';
import { quote, quoteAll, showField } from '../../errors/wording.js';
import { labelOf } from '../../graph/node.js';
import { isPlain } from '../../params/fields.js';
import type { App } from '../app.js';
import type { Finding } from '../findings.js';
import { readingOf, writtenAt } from '../sources/reading.js';
import { markersOf, markerWarning } from './markers.js';

/** The index at which a path leads nowhere, and the names that would do there. */
interface Gap {
  readonly at: number;
  readonly names: readonly string[];
}

type Search = (path: readonly string[]) => Gap | undefined;

/** For each type whose fields are all known, a sample with the built-in members of that type. */
const MEMBERS: Readonly<Record<string, object>> = {
  object: {},
  array: [],
  tuple: [],
  string: Object(''),
  enum: Object(''),
  literal: Object(''),
  number: Object(0),
  boolean: Object(false),
  null: {},
};

export function unknownFields(app: App): Finding[] {
  return markersOf(app.graph, 'field').flatMap((placed) => {
    const { entry, path: segments } = readingOf(placed.marker);
    if (segments.some((segment) => typeof segment === 'symbol')) return [];
    const schema = entry.kind === 'input' ? entry.validator?.schema : app.schemaOfValue(entry);
    if (!schema && entry.kind !== 'value') return [];
    const search: Search = (path) =>
      schema ? gapInShapes(shapesOf(schema, 'out'), path) : gapInData(entry.target, path);
    const path = segments.map(String);
    const gap = search(path);
    if (!gap) return [];

    // A suggestion would all but show a variable's value.
    const shown = segments.map((segment) => app.variables.names.get(segment) ?? segment);
    const isHidden = shown.some((segment, at) => segment !== segments[at]);
    const inFile = placed.location !== undefined && placed.owner.plugin === undefined;
    const hint = isHidden ? '' : dottedHint(path, search, inFile) || didYouMean(path[gap.at], gap.names);
    // Only its type could tell whether data from code lacks an optional field.
    if (!hint && !schema && !writtenAt(app, { entry, path: [] })) return [];

    const holder = (gap.at ? `${quote(showField(shown.slice(0, gap.at)))} of ` : '') + labelOf(entry);
    const known = gap.names.length ? ` It has ${quoteAll(gap.names)}.` : '';
    const text = `${labelOf(placed.owner)} gets undefined, because ${holder} has no field ${quote(shown[gap.at])}.`;
    return markerWarning('UNKNOWN_FIELD', placed, text + (hint || known));
  });
}

function dottedHint(path: readonly string[], search: Search, inFile: boolean): string {
  const split = path.flatMap((name) => name.split('.'));
  if (split.length === path.length || search(split)?.at === 0) return '';
  return ` A dot is part of a name. For a path, write ${inFile ? showFieldPath(split) : quoteAll(split)}.`;
}

function gapInShapes(shapes: readonly Shape[], path: readonly string[]): Gap | undefined {
  for (const [at, name] of path.entries()) {
    const mayHave = ({ def: { type } }: Shape): boolean => {
      const members = type === 'record' ? {} : MEMBERS[type];
      return !members || name in members || (typeof members.valueOf() === 'string' && isIndex(name));
    };
    if (!shapes.length || shapes.some(mayHave)) return undefined;
    const items = isIndex(name) ? itemShapes(shapes, Number(name), 'out') : [];
    const inner = [...fieldShapes(shapes, name, 'out'), ...items];
    if (!inner.length) return { at, names: fieldNames(shapes) };
    shapes = inner;
  }
  return undefined;
}

/** It runs no getters, and looks into no instance of a class. */
function gapInData(data: unknown, path: readonly string[]): Gap | undefined {
  for (const [at, name] of path.entries()) {
    const isData =
      isPlain(data) || Array.isArray(data) || ['string', 'number', 'boolean'].includes(typeof data);
    if (!isData) return undefined;
    if (!(name in Object(data))) return { at, names: isPlain(data) ? Object.keys(data) : [] };
    data = Object.getOwnPropertyDescriptor(data, name)?.value;
  }
  return undefined;
}

function isIndex(name: string): boolean {
  return /^\d+$/.test(name);
}

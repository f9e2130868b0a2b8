// The keys that say what a mapping is. Emitted modules need these, and none of the format's schemas.
import type { Mapping } from '../parsing/element.js';

export const ENTRY_KINDS = ['class', 'factory', 'value', 'export', 'ref', 'select', 'input'] as const;
const MARKER_KINDS = [
  'optional',
  'all',
  'lazy',
  'scopes',
  'param',
  'nested',
  'field',
  'consumer',
  'current',
] as const;

export type EntryKind = (typeof ENTRY_KINDS)[number];
export type MarkerKind = (typeof MARKER_KINDS)[number];

/** `undefined` for an entry that gives only options. */
export function kindOfEntry(fields: Mapping): EntryKind | undefined {
  return ENTRY_KINDS.find((kind) => fields.has(kind));
}

export function kindOfMarker(fields: Mapping): MarkerKind | undefined {
  return MARKER_KINDS.find((kind) => fields.has(kind));
}

/** Whether a whole `paramsFrom` is one field. With any other keys, the mapping is a record of sources. */
export function isFieldSource(fields: Mapping): boolean {
  return fields.size === 2 && fields.has('field') && fields.has('key');
}

// Where a dep is written, as messages and `describe()` name it.
import type { Name } from '../definitions/model.js';
import { quote } from '../errors/wording.js';
import type { Node } from './node.js';

/** Its position, its name in a record, or the field that it fills. */
export type Site = number | { readonly name: Name; readonly field: boolean } | undefined;

export function showSite(site: Site): string | undefined {
  if (typeof site === 'number') return `argument ${site + 1}`;
  return site && `${site.field ? 'field' : 'dep'} ${quote(site.name)}`;
}

/** Where the dep at `index` of a linked node is written. */
export function siteOf(owner: Node, index: number): string | undefined {
  if (owner.kind === 'all') return undefined;
  if (owner.kind === 'record') return showSite({ name: (owner.target as Name[])[index]!, field: false });
  const field = owner.settings.fields?.at(index - owner.deps.length);
  return showSite(field ? { name: field.name, field: true } : index);
}

// Where a dep is written, as messages and `describe()` name it.
import type { Name } from '../definitions/model.js';
import { quote } from '../errors/wording.js';
import type { Node } from './node.js';

/** A dep's index, its name in a record, the field that it fills, or its name in `paramsFrom`. */
export type Site =
  number | { readonly of: 'dep' | 'field' | 'paramsFrom'; readonly name: Name | undefined } | undefined;

export function showSite(site: Site): string | undefined {
  if (typeof site === 'number') return `argument ${site + 1}`;
  return site && (site.name === undefined ? site.of : `${site.of} ${quote(site.name)}`);
}

/** Where the dep at `index` of a linked node is written. */
export function siteOf(owner: Node, index: number): string | undefined {
  const { kind, target, parent, settings } = owner;
  if (kind === 'all' || kind === 'field') return undefined;
  if (kind === 'record')
    return showSite({
      of: parent!.paramsSource === owner ? 'paramsFrom' : 'dep',
      name: target[index],
    });
  const field = settings.fields?.at(index - owner.deps.length);
  return showSite(field ? { of: 'field', name: field.name } : index);
}

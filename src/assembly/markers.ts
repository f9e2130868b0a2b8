// What each marker takes, and the node that it becomes.
import { KIND, kindOf, type Form, type Name } from '../definitions/model.js';
import { didYouMean } from '../errors/suggest.js';
import { messageOf, printable, quote } from '../errors/wording.js';
import { isArrowFunction } from '../graph/classes.js';
import { become, labelOf, publicKeyOf, type MarkerKind, type Node, type NodeOf } from '../graph/node.js';
import { showSite, type Site } from '../graph/site.js';
import { isPlain } from '../params/fields.js';
import type { Linker } from './link.js';
import { checkOptions, isName } from './options.js';

/** Gives a marker's node its kind, and links what the marker names. Returns why the marker is unusable, if it is. */
type LinkMarker = (marker: Node, form: Form, linker: Linker, site: Site) => string | undefined | void;

const MARKERS: Readonly<Record<Exclude<MarkerKind, 'record'>, LinkMarker>> = {
  all(marker, { target: tag, options }, { graph }) {
    if (!isName(tag)) return `all() takes a name, not ${quote(tag)}.`;
    become(marker, 'all', tag);
    marker.settings = checkOptions('keyed', options, marker, graph.invalid);
    marker.deps = graph.withTag(tag);
    if (!marker.settings.keyed) return undefined;
    const keys = new Set<unknown>();
    const twin = marker.deps.find((node) => keys.size === keys.add(publicKeyOf(node)).size);
    if (twin)
      return `Two entries with that tag go by ${quote(publicKeyOf(twin))}, so a keyed all() would lose one.`;
    const nameless = marker.deps.find(({ entry }) => entry.token && !entry.standsFor);
    return nameless && `${labelOf(nameless)} has that tag and no key, which a keyed all() needs.`;
  },
  param(marker, { target: field }) {
    return isName(field) ? addReader(become(marker, 'param', field)) : whyNoName('param', field);
  },
  nested(marker, { target: key, options: given }, linker, site) {
    if (!isPlain(given)) return `nested() takes an object of options, not ${quote(given)}.`;
    const { field, ...options } = given;
    marker.settings = checkOptions('keyed', options, marker, linker.graph.invalid);
    if (!isName(field)) return whyNoName('nested', field);
    return addReader(become(marker, 'nested', field, linker.key(marker.parent!, key, site, false)));
  },
  field(marker, { target: key, options: { path } }, linker, site) {
    const names = path as PropertyKey[];
    const wrong = names.findIndex((name) => !isName(name) && typeof name !== 'number');
    if (!names.length || wrong >= 0) return `field() takes a key and then names, not ${quote(names[wrong])}.`;
    become(marker, 'field', names).deps = [linker.key(marker.parent!, key, site, false)];
  },
  consumer(marker) {
    const { parent, graph } = become(marker, 'consumer', undefined);
    graph.asksConsumer = true;
    if (parent!.lifetime === 'transient') return undefined;
    return `consumer() is only for a transient, since a ${parent!.lifetime} instance is shared by all who ask.`;
  },
  current(marker, { target: key }, linker, site) {
    become(marker, 'current', undefined, linker.key(marker.parent!, key, site, false));
  },
  scopes(marker) {
    become(marker, 'scopes', undefined).graph.reentrant = true;
  },
  lazy(marker, { target, options }, linker, site) {
    const { graph } = linker;
    const owner = marker.parent!;
    graph.reentrant = true;
    marker.settings = checkOptions('lazy', options, marker, graph.invalid);
    if (isArrowFunction(target) && !graph.find(target)) {
      try {
        target = target();
      } catch (error) {
        return `The function given to lazy() threw: ${printable(messageOf(error))}`;
      }
      if (target === undefined) return 'The function given to lazy() returned undefined.';
    }
    const fault = whyMisplaced('lazy', target);
    if (fault) return fault;
    const kind = kindOf(target);
    const inner =
      kind === 'all' || kind === 'optional'
        ? linker.dep(owner, target, site)
        : linker.key(owner, target, site);
    become(marker, 'lazy', undefined, inner);
  },
};

/** The node for a marker among the deps of `owner`. */
export function linkMarker(linker: Linker, owner: Node, form: Form, site: Site): Node {
  const { graph } = linker;
  const { [KIND]: kind, target } = form;
  if (kind === 'unknown') return linker.malformed(owner, site, target as string);
  if (kind !== 'optional' && !Object.hasOwn(MARKERS, kind))
    return linker.malformed(owner, site, `${kind}() is not a dep.`);
  const misplaced = whyMisplaced(kind, target);
  if (misplaced) return linker.malformed(owner, site, misplaced);
  if (kind === 'optional') {
    const absent = (isName(target) || typeof target === 'function') && !linker.find(owner, target);
    if (!absent || graph.candidates(target).length) return linker.key(owner, target, site);
    // The value `undefined` stands in for the absent entry. It counts as a replacement, so it ignores params.
    const contribution = { definition: form, origin: '' };
    return Object.assign(become(graph.add(undefined, owner, showSite(site)), 'value', undefined), {
      lifetime: 'singleton',
      contribution,
    });
  }
  const marker = graph.addMarker(owner, showSite(site));
  const fault = MARKERS[kind as keyof typeof MARKERS](marker, form, linker, site);
  return fault ? linker.malformed(owner, site, fault) : marker;
}

function whyMisplaced(outer: string, target: unknown): string | undefined {
  const inner = kindOf(target) ?? '';
  const isRefused =
    inner === 'all' || inner === 'optional' ? outer !== 'lazy' : Object.hasOwn(MARKERS, inner);
  if (!isRefused) return undefined;
  return `${inner}() can't be inside ${outer}(). The only markers that go inside another are all() and optional(), in lazy().`;
}

/** Adds the marker to its owner's `readers`. Returns a fault if the schema lacks the field. */
function addReader(marker: NodeOf<'param' | 'nested'>): string | undefined {
  const owner = marker.parent!;
  owner.readers = [...owner.readers, marker];
  return whyNoField(owner, marker.target);
}

function whyNoName(kind: string, field: unknown): string {
  return `${kind}() takes a name, not ${quote(field)}.`;
}

export function whyNoField({ validator }: Node, name: Name): string | undefined {
  const names = validator?.fields;
  if (!names || names.includes(name as string)) return undefined;
  return `The schema has no field ${quote(name)}.${didYouMean(name, names)}`;
}

// What each marker takes, and the node that it becomes.
import { KIND, kindOf, type Form, type Name } from '../definitions/model.js';
import { didYouMean } from '../errors/suggest.js';
import { messageOf, printable, quote } from '../errors/wording.js';
import { labelOf, publicKeyOf, type MarkerKind, type Node } from '../graph/node.js';
import { showSite, type Site } from '../graph/site.js';
import { isPlain } from '../params/fields.js';
import type { Linker } from './link.js';
import { checkOptions, isName } from './options.js';

/** Fills a marker's node in. It returns a sentence if the marker can't be used. */
type Link = (marker: Node, form: Form, linker: Linker, site: Site) => string | undefined | void;

const MARKERS: Readonly<Record<Exclude<MarkerKind, 'record'>, Link>> = {
  all(marker, { target, options }, { graph }) {
    if (!isName(target)) return `all() takes a name, not ${quote(target)}.`;
    marker.settings = checkOptions('keyed', options, marker, graph.invalid);
    marker.deps = graph.withTag(target as Name);
    const keys = new Set<unknown>();
    const twin =
      marker.settings.keyed && marker.deps.find((node) => keys.size === keys.add(publicKeyOf(node)).size);
    if (twin)
      return `Two entries with that tag go by ${quote(publicKeyOf(twin))}, so a keyed all() would lose one.`;
    const nameless =
      marker.settings.keyed && marker.deps.find(({ entry }) => entry.token && !entry.standsFor);
    return nameless ? `${labelOf(nameless)} has that tag and no key, which a keyed all() needs.` : undefined;
  },
  param: (marker) => addReader(marker),
  nested(marker, { target, options: given }, linker, site) {
    if (!isPlain(given)) return `nested() takes an object of options, not ${quote(given)}.`;
    const { field, ...options } = given;
    marker.target = field;
    marker.settings = checkOptions('keyed', options, marker, linker.graph.invalid);
    if (isName(field)) marker.inner = linker.key(marker.parent!, target, site, false);
    return addReader(marker);
  },
  field(marker, { target, options: { path } }, linker, site) {
    const names = path as unknown[];
    const wrong = names.findIndex((name) => !isName(name) && typeof name !== 'number');
    if (!names.length || wrong >= 0) return `field() takes a key and then names, not ${quote(names[wrong])}.`;
    marker.target = names;
    marker.deps = [linker.key(marker.parent!, target, site, false)];
  },
  consumer({ parent, graph }) {
    graph.asksConsumer = true;
    if (parent!.lifetime === 'transient') return undefined;
    return `consumer() is only for a transient, since a ${parent!.lifetime} instance is shared by all who ask.`;
  },
  current(marker, { target }, linker, site) {
    linker.graph.defers = true;
    marker.inner = linker.key(marker.parent!, target, site, false);
  },
  scopes({ graph }) {
    graph.reentrant = true;
  },
  lazy(marker, { target, options }, linker, site) {
    const { graph } = linker;
    const owner = marker.parent!;
    graph.reentrant = graph.defers = true;
    marker.settings = checkOptions('lazy', options, marker, graph.invalid);
    // An arrow function has no prototype, and a class has.
    if (typeof target === 'function' && !target.prototype && !graph.find(target)) {
      try {
        target = target();
      } catch (error) {
        return `The function given to lazy() threw: ${printable(messageOf(error))}`;
      }
      if (target === undefined) return 'The function given to lazy() returned undefined.';
    }
    const fault = whyNested('lazy', target);
    if (fault) return fault;
    const kind = kindOf(target);
    marker.inner =
      kind === 'all' || kind === 'optional'
        ? linker.dep(owner, target, site)
        : linker.key(owner, target, site);
  },
};

/** The node for a marker among the deps of `owner`. */
export function linkMarker(linker: Linker, owner: Node, form: Form, site: Site): Node {
  const { graph } = linker;
  const { [KIND]: kind, target } = form;
  if (kind === 'unknown') return linker.malformed(owner, site, target as string);
  if (kind !== 'optional' && !Object.hasOwn(MARKERS, kind))
    return linker.malformed(owner, site, `${kind}() is not a dep.`);
  const misplaced = whyNested(kind, target);
  if (misplaced) return linker.malformed(owner, site, misplaced);
  if (kind === 'optional') {
    const absent = (isName(target) || typeof target === 'function') && !linker.find(owner, target);
    if (!absent || graph.candidates(target).length) return linker.key(owner, target, site);
    // It stands in for whatever the key might have been, so it lets params pass as a replacement does.
    const contribution = { definition: form, origin: '' };
    return Object.assign(graph.add('value', undefined, owner, showSite(site)), {
      lifetime: 'singleton',
      contribution,
    });
  }
  const marker = graph.add(kind as MarkerKind, undefined, owner, showSite(site));
  marker.target = target;
  const fault = MARKERS[kind as keyof typeof MARKERS](marker, form, linker, site);
  return fault ? linker.malformed(owner, site, fault) : marker;
}

function whyNested(outer: string, target: unknown): string | undefined {
  const inner = kindOf(target) ?? '';
  const isRefused =
    inner === 'all' || inner === 'optional' ? outer !== 'lazy' : Object.hasOwn(MARKERS, inner);
  if (!isRefused) return undefined;
  return `${inner}() can't be inside ${outer}(). The only markers that go inside another are all() and optional(), in lazy().`;
}

/** A marker that reads a field of its owner's params. */
function addReader(marker: Node): string | undefined {
  const { target: name, kind } = marker;
  const owner = marker.parent!;
  if (!isName(name)) return `${kind}() takes a name, not ${quote(name)}.`;
  owner.readers = [...owner.readers, marker];
  return whyNoField(owner, name as Name);
}

export function whyNoField({ validator }: Node, name: Name): string | undefined {
  const names = validator?.fields;
  if (!names || names.includes(name as string)) return undefined;
  return `The schema has no field ${quote(name)}.${didYouMean(name, names)}`;
}

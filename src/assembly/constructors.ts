// Named constructors: each is a node of its own, under a dotted key.
import { form } from '../definitions/model.js';
import { MAX_LAYERS } from '../errors/limits.js';
import { didYouMean } from '../errors/suggest.js';
import { nameOf, quote } from '../errors/wording.js';
import { methodOf } from '../graph/classes.js';
import { leadsTo, ONWARD } from '../graph/edges.js';
import type { Graph } from '../graph/graph.js';
import {
  become,
  changesParams,
  labelOf,
  locationOf,
  type Node,
  type NodeOf,
  type Settings,
} from '../graph/node.js';
import type { Fields } from '../params/fields.js';
import { configure } from './configure.js';
import { checkOptions } from './options.js';

export function addConstructors(graph: Graph, entry: NodeOf<'class'>): void {
  const { constructors = {}, via, init, dispose, fields } = entry.settings;
  // The entry's `key` reads the main constructor's params, so a named constructor doesn't inherit it.
  const lifetime = entry.flyweight
    ? form('flyweight', undefined, { ...entry.flyweight, key: undefined })
    : entry.lifetime;
  if (via !== undefined) checkMethod(graph, entry, via, ['via']);
  if (typeof entry.key === 'symbol' && Object.keys(constructors).some((name) => name !== via)) {
    graph.invalid(entry, 'has "constructors", whose dotted keys need a string key.', ['constructors']);
  }
  entry.named = new Map();

  for (const [name, options] of Object.entries(
    via === undefined ? constructors : { [via]: {}, ...constructors },
  )) {
    const node = addNamed(graph, entry, name);
    const converts = (options as Fields | null)?.convert !== undefined && name !== via;
    const own: Settings = checkOptions(converts ? 'converting' : 'named', options, node, graph.invalid);
    if (name === via) {
      configure(graph, entry, { ...entry.settings, ...own });
      become(node, 'ref', undefined, entry);
    } else if (converts) {
      configure(graph, become(node, 'ref', undefined, entry), own);
    } else {
      checkMethod(graph, entry, name, ['constructors', name]);
      become(node, 'class', entry.target);
      configure(graph, node, { init, dispose, fields, lifetime, ...own, via: name });
    }
  }
}

/** Run after all entries and cases are added. */
export function addDottedKeys(graph: Graph): void {
  for (const node of graph.nodes.filter(({ cases }) => cases)) shareConstructors(graph, node);
  for (const node of graph.nodes) if (node.parent && node.key !== undefined) addDottedKey(graph, node);
}

function addDottedKey(graph: Graph, node: Node): void {
  const rival = graph.entries.get(node.key);
  if (!rival) return void graph.entries.set(node.key, node);
  const [a, b] = [rival, node].map(({ parent, role }) =>
    parent ? `${role} of ${labelOf(parent)}` : 'an entry',
  );
  const text = `${quote(node.key)} is given twice: as ${a} and as ${b}.`;
  graph.problems.push({ code: 'DUPLICATE_KEY', node, text, location: locationOf(rival) ?? locationOf(node) });
}

/** Gives a selector each named constructor that all its cases have. */
function shareConstructors(graph: Graph, select: Node, depth = 0): void {
  if (select.named || depth > MAX_LAYERS) return;
  select.named = new Map();
  const namedOf = (node: Node): Node['named'] => {
    const alias =
      node.kind === 'ref' &&
      (node.settings.params ?? node.settings.paramsFrom) === undefined &&
      node.lifetime === 'transient' &&
      !changesParams(node);
    const target = (alias && typeof node.target !== 'function' && graph.find(node.target)) || node;
    if (target.cases) shareConstructors(graph, target, depth + 1);
    return target.named;
  };
  const all = leadsTo(select, ONWARD).map(namedOf);
  for (const name of all[0]?.keys() ?? []) {
    if (!all.every((named) => named?.has(name))) continue;
    const node = become(addNamed(graph, select, name), 'select', undefined);
    const { by, params, paramsFrom, default: preset } = select.settings;
    node.settings = { by, params, paramsFrom, default: preset };
    node.cases = new Map(Array.from(select.cases!.keys(), (text, index) => [text, all[index]!.get(name)!]));
    node.fallback = select.fallback && all.at(-1)!.get(name);
    node.named = new Map();
  }
}

function addNamed(graph: Graph, owner: Node, name: string): Node {
  const key = typeof owner.key === 'string' && !owner.token ? `${owner.key}.${name}` : undefined;
  const node = graph.add(key, owner, `constructor ${quote(name)}`);
  const { locate } = owner;
  node.constructorName = name;
  node.onDemand = true;
  node.unusable = owner.unusable;
  node.locate = locate && ((path) => locate(['constructors', name, ...path]));
  owner.named!.set(name, node);
  return node;
}

function checkMethod(graph: Graph, entry: Node, name: string, at: readonly PropertyKey[]): void {
  const { target } = entry;
  if (methodOf(target, name)) return;
  const methods = Object.getOwnPropertyNames(target).filter((method) => methodOf(target, method));
  const text = `names the constructor ${quote(name)}, but ${nameOf(target)} has no such static method.`;
  graph.invalid(entry, text + didYouMean(name, methods), at);
}

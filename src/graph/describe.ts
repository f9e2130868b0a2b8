// `container.describe()`: the graph as JSON.
import { compact, type Location } from '../errors/container-error.js';
import type { Graph } from './graph.js';
import { builds, locationOf, type EntryKind, type Lifetime, type Node } from './node.js';
import { siteOf } from './site.js';

/**
 * A container's graph, as JSON. It holds no params and no values.
 *
 * @example
 * const singletons = container.describe().nodes.filter((node) => node.lifetime === 'singleton');
 */
export interface Description {
  readonly nodes: readonly DescribedNode[];
  readonly edges: readonly DescribedEdge[];
}

/** An entry, or a part of one: a case, an inline definition, or what a plugin wraps. */
export interface DescribedNode {
  /** Unique. For an entry under a string key, that key. */
  readonly id: string;
  /** The key, as text. A part of an entry has `parent` instead. */
  readonly key?: string;
  readonly parent?: string;
  readonly kind: EntryKind;
  readonly lifetime: Lifetime;
  /** The name of the class or function. */
  readonly name?: string;
  /** The static method that builds it. */
  readonly via?: string;
  readonly tags?: readonly string[];
  readonly cases?: readonly string[];
  readonly plugin?: string;
  readonly location?: Location;
}

export interface DescribedEdge {
  readonly from: string;
  readonly to: string;
  readonly kind: 'dep' | 'all' | 'lazy' | 'nested' | 'ref' | 'wrap' | 'case' | 'fallback';
  /** The case's name, the tag or the nested field; else the dep's place, such as `argument 2`. */
  readonly label?: string;
}

/** A unique id for each node that is not a marker. */
export function idsOf(graph: Graph): Map<Node, string> {
  const ids = new Map<Node, string>();
  const uses = new Map<unknown, number>(graph.keys().map((key) => [key, 1]));
  for (const node of graph.nodes) {
    if (node.marker) continue;
    const { key, role = 'inner' } = node;
    const base = key === undefined ? `${String(node.entry.key)} (${role})` : String(key);
    let id = base;
    if (typeof key !== 'string' || graph.entries.get(key) !== node) {
      while (uses.has(id)) id = `${base} #${uses.set(base, uses.get(base)! + 1).get(base)}`;
      uses.set(id, 1);
    }
    ids.set(node, id);
  }
  return ids;
}

export function describe(graph: Graph): Description {
  const ids = idsOf(graph);
  const edges: DescribedEdge[] = [];
  const nodes = Array.from(ids, ([node, id]): DescribedNode => {
    const { key, settings, target } = node;
    const edge = (to: Node | undefined, kind: DescribedEdge['kind'], label?: unknown): void => {
      if (to) edges.push(compact({ from: id, to: ids.get(to)!, kind, label: label?.toString() }));
    };
    const addDeps = (owner: Node): void =>
      owner.deps.forEach((dep, index) => {
        const site = siteOf(owner, index);
        if (dep.kind === 'record') addDeps(dep);
        else if (dep.kind === 'all') for (const member of dep.deps) edge(member, 'all', dep.target);
        else if (dep.kind === 'nested') edge(dep.inner, 'nested', dep.target);
        else if (dep.kind === 'lazy') edge(dep.inner, 'lazy', site);
        else if (!dep.marker) edge(dep, 'dep', site);
      });
    edge(node.inner, node.kind === 'ref' ? 'ref' : 'wrap');
    addDeps(node);
    node.cases?.forEach((to, name) => edge(to, 'case', name));
    edge(node.fallback, 'fallback');
    for (const to of graph.severed.get(node) ?? []) edge(to, 'ref');

    return compact({
      id,
      key: key?.toString(),
      parent: key === undefined ? ids.get(node.parent!) : undefined,
      kind: node.kind as EntryKind,
      lifetime: node.lifetime,
      name: (builds(node) && String((target as () => unknown).name)) || undefined,
      via: settings.via,
      tags: settings.tags?.length ? settings.tags.map(String) : undefined,
      cases: node.cases && [...node.cases.keys()],
      plugin: node.plugin,
      location: locationOf(node),
    });
  });
  return { nodes, edges };
}

// `container.describe()`: the graph as JSON.
import { compact, type Location } from '../errors/container-error.js';
import type { Graph } from './graph.js';
import { builds, locationOf, type Lifetime, type Node } from './node.js';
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
  readonly kind: 'class' | 'factory' | 'value' | 'input' | 'ref' | 'select' | 'missing';
  readonly lifetime: Lifetime;
  /** The name of the class or function. */
  readonly name?: string;
  /** The static method that builds it. */
  readonly via?: string;
  readonly tags?: readonly string[];
  readonly cases?: readonly string[];
  readonly plugin?: string;
  readonly location?: Location;
  /** The node belongs to an ancestor of this child container. */
  readonly inherited?: true;
  /** It has `consumer()` among its deps. */
  readonly asksConsumer?: true;
  /** Which of `start` and `stop` it has. */
  readonly hooks?: readonly ('start' | 'stop')[];
  readonly eager?: false;
}

export interface DescribedEdge {
  readonly from: string;
  readonly to: string;
  readonly kind:
    'dep' | 'all' | 'lazy' | 'nested' | 'ref' | 'wrap' | 'case' | 'fallback' | 'params' | 'current';
  /** The case's name, the tag or the nested field; else where the dep is written, such as `argument 2`. */
  readonly label?: string;
  /** For `field()`, the path that it reads. */
  readonly field?: readonly string[];
  /** For `all()` and `nested()`, whether they are `keyed`. */
  readonly keyed?: true;
}

/** A unique id for each node that is not a marker. */
export function idsOf(graph: Graph): Map<Node, string> {
  const ids = new Map<Node, string>();
  const entries = graph.allEntries();
  const uses = new Map(Array.from(entries.keys(), (key) => [key, 1]));
  for (const node of graph.lineage().flatMap(({ nodes }) => nodes)) {
    if (node.marker) continue;
    const { key, role = 'inner' } = node;
    const base = key === undefined ? `${String(node.entry.key)} (${role})` : String(key);
    let id = base;
    if (typeof key !== 'string' || entries.get(key) !== node) {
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
    const { key, settings } = node;
    const hooks = (['start', 'stop'] as const).filter((hook) => settings[hook] !== undefined);
    let asksConsumer: true | undefined;
    const edge = (
      to: Node | undefined,
      kind: DescribedEdge['kind'],
      label?: unknown,
      more?: object,
    ): void => {
      if (to) edges.push(compact({ from: id, to: ids.get(to)!, kind, label: label?.toString(), ...more }));
    };
    const addDep = (dep: Node, kind: DescribedEdge['kind'], site: string | undefined): void => {
      const { deps, inner } = dep;
      const keyed = dep.settings.keyed || undefined;
      if (dep.kind === 'record') deps.forEach((one, at) => addDep(one, kind, siteOf(dep, at)));
      else if (dep.kind === 'all')
        for (const member of deps) edge(member, kind === 'lazy' ? kind : 'all', dep.target, { keyed });
      else if (dep.kind === 'nested') edge(inner, 'nested', dep.target, { keyed });
      else if (dep.kind === 'field') edge(deps[0], kind, site, { field: dep.target.map(String) });
      else if (dep.kind === 'consumer') asksConsumer = true;
      else if (!dep.marker) edge(dep, kind, site);
      else if (inner) addDep(inner, dep.kind as DescribedEdge['kind'], site);
    };
    edge(node.inner, node.kind === 'ref' ? 'ref' : 'wrap');
    if (node.paramsSource) addDep(node.paramsSource, 'params', undefined);
    node.deps.forEach((dep, at) => addDep(dep, 'dep', siteOf(node, at)));
    node.cases?.forEach((to, name) => edge(to, 'case', name));
    edge(node.fallback, 'fallback');
    for (const to of graph.severed.get(node) ?? []) edge(to, 'ref');

    return compact({
      id,
      key: key?.toString(),
      parent: key === undefined ? ids.get(node.parent!) : undefined,
      kind: node.kind === 'wrap' ? 'factory' : (node.kind as DescribedNode['kind']),
      lifetime: node.lifetime,
      name: (builds(node) && String(node.target.name)) || undefined,
      via: settings.via,
      tags: settings.tags?.length ? settings.tags.map(String) : undefined,
      cases: node.cases && [...node.cases.keys()],
      plugin: node.plugin,
      location: locationOf(node),
      inherited: node.graph !== graph || undefined,
      asksConsumer,
      hooks: hooks.length ? hooks : undefined,
      eager: settings.eager === false ? false : undefined,
    });
  });
  return { nodes, edges };
}

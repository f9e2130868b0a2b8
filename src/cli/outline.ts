// The graph as people think of it. The model also has nodes for wraps and constants, which are noise here.
import { entryFor } from '../config/json-schema/index.js';
import { variableNaming } from '../config/loading/from-variable.js';
import type { LoadedGraph } from '../config/loading/load-graph.js';
import { BROKEN, placeOf } from '../config/parsing/element.js';
import { compact } from '../errors/container-error.js';
import { showLocation } from '../errors/wording.js';
import {
  describe,
  idsOf,
  type DescribedEdge,
  type DescribedNode,
  type Description,
} from '../graph/describe.js';
import type { Graph } from '../graph/graph.js';
import { unwrapped, type Node } from '../graph/node.js';
import { append } from '../graph/walk.js';

/** An entry, a case or an inline definition. */
export interface Item extends Omit<DescribedNode, 'kind'> {
  /** It is `unset` where `--allow-unset` has passed over the variable that names it. */
  readonly kind: DescribedNode['kind'] | 'unset';
  /** The key of the entry that it is, or is part of. */
  readonly entry: string;
  /** For a part of an entry, which part. */
  readonly role?: string | undefined;
  /** The plugins that wrap it, outermost first. */
  readonly wrappedBy?: readonly string[] | undefined;
}

export interface Link extends Omit<DescribedEdge, 'from' | 'to'> {
  readonly from: Item;
  readonly to: Item;
}

export interface Outline {
  readonly items: readonly Item[];
  readonly links: readonly Link[];
  readonly itemOf: ReadonlyMap<Node, Item>;
}

/** Unlike keys and cases, which a file spells out, tags and the names of methods and fields may be variables. */
export function describeSafely(graph: Graph): Description {
  const { redact } = graph;
  const { nodes, edges } = describe(graph);
  const tags = new Set(nodes.flatMap((node) => node.tags ?? []));
  const mayBeVariable = ({ kind, label }: DescribedEdge): boolean =>
    kind === 'all' || kind === 'nested' || (kind === 'lazy' && tags.has(label!));
  return {
    nodes: nodes.map((node) => ({
      ...node,
      via: node.via && redact(node.via),
      tags: node.tags?.map(redact),
    })),
    edges: edges.map((edge) => ({
      ...edge,
      ...(mayBeVariable(edge) && { label: redact(edge.label!) }),
      ...(edge.field && { field: edge.field.map(redact) }),
    })),
  };
}

/** The entry that a command's KEY means. One without a key goes by the name of its class. */
export function entryNamed(graph: Graph, key: string): Node {
  const keyless = graph.find(key)
    ? undefined
    : [...idsOf(graph).keys()].find((node) => node.token && node.key === key);
  return keyless ?? entryFor(graph, key);
}

export function outlineOf(loaded: LoadedGraph): Outline {
  const { graph } = loaded;
  const { nodes, edges } = describeSafely(graph);
  const ids = idsOf(graph);
  const described = new Map(nodes.map((node) => [node.id, node]));
  const itemOf = new Map<Node, Item>();
  const absent = new Map<unknown, Item>();
  const wraps = new Map<Item, string[]>();

  for (const [node, id] of ids) {
    const isUnregistered = node.kind === 'missing' && node.key !== undefined && node.parent;
    const isInsideWrap = node.key === undefined && node.role === undefined;
    const isConstant = node.kind === 'value' && node.key === undefined && !node.onDemand;
    const known = isInsideWrap ? itemOf.get(node.parent!) : isUnregistered && absent.get(node.key);
    if (isConstant && !known) continue;
    const item = known || itemFor(node, described.get(id)!, described.get(ids.get(unwrapped(node))!)!);
    if (item.kind === 'missing' && !isUnregistered && isPassedOver(loaded, node))
      Object.assign(item, { kind: 'unset' });
    if (isUnregistered) absent.set(node.key, item);
    if (node.kind === 'wrap') append(wraps, item, node.plugin!);
    // A wrap and what it wraps are one item, and either may have these.
    const { asksConsumer, hooks, eager } = described.get(id)!;
    itemOf.set(node, Object.assign(item, compact({ asksConsumer, hooks, eager })));
  }
  for (const [item, wrappedBy] of wraps) Object.assign(item, { wrappedBy });

  const byId = new Map(Array.from(itemOf, ([node, item]) => [ids.get(node)!, item]));
  const nodeOf = new Map(Array.from(ids, ([node, id]) => [id, node]));
  const links = edges.flatMap((edge): Link[] => {
    const [from, to] = [byId.get(edge.from), byId.get(edge.to)];
    const isInternal = from === to && nodeOf.get(edge.to)!.key === undefined;
    return from && to && !isInternal
      ? [{ ...edge, from, to, kind: edge.kind === 'wrap' ? 'ref' : edge.kind }]
      : [];
  });
  return { items: [...new Set(itemOf.values())], links, itemOf };
}

function isPassedOver(loaded: LoadedGraph, node: Node): boolean {
  const element = variableNaming(loaded, node);
  if (element?.value !== BROKEN) return false;
  const place = showLocation(placeOf(element));
  return !loaded.problems.some(({ location }) => location && showLocation(location) === place);
}

function itemFor(node: Node, outer: DescribedNode, { kind, name, via, plugin }: DescribedNode): Item {
  const entry = String(node.key ?? node.entry.key);
  const role = node.key === undefined ? node.role : undefined;
  return {
    ...outer,
    kind,
    name,
    via,
    plugin,
    entry,
    role,
    id: kind === 'missing' ? (outer.key ?? outer.id) : outer.id,
  };
}

/** The dotted key that `via` adds, which is the entry itself under another name. */
export function isViaKey({ kind, target, settings }: Node): boolean {
  return kind === 'ref' && target === undefined && !settings.convert;
}

/** `Database.connect`, or the kind where nothing is called. */
export function makerOf({ kind, name, via }: Item): string {
  return name === undefined ? kind : via === undefined ? name : `${name}.${via}`;
}

/** An alias or a selector has its target's lifetime, and a value has none. */
export function lifetimeOf({ kind, lifetime }: Item): Item['lifetime'] | undefined {
  const passesOn = kind === 'select' || (kind === 'ref' && lifetime === 'transient');
  return passesOn || ['value', 'missing', 'unset'].includes(kind) ? undefined : lifetime;
}

/** What else sets an item apart, in the words of its options. */
export function notesOf({ asksConsumer, hooks = [], eager }: Item): string[] {
  return [...(asksConsumer ? ['asks consumer'] : []), ...hooks, ...(eager === false ? ['not eager'] : [])];
}

/** How one item uses another, where there is more to say than that it does. */
export function noteOn(link: Link): string | undefined {
  const { field, keyed } = link;
  const notes = [wayOf(link), field && `field ${field.join('.')}`, keyed && 'keyed'];
  return notes.filter(Boolean).join(', ') || undefined;
}

function wayOf({ kind, label, to }: Link): string | undefined {
  if (kind === 'dep') return undefined;
  if (kind === 'params') return label ?? 'paramsFrom';
  if (kind === 'lazy' && to.tags?.includes(label!)) return `lazy all ${label}`;
  return kind === 'case' || kind === 'all' || kind === 'nested' ? `${kind} ${label}` : kind;
}

// Finds the markers of one kind, each with the entry that has it and its place in a file.
import type { Location } from '../../errors/container-error.js';
import type { Graph } from '../../graph/graph.js';
import { keysOf, locationOf, type MarkerKind, type Node } from '../../graph/node.js';
import type { Finding } from '../findings.js';

export interface PlacedMarker {
  readonly marker: Node;
  readonly owner: Node;
  readonly location: Location | undefined;
}

export function markersOf(graph: Graph, kind: MarkerKind): PlacedMarker[] {
  const found = new Map<Node, PlacedMarker>();
  const visit = (marker: Node | undefined, owner: Node, path: readonly PropertyKey[]): void => {
    if (marker?.kind === kind && !found.has(marker))
      found.set(marker, { marker, owner, location: locationOf(owner, [...path, kind]) });
    if (marker?.kind === 'lazy') visit(marker.inner, owner, [...path, 'lazy']);
    if (marker?.kind === 'record')
      marker.deps.forEach((dep, at) => visit(dep, owner, [...path, marker.target[at]!]));
  };
  for (const owner of graph.nodes.filter(({ marker }) => !marker)) {
    owner.deps.forEach((dep, at) => visit(dep, owner, dep.kind === 'record' ? ['deps'] : ['deps', at]));
    visit(owner.paramsSource, owner, ['paramsFrom']);
  }
  return [...found.values()];
}

export function markerWarning(code: string, { owner, location }: PlacedMarker, message: string): Finding {
  return { code, message, path: keysOf([owner.entry]), location };
}

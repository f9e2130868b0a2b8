// `classwright graph`: draws the graph in one of several formats.
import type { App } from '../app.js';
import type { Result } from '../command.js';
import { findingsAsData } from '../findings.js';
import { describeSafely } from '../outline.js';
import { toDot } from '../picture/dot.js';
import { toMermaid } from '../picture/mermaid.js';
import { pictureOf } from '../picture/picture.js';
import { toSvg } from '../picture/svg.js';
import { nearby, toJson } from '../text.js';

const RENDERERS = { mermaid: toMermaid, dot: toDot, svg: toSvg };

export type Format = keyof typeof RENDERERS | 'json';
export const FORMATS = [...Object.keys(RENDERERS), 'json'];

export async function graph({ graph, problems }: App, format: Format): Promise<Result> {
  const { nodes, edges } = describeSafely(graph);
  const data = {
    nodes: nodes.map((node) => ({ ...node, location: node.location && nearby(node.location) })),
    edges,
    problems: findingsAsData({ problems, warnings: [] }).problems,
  };
  const text = format === 'json' ? toJson(data) : await RENDERERS[format](pictureOf(graph, problems));
  return { data, text: () => text };
}

// `classwright graph`: draws the graph in one of several formats.
import { extname } from 'node:path';
import { quote } from '../../errors/wording.js';
import { idsOf } from '../../graph/describe.js';
import type { App } from '../app.js';
import { WrongCall, type Result } from '../command.js';
import { findingsAsData } from '../findings.js';
import { describeSafely, entryNamed } from '../outline.js';
import { toDot } from '../picture/dot.js';
import { around } from '../picture/focus.js';
import { toMermaid } from '../picture/mermaid.js';
import { pictureOf } from '../picture/picture.js';
import { toSvg } from '../picture/svg.js';
import { nearby, toJson } from '../text.js';

const RENDERERS = { mermaid: toMermaid, dot: toDot, svg: toSvg };

export type Format = keyof typeof RENDERERS | 'json';
export const FORMATS = [...Object.keys(RENDERERS), 'json'];

const BY_EXTENSION: Partial<Record<string, Format>> = {
  '.svg': 'svg',
  '.dot': 'dot',
  '.gv': 'dot',
  '.json': 'json',
};

/** The format that a file's name promises. */
export function formatFor(out = ''): Format {
  const extension = extname(out).toLowerCase();
  if (!/^\.(png|jpe?g|gif|webp|pdf)$/.test(extension)) return BY_EXTENSION[extension] ?? 'mermaid';
  throw new WrongCall(
    `graph can't write ${quote(extension)} files. Give --out a .svg, .dot, .mmd or .json file.`,
  );
}

export async function graph(app: App, format: Format, focus?: string): Promise<Result> {
  const { graph, problems } = app;
  const centre = focus === undefined ? undefined : entryNamed(graph, focus);
  const { nodes, edges } = describeSafely(graph);
  const part = centre && around(idsOf(graph).get(centre)!, edges);
  const data = {
    nodes: nodes
      .filter(({ id }) => !part || part.vertices.has(id))
      .map((node) => ({ ...node, location: node.location && nearby(node.location) })),
    edges: part?.edges ?? edges,
    problems: findingsAsData({ problems, warnings: [] }).problems,
  };
  const text = format === 'json' ? toJson(data) : await RENDERERS[format](pictureOf(app, centre));
  return { data, text: () => text };
}

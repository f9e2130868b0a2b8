// A selector's cases: each is a node of its own, without a key.
import type { Options } from '../definitions/model.js';
import { MAX_LAYERS } from '../errors/limits.js';
import { didYouMean } from '../errors/suggest.js';
import { quote } from '../errors/wording.js';
import type { Graph } from '../graph/graph.js';
import { labelOf, type Node, type NodeOf } from '../graph/node.js';
import type { Contribution } from '../graph/spec.js';
import { isPlain } from '../params/fields.js';
import { clash } from './merge.js';
import { isTextKeyed } from './options.js';

/** `define` of define.ts, passed in because the two files call each other for nested selectors. */
type Define = (graph: Graph, node: Node, definition: unknown) => void;

/** @param options as they were written, since the settings lack any option that was refused */
export function addOwnCases(graph: Graph, select: NodeOf<'select'>, options: Options, define: Define): void {
  const { settings } = select;
  if (isPlain(options) && options.cases === undefined) graph.invalid(select, 'has no "cases".');
  addCases(graph, select, { definition: settings.cases ?? {}, origin: 'its own cases' }, define);
  if ('fallback' in settings)
    select.fallback = addCase(graph, select, 'the fallback', settings.fallback, define);
}

/** Adds a selector's own cases, or a plugin's. */
export function addCases(graph: Graph, select: NodeOf<'select'>, added: Contribution, define: Define): void {
  const { definition: cases, origin, plugin } = added;
  if (!isTextKeyed(cases)) {
    return graph.invalid(
      select,
      `got ${quote(cases)} from ${origin}, not an object of cases with text for their names.`,
    );
  }
  for (const [name, definition] of Object.entries(cases as object)) {
    const role = `case ${quote(name)}`;
    const first = select.cases.get(name);
    if (first) {
      const origin = first.plugin === undefined ? 'the registry' : `plugin ${quote(first.plugin)}`;
      const rival = { definition: undefined, origin, plugin: first.plugin, locate: first.locate };
      const { key } = select.entry;
      clash(graph, `${role} of ${quote(key)}`, key!, rival, added);
    } else {
      select.cases.set(name, addCase(graph, select, role, definition, define, plugin));
    }
  }
}

function addCase(
  graph: Graph,
  select: Node,
  role: string,
  definition: unknown,
  define: Define,
  plugin?: string,
): Node {
  const node = graph.add(undefined, select, role);
  node.onDemand = true;
  node.plugin = plugin ?? select.plugin;
  const { reading } = graph;
  if (reading.has(definition) || reading.size >= MAX_LAYERS) {
    const text = `${labelOf(node.entry)} has selectors inside each other more than ${MAX_LAYERS} deep.`;
    graph.problems.push({ code: 'LIMIT_EXCEEDED', node, text });
    return node;
  }
  reading.add(definition);
  define(graph, node, definition);
  reading.delete(definition);
  return node;
}

/** Run after plugins' cases are added, since the default may be one of them. */
export function checkDefault(graph: Graph, node: NodeOf<'select'>): void {
  const { settings, cases } = node;
  const name = settings.default;
  if (name === undefined || (typeof name !== 'object' && cases.has(String(name)))) return;
  const shown = graph.redact(quote(name));
  graph.invalid(node, `has ${shown} for "default", which is not a case.${didYouMean(name, cases.keys())}`, [
    'default',
  ]);
}

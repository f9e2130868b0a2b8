// The stages from sources to a checked graph. None throws: each adds to `graph.problems` and goes on.
import { form, type Name } from '../definitions/model.js';
import { MAX_LAYERS } from '../errors/limits.js';
import { quote } from '../errors/wording.js';
import { checkAliases } from './check-aliases.js';
import { checkChains } from './check-chains.js';
import { checkLifetimes, rankForDisposal } from './check-lifetimes.js';
import { checkParams } from './check-params.js';
import { shareConstructors } from './constructors.js';
import { addCases, define } from './define.js';
import { Graph } from './graph.js';
import { Linker } from './link.js';
import { labelOf, locationOf, Node } from './node.js';
import {
  absent,
  listed,
  mergeSources,
  OVERRIDE,
  whereIs,
  type Contribution,
  type Sources,
} from './sources.js';
import { wrapEntry } from './wrap.js';

/** Makes the nodes and links them. No params have been read yet. */
export function linkGraph(sources: Sources): Graph {
  const graph = new Graph(listed(sources));
  const { strays, cases, wraps } = mergeSources(graph);

  graph.entries.forEach((node) => addEntry(graph, node, node.source!));
  for (const [key, list] of cases) for (const added of list) extend(graph, key, added);
  for (const node of graph.nodes.filter(({ cases }) => cases)) shareConstructors(graph, node);
  for (const node of graph.nodes.filter(({ parent, key }) => parent && key !== undefined))
    addDottedKey(graph, node);
  for (const [key, contribution] of strays) {
    const named = graph.entries.get(key);
    if (!named) absent(graph, 'replaces', key, contribution);
    else {
      // It keeps the named constructor's lifetime, as it would an entry's.
      const { lifetime } = (named.inner ?? named).settings;
      const replaced = { definition: form('ref', key, { lifetime }), origin: '' };
      const node = new Node('missing', key);
      graph.entries.set(key, node);
      addEntry(graph, node, { ...contribution, replaced });
    }
  }

  const linker = new Linker(graph);
  linker.run();
  const depths = checkAliases(graph);
  // An alias's wrap copies the way to its target, so the target's own wraps must be on it by then.
  const depthOf = (key: Name): number => depths.get(graph.entries.get(key)!) ?? 0;
  for (const [key, list] of [...wraps].sort(([a], [b]) => depthOf(a) - depthOf(b))) {
    const entry = graph.entries.get(key);
    if (list.length > MAX_LAYERS) {
      const text = `${quote(key)} has more than ${MAX_LAYERS} wraps.`;
      graph.problems.push({ code: 'LIMIT_EXCEEDED', node: entry, text });
      continue;
    }
    for (const wrap of list) {
      if (entry) wrapEntry(linker, entry, wrap);
      else absent(graph, 'wraps', key, wrap);
      linker.run();
    }
  }
  return graph;
}

/** @param complete nodes whose params must be whole although nothing needs them as a plain dep */
export function checkGraph(graph: Graph, complete: readonly Node[] = []): Graph {
  checkParams(graph, complete);
  checkChains(graph);
  checkLifetimes(graph);
  if (graph.reentrant && graph.nodes.some(({ kind }) => kind === 'lazy')) rankForDisposal(graph);
  return graph;
}

function addEntry(graph: Graph, node: Node, source: Contribution): void {
  const { definition, plugin, locate, replaced } = source;
  graph.nodes.push(node);
  node.plugin = plugin;
  node.locate = locate;
  node.source = replaced && source;
  define(graph, node, definition, replaced);
}

function extend(graph: Graph, key: Name, added: Contribution): void {
  const node = graph.entries.get(key);
  // An override replaces the whole entry, its plugins' cases included.
  if (node?.source?.origin === OVERRIDE || node?.kind === 'missing') return;
  if (!node) return absent(graph, 'adds cases to', key, added);
  if (node.cases) return addCases(graph, node, added);
  const text = `${added.origin} adds cases to ${quote(key)}, which is not a select().`;
  graph.problems.push({ code: 'INVALID_DEFINITION', node, text, location: whereIs(added) });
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

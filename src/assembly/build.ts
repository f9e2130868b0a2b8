// The stages from a spec to a checked graph. None throws: each adds to `graph.problems` and goes on.
import { bindingsOf } from '../binding/bindings.js';
import { checkAliases } from '../checks/aliases.js';
import { checkChains } from '../checks/chains.js';
import { checkKeys } from '../checks/keys.js';
import { checkLifetimes } from '../checks/lifetimes.js';
import { checkParams } from '../checks/params.js';
import { doubledSingletons, unstatedDeps } from '../checks/strict.js';
import { form, type Name } from '../definitions/model.js';
import { quote } from '../errors/wording.js';
import { DEFERRED, hasEdge } from '../graph/edges.js';
import { Graph } from '../graph/graph.js';
import { isAlias, isScoped, newNode, type Node } from '../graph/node.js';
import type { Contribution, GraphSpec } from '../graph/spec.js';
import { addCases } from './cases.js';
import { addDottedKeys } from './constructors.js';
import { define } from './define.js';
import { Linker } from './link.js';
import { absent, mergeRegistries, OVERRIDE, whereIs } from './merge.js';
import { applyWraps } from './wrap.js';

/** Makes the nodes and links them. No params have been read yet. */
export function linkGraph(spec: GraphSpec): Graph {
  const graph = new Graph(spec);
  const { unmatched, cases, wraps } = mergeRegistries(graph);

  graph.entries.forEach((node) => addEntry(graph, node, node.contribution!));
  cases.forEach((list, key) => list.forEach((added) => extend(graph, key, added)));
  // Any node that is not an entry is a case or a named constructor.
  if (graph.nodes.length > graph.entries.size) addDottedKeys(graph);
  unmatched.forEach((contribution, key) => replaceConstructor(graph, key, contribution));

  checkKeys(graph);

  const linker = new Linker(graph);
  linker.run();
  const aliases = graph.nodes.filter(isAlias);
  const depths = aliases.length ? checkAliases(graph, aliases) : undefined;
  if (wraps.size) applyWraps(linker, wraps, depths);
  if (spec.strict)
    for (const problem of [...unstatedDeps(graph), ...doubledSingletons(graph)]) graph.problems.push(problem);
  return graph;
}

/** @param complete nodes whose params must be complete although nothing needs them as a plain dep */
export function checkGraph(graph: Graph, complete: readonly Node[] = []): Graph {
  const bindings = bindingsOf(graph);
  if (bindings.anyNodeHasParams) checkParams(bindings, complete);
  bindings.surveyed = true;
  graph.defers ||= graph.nodes.some((node) => hasEdge(node, DEFERRED));
  checkChains(bindings);
  if ((graph.hasScoped ||= graph.nodes.some(isScoped))) checkLifetimes(bindings);
  return graph;
}

function addEntry(graph: Graph, node: Node, contribution: Contribution): void {
  const { definition, plugin, locate, replaced } = contribution;
  node.index = graph.nodes.push(node) - 1;
  node.plugin = plugin;
  node.locate = locate;
  node.contribution = replaced && contribution;
  define(graph, node, definition, replaced);
}

function extend(graph: Graph, key: Name, added: Contribution): void {
  const node = graph.entries.get(key);
  // An override replaces the whole entry, its plugins' cases included.
  if (node?.contribution?.origin === OVERRIDE || node?.kind === 'missing') return;
  if (!node) return absent(graph, 'adds cases to', key, added);
  if (node.kind === 'select') return addCases(graph, node, added, define);
  const text = `${added.origin} adds cases to ${quote(key)}, which is not a select().`;
  graph.problems.push({ code: 'INVALID_DEFINITION', node, text, location: whereIs(added) });
}

/** The replacement inherits the named constructor's lifetime, as the replacement of an entry does. */
function replaceConstructor(graph: Graph, key: Name, contribution: Contribution): void {
  const named = graph.entries.get(key);
  if (!named) return absent(graph, 'replaces', key, contribution);
  const { lifetime } = (named.inner ?? named).settings;
  const replaced = { definition: form('ref', key, { lifetime }), origin: '' };
  const node = newNode(graph, key);
  graph.entries.set(key, node);
  addEntry(graph, node, { ...contribution, replaced });
}

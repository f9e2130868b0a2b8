// Settles what each singleton is bound to, and validates all params that are bound in full.
import { Binder, type Mode } from '../binding/binder.js';
import { pathOf, type Failure } from '../outcomes/failure.js';
import type { Graph } from '../graph/graph.js';
import { UNBOUND } from '../binding/bound-params.js';
import { siteOf } from '../assembly/link.js';
import { isAlias, hasOneInstance, partsOf, type Call, type Node } from '../graph/node.js';
import { refusal } from '../binding/route.js';

/** @param complete more nodes whose params must be whole, such as a file's refs */
export function checkParams(graph: Graph, complete: readonly Node[]): void {
  const { nodes, plainCalls, ownCalls } = graph;
  const demanded = new Set<Node>();
  const reported = new Set<string>();

  const report = (failure: Failure, user?: Node, site?: string): void => {
    const { fault } = failure;
    const path = pathOf(failure);
    // The survey and the check may meet the same fault.
    const identity = JSON.stringify([fault.text, fault.location, path]);
    if (reported.has(identity)) return;
    reported.add(identity);
    graph.problems.push({ ...fault, path, user, site });
  };

  const attempt = (mode: Mode, node: Node, own: boolean, user?: Node, site?: string): Call => {
    const binder = new Binder(mode, graph);
    let call = node.handle;
    try {
      call = (own ? binder.bindOwn(node) : binder.bind(node, undefined)) as Call;
    } catch (error) {
      // A `by` function may well throw on partial params.
      if (mode === 'check' || (error as Failure).fault.code === 'INVALID_DEFINITION')
        report(error as Failure, user, site);
      return call;
    }
    if (binder.complaints) {
      // Each issue of a file has a place of its own.
      const whole = refusal(binder.complaints, graph);
      const failures = whole.fault.location ? binder.complaints.map((one) => refusal([one], graph)) : [whole];
      for (const failure of failures) report(failure, user, site);
    } else if (mode === 'check' && binder.stable) {
      node[own ? 'ownCall' : 'call'] = call;
    }
    if (mode === 'check')
      for (const part of treeOf(call)) if (hasOneInstance(part.node)) demanded.add(part.node);
    return call;
  };

  const use = (node: Node, user?: Node, site?: string): void => {
    if (!node.call && !plainCalls.has(node)) plainCalls.set(node, attempt('check', node, false, user, site));
  };

  survey(graph, (node) => attempt('survey', node, false));
  nodes.forEach((node) => {
    if (!hasOneInstance(node)) {
      if (node.marker || takesParamsAsGiven(node)) node.call = node.handle;
    } else if (node.kind === 'value' || node.kind === 'input') {
      // An input's schema is for what `createScope` is given.
      node.binding = UNBOUND;
      node.call = node.ownCall = node.handle;
    } else if (node.binding || !node.onDemand) {
      node.binding ??= UNBOUND;
      node.call = node.handle;
      if (node.binding === UNBOUND && takesParamsAsGiven(node)) node.ownCall = node.handle;
      else demanded.add(node);
    }
  });
  for (const [node, call] of graph.chosen)
    if (treeOf(call).some((part) => hasOneInstance(part.node) || part.node.unusable)) use(node);
  for (const node of complete) use(node);
  nodes.forEach((node) => {
    const { deps } = node;
    for (let index = 0; index < deps.length; index++) {
      if (!deps[index]!.call) use(deps[index]!, node, siteOf(node, index));
    }
  });
  for (const node of demanded) if (!node.ownCall) ownCalls.set(node, attempt('check', node, true));
}

/** Follows each `ref` and `select` that has params to bind, or that no other `ref` may bind some for. */
function survey(graph: Graph, follow: (node: Node) => Call): void {
  const aliases = graph.nodes.filter(isAlias);
  const referred = new Set(aliases.map((node) => node.inner));
  const passed = new Set<Node>();
  for (const node of aliases) {
    const { params, default: preset } = node.settings;
    const chooses = (node.kind === 'ref' || preset !== undefined) && !referred.has(node);
    if (node.onDemand || (params === undefined && !chooses)) continue;
    const call = follow(node);
    graph.chosen.set(node, call);
    for (const part of treeOf(call)) passed.add(part.node);
  }
  // A case that nothing chooses still binds an entry that it points to, which is built either way.
  for (const node of aliases) {
    const bindsEntry = node.inner && hasOneInstance(node.inner) && !node.inner.onDemand;
    if (node.onDemand && bindsEntry && node.settings.params !== undefined && !passed.has(node)) follow(node);
  }
}

function takesParamsAsGiven(node: Node): boolean {
  const { validator, inner, cases, flyweight, unusable, readers, settings } = node;
  return (
    !(validator ?? inner ?? cases ?? flyweight ?? unusable) &&
    !readers.length &&
    settings.params === undefined
  );
}

function treeOf(call: Call): Call[] {
  const tree = [call];
  for (const part of tree) for (const next of partsOf(part)) tree.push(next);
  return tree;
}

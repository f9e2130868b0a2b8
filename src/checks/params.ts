// Settles what each singleton is bound to, and validates all params that are bound in full.
import { Binder, type Mode } from '../binding/binder.js';
import { ownRoute, type Bindings } from '../binding/bindings.js';
import { callsWithin, type Call } from '../binding/call.js';
import { refusal } from '../binding/refusal.js';
import type { Route } from '../binding/route.js';
import { hasOneInstance, isAlias, wrapsSingle, type Node } from '../graph/node.js';
import { siteOf } from '../graph/site.js';
import { pathOf, type Failure } from '../outcomes/failure.js';
import { bindSources } from './sources.js';
import { bindWrappedCases } from './wrapped-cases.js';

/** @param complete more nodes whose params must be whole, such as a file's refs */
export function checkParams(bindings: Bindings, complete: readonly Node[]): void {
  const { graph, plainCalls, ownCalls } = bindings;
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

  const attempt = (
    mode: Mode,
    route: Route,
    user?: Node,
    site?: string,
  ): { call: Call; reusable: boolean } => {
    const binder = new Binder(mode, bindings);
    let call: Call;
    try {
      call = binder.visit(route, undefined) as Call;
    } catch (error) {
      // A `by` function may well throw on partial params.
      if (mode === 'check' || (error as Failure).fault.code === 'INVALID_DEFINITION')
        report(error as Failure, user, site);
      return { call: bindings.bare(route.node), reusable: false };
    }
    const { complaints } = binder;
    if (complaints) {
      // Each issue of a file has a place of its own.
      const whole = refusal(complaints, bindings);
      const failures = whole.fault.location ? complaints.map((one) => refusal([one], bindings)) : [whole];
      for (const failure of failures) report(failure, user, site);
    }
    if (mode === 'check') for (const { node } of treeOf(call)) if (hasOneInstance(node)) demanded.add(node);
    return { call, reusable: binder.reusable && !complaints };
  };

  const isUnchecked = (node: Node): boolean => !bindings.plainCall(node) && !bindings.checkedCall(node);
  const use = (node: Node, user?: Node, site?: string): void =>
    void plainCalls.set(node, attempt('check', bindings.route(node), user, site));

  const passed = survey(bindings, (node) => attempt('survey', bindings.route(node)).call);
  if (graph.hasSources) bindSources(bindings);
  bindWrappedCases(bindings, passed);
  bindings.surveyed = true;
  graph.nodes.forEach((node) => {
    if (hasOneInstance(node) && !bindings.ownCall(node) && bindings.boundParams(node)) demanded.add(node);
  });
  for (const [node, call] of bindings.chosen)
    if (isUnchecked(node) && treeOf(call).some((one) => hasOneInstance(one.node) || one.node.unusable))
      use(node);
  for (const node of complete) if (isUnchecked(node)) use(node);
  graph.nodes.forEach((node) => {
    const { deps, paramsSource } = node;
    if (node.kind === 'current' && isUnchecked(node.inner)) use(node.inner, node);
    if (paramsSource && isUnchecked(paramsSource)) use(paramsSource, node, 'paramsFrom');
    for (let index = 0; index < deps.length; index++)
      if (isUnchecked(deps[index]!)) use(deps[index]!, node, siteOf(node, index));
  });
  for (const node of demanded) {
    // The way to this wrap was refused. Checking the wrap would bind what it wraps, which may be a parent's.
    if (wrapsSingle(node) && !bindings.boundParams(node)) continue;
    const bound = bindings.boundParams(node) ?? {};
    if (!bound.route && !bindings.ownCall(node)) ownCalls.set(node, attempt('check', ownRoute(node, bound)));
  }
}

/** Follows each `ref` and `select` that has params to bind, or that no other `ref` may bind some for. Returns all that it passed. */
function survey({ graph, chosen }: Bindings, follow: (node: Node) => Call): Set<Node> {
  const aliases = graph.nodes.filter(isAlias);
  const referred = new Set(aliases.map((node) => node.inner));
  const passed = new Set<Node>();
  for (const node of aliases) {
    const { params, default: preset } = node.settings;
    const chooses = (node.kind === 'ref' || preset !== undefined) && !referred.has(node);
    if (node.onDemand || (params === undefined && !chooses)) continue;
    const call = follow(node);
    chosen.set(node, call);
    for (const one of treeOf(call)) passed.add(one.node);
  }
  // A case that nothing chooses still binds an entry that it points to, which is built either way.
  for (const node of aliases) {
    const bindsEntry = node.inner && hasOneInstance(node.inner) && !node.inner.onDemand;
    if (node.onDemand && bindsEntry && node.settings.params !== undefined && !passed.has(node)) follow(node);
  }
  return passed;
}

function treeOf(call: Call): Call[] {
  const tree = [call];
  for (const one of tree) for (const next of callsWithin(one)) tree.push(next);
  return tree;
}

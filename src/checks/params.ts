// Settles what each singleton and scoped node is bound to, and validates all params that are bound in full.
import { Binder, type Policy } from '../binding/binder.js';
import { ownRoute, type Bindings, type CheckedCall } from '../binding/bindings.js';
import { firstToBind } from '../binding/bound-params.js';
import { Call, callsWithin } from '../binding/call.js';
import { refusal, type Complaint } from '../binding/refusal.js';
import { Route } from '../binding/route.js';
import type { ErrorCode } from '../errors/container-error.js';
import { WITHOUT_PARAMS } from '../graph/edges.js';
import { hasOneInstance, isAlias, labelOf, NONE, wrapsSingle, type Node } from '../graph/node.js';
import { reachable } from '../graph/walk.js';
import { Failure, pathOf } from '../outcomes/failure.js';
import { CHECK, SURVEY } from './policies.js';
import { bindSources } from './sources.js';
import { bindWrappedCases } from './wrapped-cases.js';

/** @param complete more nodes whose params must be complete, such as a file's refs */
export function checkParams(bindings: Bindings, complete: readonly Node[]): void {
  const { graph, plainCalls, ownCalls } = bindings;
  /** The singleton and scoped nodes whose own params must be complete. */
  const demanded = new Set<Node>();
  /** The survey and the check may meet the same fault, and so may an alias and a wrap's copy of it. */
  const reported = new Set<string>();

  const bind = (policy: Policy, route: Route, only?: ErrorCode, user?: Node, site?: string): CheckedCall => {
    const binder = new Binder(bindings, policy);
    const { call, faults } = tryBinding(binder, route, only);
    for (const [, failure] of faults.filter(([identity]) => !reported.has(identity)))
      graph.problems.push({ ...failure.fault, path: pathOf(failure), user, site });
    for (const [identity] of faults) reported.add(identity);
    return { call, reusable: binder.reusable && !faults.length };
  };
  const check = (route: Route, user?: Node, site?: string): CheckedCall => {
    const checked = bind(CHECK, route, undefined, user, site);
    for (const { node } of treeOf(checked.call)) if (hasOneInstance(node)) demanded.add(node);
    return checked;
  };
  const checkPlain = (node: Node, user?: Node, site?: string): void => {
    if (!bindings.plainCall(node) && !bindings.checkedCall(node))
      plainCalls.set(node, check(bindings.route(node), user, site));
  };

  // A `by` function may well throw on the partial params of the survey.
  const passed = survey(bindings, (node) => bind(SURVEY, bindings.route(node), 'INVALID_DEFINITION').call);
  if (graph.hasSources) bindSources(bindings);
  bindWrappedCases(bindings, passed);
  bindings.surveyed = true;

  for (const node of graph.nodes)
    if (hasOneInstance(node) && !bindings.ownCall(node) && bindings.boundParams(node)) demanded.add(node);
  for (const [node, call] of bindings.chosen)
    if (treeOf(call).some((one) => hasOneInstance(one.node) || one.node.unusable)) checkPlain(node);
  for (const node of complete) checkPlain(node);
  for (const node of graph.nodes)
    for (const { from, siteAt } of WITHOUT_PARAMS)
      from(node).forEach((next, index) => checkPlain(next, node, siteAt?.(node, index)));

  for (const node of demanded) {
    // The route to this wrap was refused. Checking it would bind the wrapped node, which may be a parent's.
    if (wrapsSingle(node) && !bindings.boundParams(node)) continue;
    const bound = bindings.boundParams(node) ?? {};
    if (!bound.route && !bindings.ownCall(node)) ownCalls.set(node, check(ownRoute(node, bound)));
  }
}

/** Follows each alias that has params to bind, or that no `ref` points to. Returns the nodes visited. */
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
  // An unchosen case still binds the entry that it points to, since that entry is built anyway.
  for (const node of aliases) {
    const bindsEntry = node.inner && hasOneInstance(node.inner) && !node.inner.onDemand;
    if (node.onDemand && bindsEntry && node.settings.params !== undefined && !passed.has(node)) follow(node);
  }
  return passed;
}

function treeOf(call: Call): Call[] {
  return [...reachable([call], callsWithin)];
}

/** A failure, with an identity for removing duplicates. */
type Identified = readonly [identity: string, failure: Failure];

/** @param only the one code that counts, among the failures that are thrown */
function tryBinding(
  binder: Binder,
  route: Route,
  only?: ErrorCode,
): { call: Call; faults: readonly Identified[] } {
  const { bindings } = binder;
  try {
    const call = binder.visit(route, undefined) as Call;
    const { complaints } = binder;
    if (!complaints) return { call, faults: NONE };
    // In a file, each issue has its own place, and so is a separate problem.
    const groups = refusal(complaints, bindings).fault.location
      ? complaints.map((one) => [one])
      : [complaints];
    return { call, faults: groups.map((group) => identified(refusal(group, bindings), group)) };
  } catch (error) {
    const failure = error as Failure;
    const counts = !only || failure.fault.code === only;
    return { call: bindings.bare(route.node), faults: counts ? [identified(failure, NONE)] : NONE };
  }
}

/** Two failures are one mistake if they have the same path, and the same nodes bind and refuse the same fields. */
function identified(failure: Failure, complaints: readonly Complaint[]): Identified {
  const { code, node, location, issues } = failure.fault;
  const nodes = complaints.flatMap(({ route, nesting }) => {
    while (nesting?.outer) nesting = nesting.outer;
    return [firstToBind(nesting?.route ?? route), route.node];
  });
  const labels = (node ? [node] : nodes).map(labelOf);
  return [
    JSON.stringify([code, location, pathOf(failure), issues?.map(({ path }) => path), labels]),
    failure,
  ];
}

// Finds what `start()` would refuse in params whose `paramsFrom` reads only values. It takes the same walk as
// container/build-singletons.ts, with the same binder, but builds nothing and goes on past a failure.
import { Binder } from '../../binding/binder.js';
import { bindingsOf, type Bindings } from '../../binding/bindings.js';
import { callsWithin, leafOf, type Call } from '../../binding/call.js';
import { entryCalls, readsSources, sureCallsFrom } from '../../binding/edges.js';
import { refusal } from '../../binding/refusal.js';
import type { ContainerError } from '../../errors/container-error.js';
import { hasOneInstance, type Node } from '../../graph/node.js';
import { combine } from '../../interpreter/construct.js';
import { blame, Failure, toError } from '../../outcomes/failure.js';
import { Pending } from '../../outcomes/pending.js';
import type { App } from '../app.js';
import { paramsInDoubt } from './doubts.js';
import { readingOf } from './reading.js';

/** @param app one with no problems so far. A broken entry would pass for an empty value */
export async function sourceProblems(app: App): Promise<ContainerError[]> {
  const { graph } = app;
  if (!graph.hasSources) return [];
  const bindings = bindingsOf(graph);
  const problems = new Map<string, ContainerError>();
  const seen = new Set<Node>();
  const calls = sureCallsFrom(bindings, entryCalls(bindings));
  for (const call of calls) {
    if (seen.size === seen.add(call.node).size || !isBoundAtStart(bindings, call)) continue;
    try {
      const bound = await bind(app, bindings, call);
      if (bound) for (const next of sureCallsFrom(bindings, callsWithin(bound))) calls.push(next);
    } catch (failure) {
      const error = toError(failure, graph.redact) as ContainerError;
      // Each way to an entry meets its fault, and only the paths differ.
      for (const problem of error.problems ?? [error]) {
        const identity = problem.message.replace(/^path: .*\n?/m, '').trim();
        if (!problems.has(identity)) problems.set(identity, problem);
      }
    }
  }
  return [...problems.values()];
}

function isBoundAtStart(bindings: Bindings, call: Call): boolean {
  const { node } = call;
  if (node.lifetime === 'singleton') return Boolean(bindings.boundParams(node)) && !bindings.ownCall(node);
  // A case is validated through its selector, whose params lie over the case's source.
  if (node.onDemand && node.key === undefined && !hasOneInstance(node)) return false;
  const last = leafOf(call);
  const isBound = !hasOneInstance(last.node) || (last === call && bindings.boundParams(node) !== undefined);
  return isBound && readsSources(last.node);
}

/** The call with its sources read, or `undefined` where too little is known. */
async function bind(app: App, bindings: Bindings, { node, reads }: Call): Promise<Call | undefined> {
  const binders = bindings.boundParams(node)?.route?.steps() ?? [];
  const doubts = paramsInDoubt(app, [...binders.map((step) => step.node), node]);
  if (!doubts) return undefined;

  let isUnread = false;
  const read = (source: Node): unknown => {
    if (source.kind === 'record' || source.kind === 'field') return combine(source, source.deps.map(read));
    const { entry } = readingOf(source);
    if (entry.kind === 'value') return entry.target;
    isUnread = true;
    throw new Error('Only building it would tell.');
  };
  // Unless something needs the entry with no params, a caller may yet give the fields that the sources don't.
  const isWhole = hasOneInstance(node) || bindings.checkedCall(node) !== undefined;
  const binder = new Binder('resolve', bindings, read, isWhole ? undefined : () => true);
  try {
    const call = hasOneInstance(node)
      ? binder.bindOwn(node, reads)
      : binder.bind(bindings.route(node), undefined);
    return call instanceof Pending
      ? await new Promise((resolve, reject) => call.next(resolve, reject))
      : call;
  } catch (error) {
    if (isUnread) return undefined;
    if (!doubts.size) throw error instanceof Failure ? error : blame(error, node);
    const sure = binder.complaints?.filter(({ at, nesting }) => !nesting && at.length && !doubts.has(at[0]!));
    if (sure?.length) throw refusal(sure, bindings);
    return undefined;
  }
}

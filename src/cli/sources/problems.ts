// Finds what `start()` would refuse in params whose `paramsFrom` reads only values. It takes the walk of a boot,
// but builds nothing and goes on past a failure.
import { Binder } from '../../binding/binder.js';
import { bindingsOf } from '../../binding/bindings.js';
import { bindAtBoot, bootBinder, BootWalk } from '../../binding/boot.js';
import { callsWithin, type Call } from '../../binding/call.js';
import { refusal, sourcesAtFault, type Complaint } from '../../binding/refusal.js';
import { sourceLabel } from '../../binding/sources.js';
import { ContainerError } from '../../errors/container-error.js';
import type { Fault } from '../../graph/fault.js';
import { labelOf, type Node } from '../../graph/node.js';
import { combine } from '../../interpreter/construct.js';
import { blame, Failure, toError } from '../../outcomes/failure.js';
import { Pending } from '../../outcomes/pending.js';
import type { App } from '../app.js';
import { paramsInDoubt } from './doubts.js';
import { readingOf } from './reading.js';

/** Thrown for a source whose result only building it would tell. */
const UNREAD: Fault = { code: 'CONSTRUCTION_FAILED', text: '' };

/** @param app one with no problems so far. A broken entry would pass for an empty value */
export async function sourceProblems(app: App): Promise<ContainerError[]> {
  const { graph } = app;
  if (!graph.hasSources) return [];
  const bindings = bindingsOf(graph);
  const problems = new Map<string, ContainerError[]>();
  const walk = new BootWalk(bindings);
  const calls = [...walk.from()];
  for (const call of calls) {
    // Creation has validated the params of this singleton.
    if (call.node.lifetime === 'singleton' && bindings.ownCall(call.node)) continue;
    const binder = bootBinder(bindings, call, readValue);
    try {
      const bound = await bind(app, binder, call);
      if (bound) for (const next of walk.from(callsWithin(bound))) calls.push(next);
    } catch (failure) {
      const error = toError(failure, graph.redact) as ContainerError;
      const identity = identityOf(error, (failure as Failure).fault, binder.complaints ?? []);
      if (!problems.has(identity)) problems.set(identity, [...(error.problems ?? [error])]);
    }
  }
  return [...problems.values()].flat();
}

/** Each route to an entry meets the entry's fault. They are one problem if the same sources gave the same fields. */
function identityOf(
  { code, location, issues }: ContainerError,
  { node }: Fault,
  complaints: readonly Complaint[],
): string {
  const about = node
    ? labelOf(node)
    : complaints.map((one) => [labelOf(one.route.node), sourcesAtFault(one).map(sourceLabel)]);
  return JSON.stringify([code, location, issues?.map(({ path }) => path), about]);
}

function readValue(source: Node): unknown {
  if (source.kind === 'record' || source.kind === 'field') return combine(source, source.deps.map(readValue));
  const { entry } = readingOf(source);
  if (entry.kind === 'value') return entry.target;
  throw new Failure(UNREAD);
}

/** The call with its sources read, or `undefined` where too little is known. */
async function bind(app: App, binder: Binder, call: Call): Promise<Call | undefined> {
  const { bindings } = binder;
  const { node } = call;
  const aliases = bindings.boundParams(node)?.route?.steps() ?? [];
  const doubts = paramsInDoubt(app, [...aliases.map((step) => step.node), node]);
  if (!doubts) return undefined;
  try {
    const bound = bindAtBoot(binder, call);
    return bound instanceof Pending
      ? await new Promise((resolve, reject) => bound.next(resolve, reject))
      : bound;
  } catch (error) {
    const failure = error instanceof Failure ? error : blame(error, node);
    if (failure.fault === UNREAD) return undefined;
    if (!doubts.size) throw failure;
    const sure = binder.complaints?.filter(({ at, nesting }) => !nesting && at.length && !doubts.has(at[0]!));
    if (sure?.length) throw refusal(sure, bindings);
    return undefined;
  }
}

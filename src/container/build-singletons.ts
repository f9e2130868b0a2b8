// What `start` builds: each singleton that an entry leads to with no params but bound ones.
import { Binder } from '../binding/binder.js';
import { callsWithin, leafOf, type Call } from '../binding/call.js';
import { entryCalls, readsSources, sureCallsFrom } from '../binding/edges.js';
import { lacksCurrentScope } from '../binding/source-reader.js';
import type { ReadSource } from '../binding/sources.js';
import { withoutCurrentScope } from '../context/ambient.js';
import type { Fault } from '../graph/fault.js';
import { hasOneInstance } from '../graph/node.js';
import { reachesScope } from '../graph/reach.js';
import { run, sourceReader } from '../interpreter/interpreter.js';
import { requestAsync } from '../interpreter/request.js';
import { EMPTY, readSlot } from '../lifetimes/slots.js';
import { Job } from '../lifetimes/state.js';
import { resume } from '../lifetimes/waiting.js';
import { Failure } from '../outcomes/failure.js';
import { after, attempt, Pending } from '../outcomes/pending.js';
import type { Plan } from '../plan/plan.js';
import { routeOf, type Planner } from '../plan/planner.js';

const NEEDS_SCOPE: Fault = { code: 'SCOPE_REQUIRED', text: '' };

/**
 * It settles once all the work that it began has.
 * @param errors takes each failure as it happens
 */
export async function buildSingletons(planner: Planner, errors: unknown[]): Promise<void> {
  const { bindings, runtime } = planner;
  const { root } = runtime;
  const attempts: Promise<unknown>[] = [];
  const seen = new Set<Plan>();
  let failed = false;

  const begin = (plan: Plan, work: (job: Job) => unknown): void => {
    // No caller gets what is built to read a source, so the container owns it.
    const job = new Job(root, root, undefined, plan.reenters);
    // The instance stays out of the promise, which would call its `then`.
    const code = (): unknown => after(work(job), () => undefined);
    const promise = withoutCurrentScope(() => requestAsync(plan, undefined, job, undefined, code));
    attempts.push(
      promise.then(undefined, (error: unknown) => ((failed = true), errors.push(error), { error })),
    );
    failed ||= job.extra?.failure !== undefined;
  };

  const reach = (calls: readonly Call[]): void => {
    for (const call of sureCallsFrom(bindings, calls)) {
      const plan = planner.of(call.node);
      if (failed || root.refusesUse) return;
      if (seen.size === seen.add(plan).size) continue;
      if (plan.strategy === 'singleton') {
        if (bindings.boundParams(call.node) && readSlot(plan, root) === EMPTY)
          begin(plan, (job) => run(plan, call, job));
      } else if (bindings.graph.hasSources && awaitsBoundSource(plan, call)) {
        begin(plan, (job) => {
          const bound = validated(plan, call, job);
          const onward = (ready?: Call): void => ready && reach(callsWithin(ready));
          return bound instanceof Pending ? resume(bound, job, onward) : onward(bound);
        });
      }
    }
  };

  reach(entryCalls(bindings));
  let failure;
  // Reading a source may add more.
  for (const promise of attempts) {
    const outcome = (await promise) as { error: unknown } | undefined;
    failure ??= outcome;
  }
  if (failure) throw failure.error;
}

/** Whether its params come from sources that can all be read without a scope. */
function awaitsBoundSource({ planner: { bindings } }: Plan, call: Call): boolean {
  // A case is validated through its selector, whose params lie over the case's source.
  if (call.node.onDemand && call.node.key === undefined && !hasOneInstance(call.node)) return false;
  const last = leafOf(call);
  if (last !== call && hasOneInstance(last.node)) return false;
  const { node } = last;
  if (!readsSources(node) || (hasOneInstance(node) && !bindings.boundParams(node))) return false;
  const { sources } = hasOneInstance(node) ? bindings.ownRoute(node) : bindings.route(node);
  return sources.every(({ fromScope }) => !fromScope);
}

/** The call, unless a source further in turns out to need a scope. */
function validated(plan: Plan, { node, reads }: Call, job: Job): Call | Pending | undefined {
  const { planner } = plan;
  // Unless something needs the entry with no params, a caller may yet give the fields that the sources don't.
  const isWhole = hasOneInstance(node) || planner.bindings.checkedCall(node) !== undefined;
  const readSource = sourceReader(planner, job, undefined);
  const read: ReadSource = (source, owner) => {
    if (reachesScope(source)) throw new Failure(NEEDS_SCOPE);
    return readSource(source, owner);
  };
  const binder = new Binder('resolve', planner.bindings, read, isWhole ? undefined : () => true);
  const passOver = (error: unknown): undefined => {
    const needsScope = error instanceof Failure && error.fault === NEEDS_SCOPE;
    if (!needsScope && !lacksCurrentScope(error, node)) throw error;
  };
  const bind = (): Call | Pending =>
    hasOneInstance(node) ? binder.bindOwn(node, reads) : binder.bind(routeOf(plan), undefined);
  return attempt(bind, passOver);
}

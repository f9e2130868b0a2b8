// The first half of `start()`: builds each singleton on the walk of binding/boot.ts.
import { bindAtBoot, bootBinder, BootWalk } from '../binding/boot.js';
import { callsWithin, type Call } from '../binding/call.js';
import { lacksCurrentScope } from '../binding/source-reader.js';
import { withoutCurrentScope } from '../context/ambient.js';
import type { Fault } from '../graph/fault.js';
import { reachesScope } from '../graph/reach.js';
import { run, sourceReader } from '../interpreter/interpreter.js';
import { requestAsync } from '../interpreter/request.js';
import { EMPTY, readSlot } from '../lifetimes/slots.js';
import { Job } from '../lifetimes/state.js';
import { resume } from '../lifetimes/waiting.js';
import { Failure } from '../outcomes/failure.js';
import { after, attempt, Pending } from '../outcomes/pending.js';
import type { Plan } from '../plan/plan.js';
import type { Planner } from '../plan/planner.js';

const NEEDS_SCOPE: Fault = { code: 'SCOPE_REQUIRED', text: '' };

/**
 * Settles only when every construction that it began has ended.
 * @param errors takes each failure as it happens
 */
export async function buildSingletons(planner: Planner, errors: unknown[]): Promise<void> {
  const { root } = planner.container;
  const attempts: Promise<unknown>[] = [];
  let failed = false;

  const begin = (plan: Plan, work: (job: Job) => unknown): void => {
    // A transient that is built as a source goes to no caller, so the container owns it.
    const job = new Job(root, root, undefined, plan.reenters);
    // Resolving a promise with the instance would call the instance's `then`, if it has one.
    const code = (): unknown => after(work(job), () => undefined);
    const promise = withoutCurrentScope(() => requestAsync(plan, undefined, job, undefined, code));
    attempts.push(
      promise.then(undefined, (error: unknown) => ((failed = true), errors.push(error), { error })),
    );
    failed ||= job.extra?.failure !== undefined;
  };

  const walk = new BootWalk(planner.bindings);
  const boot = (starts?: readonly Call[]): void => {
    for (const call of walk.from(starts)) {
      const plan = planner.of(call.node);
      if (failed || root.refusesUse) return;
      if (plan.strategy !== 'singleton') {
        begin(plan, (job) => {
          const bound = validated(planner, call, job);
          const onward = (ready?: Call): void => ready && boot(callsWithin(ready));
          return bound instanceof Pending ? resume(bound, job, onward) : onward(bound);
        });
      } else if (readSlot(plan, root) === EMPTY) begin(plan, (job) => run(plan, call, job));
    }
  };

  boot();
  let failure;
  // The list grows during the loop, when a source chooses a case that needs more singletons.
  for (const promise of attempts) {
    const outcome = (await promise) as { error: unknown } | undefined;
    failure ??= outcome;
  }
  if (failure) throw failure.error;
}

/** The call with its sources read, or `undefined` if a later source turns out to need a scope. */
function validated(planner: Planner, call: Call, job: Job): Call | Pending | undefined {
  const readSource = sourceReader(planner, job, undefined);
  const binder = bootBinder(planner.bindings, call, (source, owner) => {
    if (reachesScope(source)) throw new Failure(NEEDS_SCOPE);
    return readSource(source, owner);
  });
  const passOver = (error: unknown): undefined => {
    const needsScope = error instanceof Failure && error.fault === NEEDS_SCOPE;
    if (!needsScope && !lacksCurrentScope(error, call.node)) throw error;
  };
  return attempt(() => bindAtBoot(binder, call), passOver);
}

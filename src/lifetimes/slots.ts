// Singleton and scoped instances: one to a slot.
import { quote } from '../errors/wording.js';
import { Binder, type Bound } from '../binding/binder.js';
import { blame, failure, type Failure } from '../outcomes/failure.js';
import { labelOf, type Call, type Node } from '../graph/node.js';
import { Pending } from '../outcomes/pending.js';
import { codeFor } from '../interpreter/interpreter.js';
import { abandon, commit, conclude } from './ownership.js';
import { BUILDING, Job, UNDEFINED, type ScopeState } from './state.js';
import { askerIn, endLater, join, resume, running } from './waiting.js';

/** A scope's slots are made whole up to this many. Beyond, the array grows with use. */
const MAX_PRESIZED = 64;

export function slotsOf(scope: ScopeState): unknown[] {
  const { scopedSlots } = scope.runtime;
  return (scope.slots ??= new Array<unknown>(scopedSlots > MAX_PRESIZED ? 0 : scopedSlots));
}

export function heldFor({ node }: Call, job: Job): unknown {
  return heldInstance(node, job.scope, job);
}

export function heldInstance(node: Node, from: ScopeState, asker: Job | undefined): unknown {
  if (node.kind === 'value') return node.target;
  const scope = node.lifetime === 'singleton' ? from.runtime.root : requireScope(node, from);
  const slots = scope.slots ?? slotsOf(scope);
  const found = slots[node.slot];
  if (found !== undefined) {
    if (found !== BUILDING) return found === UNDEFINED ? undefined : found;
    return join(node, scope.jobs?.[node.slot], asker ?? new Job(from, undefined, askerIn(from)));
  }
  if (node.kind === 'input') throw missingInput(node);

  const code = codeFor(node, scope.runtime);
  if (code.fill !== undefined) return code.fill(scope, asker);

  const outer = running.job;
  const job = new Job(scope, scope, asker ?? askerIn(from));
  const tracked = scope.runtime.graph.reentrant;
  let result: unknown;
  slots[node.slot] = BUILDING;
  try {
    if (tracked) running.job = job;
    const call = node.ownCall ?? bindOwn(node, job);
    result = call instanceof Pending ? buildLater(call, job) : code(call, job);
  } catch (error) {
    slots[node.slot] = undefined;
    abandon(job, error);
    throw error;
  } finally {
    if (tracked) running.job = outer;
  }
  if (job.waiting && result instanceof Pending) {
    if (asker) asker.waiting = true;
    jobsOf(scope)[node.slot] = job;
    job.more().held = node;
    result.share();
    return endLater(job, result, filled);
  }
  commit(job);
  fill(node, scope, slots, result);
  return result;
}

function bindOwn(node: Node, job: Job): Bound {
  const binder = new Binder('resolve', job.scope.runtime.graph);
  const bound = binder.finish(binder.bindOwn(node));
  if (binder.stable) node.ownCall = bound as Call;
  return bound;
}

function buildLater(bound: Pending, job: Job): Pending {
  return resume(bound, job, (call: Call) => codeFor(call.node, job.scope.runtime)(call, job));
}

function filled(failed: boolean, value: unknown, job: Job): void {
  settleSlot(failed, value, job.scope, job.extra!.held!);
  conclude(failed, value, job);
}

/** A construction that had to wait has ended. */
export function settleSlot(failed: boolean, value: unknown, scope: ScopeState, node: Node): void {
  scope.jobs![node.slot] = undefined;
  if (failed) slotsOf(scope)[node.slot] = undefined;
  else fill(node, scope, slotsOf(scope), value);
}

export function jobsOf(scope: ScopeState): NonNullable<ScopeState['jobs']> {
  return (scope.jobs ??= new Array<undefined>(Math.min(slotsOf(scope).length, MAX_PRESIZED)));
}

function fill(node: Node, scope: ScopeState, slots: unknown[], instance: unknown): void {
  slots[node.slot] = instance === undefined ? UNDEFINED : instance;
  if (scope.parent) return;
  node.instance = instance;
  node.ready = !scope.closing;
  scope.runtime.claimed.add(instance);
}

export function requireScope(node: Node, scope: ScopeState): ScopeState {
  if (scope.parent) return scope;
  const text = `${labelOf(node)} is ${node.kind === 'input' ? 'an input' : 'scoped'}, so it needs a scope.`;
  throw blame(failure('SCOPE_REQUIRED', node, text, 'Resolve from container.createScope().'), node);
}

function missingInput(node: Node): Failure {
  const remedy = `Pass it: createScope({ ${quote(node.entry.key)}: ... }).`;
  return blame(failure('MISSING_INPUT', node, `this scope has no input ${labelOf(node)}.`, remedy), node);
}

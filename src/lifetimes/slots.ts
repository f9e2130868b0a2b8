// Where singleton and scoped instances are kept: each in a numbered slot of the container or of its scope.
import { quote } from '../errors/wording.js';
import { labelOf, type Node } from '../graph/node.js';
import { blame, failure } from '../outcomes/failure.js';
import { Pending } from '../outcomes/pending.js';
import { abandon, commit, conclude } from './ownership.js';
import { needsStop, retain } from './scope-tree.js';
import { running, type Job, type ContainerState, type ScopeState, type Slot, type Wait } from './state.js';
import { share, join } from './waiting.js';

/** What a slot holds while its instance is being built, and for an instance that is `undefined`. */
export const BUILDING: unique symbol = Symbol();
export const UNDEFINED: unique symbol = Symbol();
/** What reading a slot gives where there is no instance. */
export const EMPTY: unique symbol = Symbol();

/** Up to this many slots are made at once, which is quicker than growing the list. */
const MAX_PRESIZED = 64;

/** The container's own scope has the slots of its singletons. */
export function slotsOf(scope: ScopeState): unknown[] {
  return (scope.slots ??= newSlots(scope));
}

function newSlots({ container: { scopedSlots } }: ScopeState): unknown[] {
  return new Array<unknown>(scopedSlots > MAX_PRESIZED ? 0 : scopedSlots);
}

/** The inputs of scopes that a deadline has closed. Disposers that run later may still ask for them. */
const lastInputs = new WeakMap<ScopeState, unknown[]>();

export function keepInputs(scope: ScopeState): void {
  if (scope.parent) lastInputs.set(scope, inputsOf(scope, scope.container));
}

/** The scope's values for the inputs of a container and its ancestors, by slot. Other slots are holes. */
export function inputsOf(scope: ScopeState, container: ContainerState): unknown[] {
  return inputsAmong(lastInputs.get(scope) ?? (scope.parent && scope.slots), container);
}

export function inputsAmong(slots: unknown[] | undefined, container: ContainerState | undefined): unknown[] {
  const inputs: unknown[] = [];
  for (; slots && container; container = container.parent)
    for (const { slot } of container.inputs) if (slots[slot] !== undefined) inputs[slot] = slots[slot];
  return inputs;
}

/** The scope that keeps the instance, for a resolve in `scope`. */
export function homeOf({ node, container }: Slot, scope: ScopeState): ScopeState {
  return node.lifetime === 'singleton' ? container.root : requireScope(node, scope);
}

export function requireScope(node: Node, scope: ScopeState): ScopeState {
  if (scope.parent) return scope;
  const text = `${labelOf(node)} is ${node.kind === 'input' ? 'an input' : 'scoped'}, so it needs a scope.`;
  throw blame(failure('SCOPE_REQUIRED', node, text, 'Resolve from container.createScope().'), node);
}

/** The instance, if it is built. */
export function readSlot({ node, slot }: Slot, scope: ScopeState): unknown {
  if (node.kind === 'value') return node.target;
  const found = scope.slots?.[slot];
  return found === undefined || found === BUILDING ? EMPTY : found === UNDEFINED ? undefined : found;
}

/** The instance, or a `Pending` for it. After `EMPTY` the caller must build it, and fill or empty the slot. */
export function takeSlot(plan: Slot, scope: ScopeState, asker: Job): unknown {
  const { node, slot } = plan;
  const found = readSlot(plan, scope);
  if (found !== EMPTY) return found;
  const slots = slotsOf(scope);
  if (slots[slot] === BUILDING) return join(node, scope.jobs?.[slot], asker);
  if (node.kind === 'input') {
    const remedy = `Pass it: createScope({ ${quote(node.entry.key)}: ... }).`;
    throw blame(failure('MISSING_INPUT', node, `this scope has no input ${labelOf(node)}.`, remedy), node);
  }
  slots[slot] = BUILDING;
  return EMPTY;
}

/** Ends the job that builds a slot's instance, now or when `result` settles. */
export function fillSlot(plan: Slot, job: Job, result: unknown): unknown {
  if (!(result instanceof Pending)) {
    commit(job);
    return store(plan, job, result);
  }
  (job.scope.jobs ??= [])[plan.slot] = job;
  return share(job, result, settled, plan);
}

/** The construction has failed. Returns its error. */
export function emptySlot({ slot }: Slot, scope: ScopeState, job: Job | undefined, error: unknown): unknown {
  slotsOf(scope)[slot] = undefined;
  if (job) abandon(job, error);
  return error;
}

function settled(this: Wait, failed: boolean, value: unknown): void {
  const { job } = this;
  const { scope } = job;
  const plan = this.slot!;
  scope.jobs![plan.slot] = undefined;
  if (failed) slotsOf(scope)[plan.slot] = undefined;
  else store(plan, job, value);
  conclude(failed, value, job);
}

function store(plan: Slot, { scope, extra }: Job, instance: unknown): unknown {
  slotsOf(scope)[plan.slot] = instance === undefined ? UNDEFINED : instance;
  if (scope.parent) return instance;
  if (!scope.refusesUse) plan.instance = instance;
  scope.container.claimCached(instance);
  if (extra?.service) {
    extra.service.order = ++running.clock;
    scope.container.services.push(extra.service);
    // A parent must track the children that it has to stop.
    if (needsStop(extra.service)) retain(scope);
  }
  return instance;
}

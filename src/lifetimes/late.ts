// A late arrival is what a factory's promise gives after a deadline. It is disposed, unless it has another owner:
// the factory may only be passing on a dep, or may have given a retry of `start()` the same client.
import { isObject } from '../params/fields.js';
import type { Hooks } from './hooks.js';
import { abandon, adopt } from './ownership.js';
import { mayReceive } from './reach.js';
import { anyIdle, hasWorkOf } from './scope-tree.js';
import type { Job, ScopeState } from './state.js';

/** A retry may be waiting for something that a late arrival holds, such as a lock, so the hold is bounded. */
const MAX_HOLD_MS = 1000;

/** For each container, the disposals of late arrivals that are held back for a retry. */
const held = new WeakMap<ScopeState, ((wasHeld: boolean) => void)[]>();

/** Factories whose late arrival no retry claimed. They get no more holds, since a held lock would starve each retry. */
const heldInVain = new WeakSet<Hooks>();

/** A deadline has abandoned a job in this scope. From now on, disposal records each object's owner. */
export function rememberOwners(scope: ScopeState): void {
  const former = (scope.container.claimed.former ??= new WeakMap());
  for (; scope.parent; scope = scope.parent)
    scope.slots?.forEach((kept) => isObject(kept) && former.set(kept, undefined));
}

/**
 * After a deadline has passed in the container, has the job adopt the value of a factory's promise.
 * @param isLate whether a deadline abandoned this promise
 */
export function adoptAfterDeadline(hooks: Hooks, value: unknown, job: Job, isLate: boolean): void {
  const { claimed } = hooks.container;
  const former = claimed.former!;
  if (job.done && isPassedOn(hooks, value, job)) return;
  // Only a container's own instances are retried. A scope that misses its deadline stays closed.
  if (job.scope.parent || !isLate) return adopt(hooks, value, job);
  // If anyone else disposes the object while it is held, it will be in `former` again.
  former.delete(value as object);
  const dispose = (wasHeld: boolean): void => {
    try {
      if (!former.has(value as object)) {
        if (wasHeld && !claimed.has(value)) heldInVain.add(hooks);
        adopt(hooks, value, job);
      }
    } catch {
      // The object lacks its `dispose` method, and the resolve that could report that has already failed.
    }
    abandon(job, undefined);
  };
  // Even without a hold, a retry that waits for the same promise gets to claim the object first.
  if (heldInVain.has(hooks)) void Promise.resolve(false).then(dispose);
  else void afterRetry(job.scope, dispose);
}

/** Whether the factory returned a scoped instance or an already disposed dep. Other objects may be a pool's. */
function isPassedOn({ node, container: { claimed } }: Hooks, value: unknown, { scope }: Job): boolean {
  if (!claimed.former!.has(value as object)) return false;
  const owner = claimed.former!.get(value as object);
  return !owner || mayReceive(node, owner, scope.container.graph);
}

/** Calls `dispose` once the container has no construction under way that could still claim the object. */
async function afterRetry(root: ScopeState, dispose: (wasHeld: boolean) => void): Promise<void> {
  if (held.get(root)?.push(dispose)) return;
  const disposals = [dispose];
  let wasHeld = false;
  const release = (): void => {
    if (held.get(root) === disposals) held.delete(root);
    for (const one of disposals.splice(0)) one(wasHeld);
  };
  held.set(root, disposals);
  const timer = setTimeout(release, MAX_HOLD_MS);
  // Other aborted attempts that wait for the same promise add their disposals in this turn.
  await undefined;
  while (disposals.length && hasWorkOf(root, 'building')) {
    wasHeld = true;
    await anyIdle(root);
  }
  clearTimeout(timer);
  release();
}

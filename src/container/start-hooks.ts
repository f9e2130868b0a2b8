// Runs the `start` hooks of the singletons that are built: dependencies first, each once, one at a time.
import { closingOf } from '../closing/closing.js';
import { isStopping, takeStop } from '../closing/stopping.js';
import { indented, messageOf } from '../errors/wording.js';
import { labelOf } from '../graph/node.js';
import { withoutCurrentScope } from '../context/ambient.js';
import { dependenciesFirst } from '../lifetimes/disposal-order.js';
import { discard } from '../lifetimes/disposal.js';
import { anyIdle, beginWork, disposed, endWork, needsStop } from '../lifetimes/scope-tree.js';
import type { Runtime, ScopeState, Service, Starting } from '../lifetimes/state.js';
import { blame, Failure, toError } from '../outcomes/failure.js';

/** How many of the container's ancestors are being disposed, and began with `stop` hooks. It never goes down. */
export function drainsAbove({ parent }: Runtime): number {
  let count = 0;
  for (let ancestor = parent; ancestor; ancestor = ancestor.parent) if (ancestor.stopping) count++;
  return count;
}

/**
 * @param started takes each service that it starts
 * @param drains what `drainsAbove` gave as the attempt began
 */
export async function startServices(
  runtime: Runtime,
  started: Set<Service>,
  isAborted: () => boolean,
  drains: number,
): Promise<void> {
  const { root, graph } = runtime;
  const isDue = (service: Service): boolean =>
    service.start !== undefined && service.state !== 'running' && !started.has(service);
  const mayGoOn = (): boolean => {
    // A boot that an ancestor's `dispose()` has overtaken must not hold that ancestor's `stop` hooks up.
    if (drainsAbove(runtime) > drains || !mayStart(runtime))
      throw toError(disposed(root, true), graph.redact);
    return !isAborted();
  };
  // `stop` hooks wait for the whole run. Between two hooks they would stop a dep of the next.
  const run = { place: -1, startsHooks: true };
  beginWork(root, run);
  try {
    while (drains && isStopping(root) && mayGoOn()) await anyIdle(root);
    // A hook may build more singletons that have hooks.
    for (let due; mayGoOn() && (due = dependenciesFirst([...runtime.services]).filter(isDue)).length;) {
      for (let service; (service = due.shift());) {
        if (!mayGoOn()) return;
        const task: Starting = { service, later: due, place: -1 };
        started.add(service);
        await Promise.race([
          new Promise<void>((resolve) => (task.giveUp = resolve)),
          startOne(runtime, task),
        ]);
      }
    }
  } finally {
    endWork(root, run);
  }
}

/** A factory may have given a later attempt the same object. If that attempt starts it, it stops it too. */
function stopLate(root: ScopeState, service: Service): void {
  const stop = (): void => discard(root, [takeStop(service)], true);
  const heir = root.runtime.services.find(
    (other) => other !== service && other.node === service.node && other.instance === service.instance,
  );
  if (heir?.starting) heir.starting.catch(stop);
  else stop();
}

/**
 * An ancestor that is being disposed serves requests until its own `stop` hooks have run. A child may start
 * meanwhile, and is noted for the ancestor to stop.
 */
function mayStart({ root, parent, rollingBack }: Runtime): boolean {
  if (closingOf(root) || rollingBack) return false;
  const draining: Runtime[] = [];
  for (let ancestor = parent; ancestor; ancestor = ancestor.parent) {
    // An ancestor's rollback will close the child too.
    if (ancestor.root.closing || ancestor.rollingBack) return false;
    if (isStopping(ancestor.root) || ancestor.services.some(needsStop)) draining.push(ancestor);
    if (!ancestor.stopping) continue;
    if (!draining.length) return false;
    for (const one of draining) (one.lateChildren ??= new Set()).add(root);
  }
  return true;
}

async function startOne({ root, graph }: Runtime, task: Starting): Promise<void> {
  const { service } = task;
  const { node, instance } = service;
  service.task = task;
  beginWork(root, task);
  try {
    // A hook that an aborted attempt gave up on is waited for, and not run again.
    if (service.state !== 'starting') {
      service.state = 'starting';
      service.starting = (async () => {
        const result = withoutCurrentScope(() => service.start!.call(instance));
        if (result !== instance) await result;
      })();
    }
    await service.starting;
    if (service.task !== task) return;
    service.state = 'running';
    // If nobody waits for it any longer, it has come too late to stay.
    if (task.place < 0 && service.stop) stopLate(root, service);
  } catch (cause) {
    service.state = 'idle';
    const text = (redact: (text: string) => string): string =>
      `starting ${labelOf(node)} failed: ${indented(redact(messageOf(cause)))}`;
    throw toError(
      blame(new Failure({ code: 'CONSTRUCTION_FAILED', node, cause, text }), node.entry),
      graph.redact,
    );
  } finally {
    endWork(root, task);
  }
}

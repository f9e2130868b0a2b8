// Runs the `start` hooks of the singletons that are built: dependencies first, each once, one at a time.
import { ancestorsOf, takeStop } from '../closing/stopping.js';
import { withoutCurrentScope } from '../context/ambient.js';
import { indented, messageOf } from '../errors/wording.js';
import { labelOf } from '../graph/node.js';
import { dependenciesFirst } from '../lifetimes/disposal-order.js';
import { discard } from '../lifetimes/disposal.js';
import { disposed } from '../lifetimes/phase.js';
import { anyIdle, beginWork, endWork, hasWorkOf, isListed, needsStop } from '../lifetimes/scope-tree.js';
import type { ContainerState, ScopeState, Service, StartWait, Work } from '../lifetimes/state.js';
import { blame, Failure } from '../outcomes/failure.js';
import { refuse } from './scope.js';

/** How many of the container's ancestors are stopping. Once any is closing, `askToStart` refuses. */
export function stoppingAbove(container: ContainerState): number {
  return ancestorsOf(container).filter(({ root }) => root.phase === 'stopping').length;
}

/**
 * @param started takes each service that it starts
 * @param stoppingAtFirst what `stoppingAbove` gave as the attempt began
 */
export async function startServices(
  container: ContainerState,
  started: Set<Service>,
  isAborted: () => boolean,
  stoppingAtFirst: number,
): Promise<void> {
  const { root } = container;
  const isDue = (service: Service): boolean =>
    service.start !== undefined && service.state !== 'running' && !started.has(service);
  const mayGoOn = (): boolean => {
    // An attempt that began before an ancestor's `dispose()` must not delay that ancestor's `stop` hooks.
    if (stoppingAbove(container) > stoppingAtFirst || !askToStart(container))
      refuse(root, disposed(root, true));
    return !isAborted();
  };
  // `stop` hooks wait for all the `start` hooks. Run between two, they could stop a dep of the second.
  const all: Work = { kind: 'start hooks', index: -1 };
  beginWork(root, all);
  try {
    while (stoppingAtFirst && hasWorkOf(root, 'stopping') && mayGoOn()) await anyIdle(root);
    // A hook may build more singletons that have hooks.
    for (let due; mayGoOn() && (due = dependenciesFirst([...container.services]).filter(isDue)).length;) {
      for (let service; (service = due.shift());) {
        if (!mayGoOn()) return;
        const wait: StartWait = { kind: 'starting', index: -1, service, later: due };
        started.add(service);
        await Promise.race([new Promise((resolve) => (wait.giveUp = resolve)), startOne(root, wait)]);
      }
    }
  } finally {
    endWork(root, all);
  }
}

/**
 * Whether the container may run a `start` hook now. A stopping ancestor still serves requests, which may start a child.
 * That is allowed while an ancestor has a `stop` hook left, and the child joins its `lateChildren`.
 */
function askToStart(container: ContainerState): boolean {
  const { root } = container;
  if (root.phase !== 'open' || container.bootPhase === 'rolling back') return false;
  const withStops: ContainerState[] = [];
  for (const ancestor of ancestorsOf(container)) {
    // An ancestor's rollback will close the child too.
    if (ancestor.root.refusesUse || ancestor.bootPhase === 'rolling back') return false;
    if (hasWorkOf(ancestor.root, 'stopping') || ancestor.services.some(needsStop)) withStops.push(ancestor);
    if (ancestor.root.phase === 'open') continue;
    if (!withStops.length) return false;
    for (const one of withStops) (one.lateChildren ??= new Set()).add(root);
  }
  return true;
}

async function startOne(root: ScopeState, wait: StartWait): Promise<void> {
  const { service } = wait;
  const { node, instance } = service;
  service.wait = wait;
  beginWork(root, wait);
  try {
    // A second `start()` waits for a hook that is still running. It doesn't call the hook twice.
    if (service.state !== 'starting') {
      service.state = 'starting';
      service.starting = (async () => {
        const result = withoutCurrentScope(() => service.start!.call(instance));
        if (result !== instance) await result;
      })();
    }
    await service.starting;
    if (service.wait !== wait) return;
    service.state = 'running';
    // `start()` timed out before this hook finished, so stop the service now.
    if (!isListed(wait) && service.stop) stopLate(root, service);
  } catch (cause) {
    service.state = 'idle';
    const text = (redact: (text: string) => string): string =>
      `starting ${labelOf(node)} failed: ${indented(redact(messageOf(cause)))}`;
    refuse(root, blame(new Failure({ code: 'CONSTRUCTION_FAILED', node, cause, text }), node.entry));
  } finally {
    endWork(root, wait);
  }
}

/** A factory may have given a retry the same object. If the retry starts it, the retry is left to stop it. */
function stopLate(root: ScopeState, service: Service): void {
  const stop = (): void => discard(root, [takeStop(service)], 'stopping');
  const retried = root.container.services.find(
    (other) => other !== service && other.node === service.node && other.instance === service.instance,
  );
  if (retried?.starting) retried.starting.catch(stop);
  else stop();
}

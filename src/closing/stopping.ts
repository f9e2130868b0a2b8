// Runs `stop` hooks. They come before closing, while the container still resolves.
import { dependenciesFirst } from '../lifetimes/disposal-order.js';
import { Disposing } from '../lifetimes/disposal.js';
import type { Report } from '../lifetimes/report.js';
import { anyIdle, hasWorkOf, innermostFirst, needsStop } from '../lifetimes/scope-tree.js';
import type { ContainerState, Disposal, ScopeState, Service } from '../lifetimes/state.js';

/** The containers among these scopes and within them, children first. */
export function containersIn(scopes: readonly ScopeState[]): ScopeState[] {
  return innermostFirst(scopes).filter(({ parent }) => !parent);
}

/** A container's ancestors, nearest first. */
export function ancestorsOf({ parent }: ContainerState): ContainerState[] {
  const ancestors = [];
  for (; parent; parent = parent.parent) ancestors.push(parent);
  return ancestors;
}

/** Whether a container, or a child of it, has anything to stop. */
export function hasStops(root: ScopeState): boolean {
  return containersIn([root]).some(({ container }) => container.services.some(needsStop));
}

/** Stops the services of the container's children, and then its own. */
export async function stopAll(root: ScopeState, report: Report): Promise<void> {
  for (const one of containersIn([root])) await stop(one, report);
}

/** Stops the container's own services that `isMeant` picks. */
export async function stop(
  root: ScopeState,
  report: Report,
  isMeant: (service: Service) => boolean = () => true,
): Promise<void> {
  const { container } = root;
  const { services } = container;
  for (;;) {
    // A service that is starting may need stopping, and another call may already be stopping services.
    while (hasWorkOf(root, 'start hooks') || hasWorkOf(root, 'stopping')) await anyIdle(root);
    const run = startStopping(root, services.filter(isMeant), report, !!container.lateChildren);
    if (!run) return;
    await run.finish(undefined, () => container.lateChildren && stopLateChildren(container, report));
    // Requests have restarted this child, so an ancestor will stop it again after its own next hook. Looping here could
    // last for ever, since that hook may be what ends the requests.
    if (ancestorsOf(container).some(({ lateChildren }) => lateChildren?.has(root))) return;
  }
}

/** Requests started these children during the last `stop` hook. They may use what the next hook stops. */
async function stopLateChildren(container: ContainerState, report: Report): Promise<void> {
  const children = [...container.lateChildren!];
  container.lateChildren = undefined;
  for (const child of children.reverse()) await stopAll(child, report);
}

/**
 * Calls the `stop` hooks of the services that are running, dependents first, until one has to be awaited.
 * @param pauses whether to pause after the first hook even if it is synchronous, so that late children can stop
 */
export function startStopping(
  root: ScopeState,
  services: readonly Service[],
  report: Report,
  pauses?: boolean,
): Disposing | undefined {
  const due = dependenciesFirst([...services]).filter(({ state, stop }) => stop && state === 'running');
  const calls = due.map(takeStop);
  const first = calls.pop();
  if (!first) return undefined;
  calls.push(pauses ? { ...first, close: async () => first.close.call(first.instance) } : first);
  return new Disposing(root, calls, report, 'stopping').advance();
}

/** Returns the call of the service's `stop` hook, and marks the service stopped so the hook runs only once. */
export function takeStop(service: Service): Disposal {
  service.state = 'idle';
  return { ...service, close: service.stop! };
}

// Runs `stop` hooks. They come before closing, while the container still resolves.
import { dependenciesFirst } from '../lifetimes/disposal-order.js';
import { Disposing } from '../lifetimes/disposal.js';
import { anyIdle, innermostFirst, needsStop } from '../lifetimes/scope-tree.js';
import type { Disposal, DisposerFailure, ScopeState, Service } from '../lifetimes/state.js';

/** Whether a container, or a child of it, has anything to stop. */
export function hasStops(root: ScopeState): boolean {
  return containersIn(root).some(({ runtime }) => runtime.services.some(needsStop));
}

/** Stops the container's children, and then its own. */
export async function stopAll(root: ScopeState, failures: DisposerFailure[]): Promise<void> {
  for (const one of containersIn(root)) await stop(one, failures);
}

/** @param isMeant picks among the container's services */
export async function stop(
  root: ScopeState,
  failures: DisposerFailure[],
  isMeant?: (service: Service) => boolean,
): Promise<void> {
  const { services } = root.runtime;
  for (;;) {
    // What is starting may need stopping, and another call may be stopping some already.
    while (root.work?.some((work) => 'service' in work || (work instanceof Disposing && work.stops)))
      await anyIdle(root);
    const run = stopping(root, isMeant ? services.filter(isMeant) : services, failures);
    if (!run) return;
    await run.finish();
  }
}

/** Begins to stop those of the services that are running, dependents first. */
export function stopping(
  root: ScopeState,
  services: readonly Service[],
  failures: DisposerFailure[],
): Disposing | undefined {
  const running = dependenciesFirst([...services]).filter(({ state }) => state === 'running');
  for (const service of running) service.state = 'idle';
  const stops = running.flatMap(({ node, order, instance, stop: close }): Disposal[] =>
    close ? [{ node, order, instance, close, flyweight: undefined }] : [],
  );
  return stops.length ? new Disposing(root, stops, failures, true) : undefined;
}

export function containersIn(root: ScopeState): ScopeState[] {
  return innermostFirst([root]).filter(({ parent }) => !parent);
}

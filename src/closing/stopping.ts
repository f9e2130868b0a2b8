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
    while (root.work?.some((work) => 'startsHooks' in work) || isStopping(root)) await anyIdle(root);
    const run = stopping(root, isMeant ? services.filter(isMeant) : services, failures);
    if (!run) return;
    await run.finish(undefined, () => root.runtime.lateChildren && stopLateChildren(root, failures));
  }
}

/** Whether a `stop` hook of the container itself is running. */
export function isStopping({ work }: ScopeState): boolean {
  return work?.some((one) => one instanceof Disposing && one.stops) ?? false;
}

/** A request has started these children during the last `stop` hook. They may use what the next one stops. */
async function stopLateChildren({ runtime }: ScopeState, failures: DisposerFailure[]): Promise<void> {
  const children = [...runtime.lateChildren!];
  runtime.lateChildren = undefined;
  for (const child of children.reverse()) await stopAll(child, failures);
}

/** Begins to stop those of the services that are running, dependents first. */
export function stopping(
  root: ScopeState,
  services: readonly Service[],
  failures: DisposerFailure[],
): Disposing | undefined {
  const due = dependenciesFirst([...services]).filter(({ state, stop }) => stop && state === 'running');
  return due.length ? new Disposing(root, due.map(takeStop), failures, true) : undefined;
}

/** The call of its `stop` hook, which from now on counts as made. */
export function takeStop(service: Service): Disposal {
  const { node, order, instance, stop } = service;
  service.state = 'idle';
  return { node, order, instance, close: stop!, flyweight: undefined };
}

function containersIn(root: ScopeState): ScopeState[] {
  return innermostFirst([root]).filter(({ parent }) => !parent);
}

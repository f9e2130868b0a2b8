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
  const { runtime } = root;
  const { services } = runtime;
  for (;;) {
    // What is starting may need stopping, and another call may be stopping some already.
    while (root.work?.some((work) => 'startsHooks' in work) || isStopping(root)) await anyIdle(root);
    const run = stopping(
      root,
      isMeant ? services.filter(isMeant) : services,
      failures,
      !!runtime.lateChildren,
    );
    if (!run) return;
    await run.finish(undefined, () => runtime.lateChildren && stopLateChildren(root, failures));
    // Requests could restart a child for ever, and the ancestor's hook that ends them would never get its turn.
    if (isLateChild(root)) return;
  }
}

/** Whether a draining ancestor has noted the container, to stop it after the ancestor's own next hook. */
function isLateChild(root: ScopeState): boolean {
  let ancestor = root.runtime.parent;
  while (ancestor && !ancestor.lateChildren?.has(root)) ancestor = ancestor.parent;
  return ancestor !== undefined;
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

/**
 * Begins to stop those of the services that are running, dependents first.
 * @param pauses whether to pause after the first hook even if it is synchronous, so that late children can stop
 */
export function stopping(
  root: ScopeState,
  services: readonly Service[],
  failures: DisposerFailure[],
  pauses = false,
): Disposing | undefined {
  const due = dependenciesFirst([...services]).filter(({ state, stop }) => stop && state === 'running');
  const calls = due.map(takeStop);
  const first = calls.pop();
  if (!first) return undefined;
  calls.push(pauses ? { ...first, close: async () => first.close.call(first.instance) } : first);
  return new Disposing(root, calls, failures, true);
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

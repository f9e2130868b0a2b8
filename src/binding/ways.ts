// Walks the routes that params may take when they are only partly known.
import type { Route } from './route.js';

/** `start`, and the steps that `onward` leads to from there, nearest first. Each node gets only its first step. */
export function stepsFrom(start: Route, onward: (step: Route) => ReturnType<Route['onward']>): Route[] {
  const steps = new Map([[start.node, start]]);
  for (const step of steps.values())
    for (const [, next] of onward(step)) if (!steps.has(next.node)) steps.set(next.node, next);
  return [...steps.values()];
}

// What `consumer()` injects: whom an instance is being built for. Each step hands that to the steps below it.
import { publicKeyOf, type Node } from '../graph/node.js';
import type { Plan } from './plan.js';

export type Consumer = { readonly key: unknown; readonly Class?: unknown } | undefined;

/** What a node is to its deps. It has none if it only passes on its own consumer. */
export function identityOf(node: Node): Consumer {
  const { kind, lifetime } = node;
  const key = publicKeyOf(node);
  if (kind === 'class') return Object.freeze({ key, Class: node.target });
  const isTransparent = kind !== 'factory' || node.inner !== undefined || isInline(node);
  return isTransparent && lifetime === 'transient' ? undefined : Object.freeze({ key });
}

/** The consumer of what is built for `plan`, given the plan's own. A marker answers for its owner. */
export function consumerBelow(plan: Plan, consumer: Consumer): Consumer {
  const { identity, node } = plan.owner ?? plan;
  if (!identity) return consumer;
  // One inline class may be written into several entries.
  const isElsewhere =
    consumer && consumer.key !== identity.key && node.lifetime === 'transient' && isInline(node);
  return isElsewhere ? { ...identity, key: consumer.key } : identity;
}

/** The consumer to hand to one of a plan's deps. A marker gets the plan's own, since it may be asking for that. */
export function consumerFor(dep: Plan, plan: Plan, consumer: Consumer): Consumer {
  return dep.node.marker ? consumer : consumerBelow(plan, consumer);
}

/** Among the deps, as opposed to a case or what a plugin has wrapped. */
function isInline({ key, role, onDemand }: Node): boolean {
  return key === undefined && role !== undefined && !onDemand;
}

// What `consumer()` injects: whom an instance is being built for. Each plan passes a consumer down to its deps.
import { publicKeyOf, type Node } from '../graph/node.js';
import type { Plan } from './plan.js';

export type Consumer = { readonly key: unknown; readonly Class?: unknown } | undefined;

/** The consumer that a node's deps see. A transient alias, wrap or inline factory has no identity of its own. */
export function identityOf(node: Node): Consumer {
  const { kind, lifetime } = node;
  const key = publicKeyOf(node);
  if (kind === 'class') return Object.freeze({ key, Class: node.target });
  const isTransparent = kind !== 'factory' || isInline(node);
  return isTransparent && lifetime === 'transient' ? undefined : Object.freeze({ key });
}

/** The consumer of what is built for `plan`, given the plan's own consumer. A marker uses its owner's identity. */
export function consumerBelow(plan: Plan, consumer: Consumer): Consumer {
  const { identity, node } = plan.owner ?? plan;
  if (!identity) return consumer;
  // Several entries may share one inline transient, so it takes the key of the entry that it is being built for.
  const isElsewhere =
    consumer && consumer.key !== identity.key && node.lifetime === 'transient' && isInline(node);
  return isElsewhere ? { ...identity, key: consumer.key } : identity;
}

/** The consumer for one of a plan's deps. A marker gets the plan's own consumer, which is what `consumer()` injects. */
export function consumerFor(dep: Plan, plan: Plan, consumer: Consumer): Consumer {
  return dep.node.marker ? consumer : consumerBelow(plan, consumer);
}

/** Whether the node is a definition written among an entry's deps, and not a case or the target of a wrap. */
function isInline({ key, role, onDemand }: Node): boolean {
  return key === undefined && role !== undefined && !onDemand;
}

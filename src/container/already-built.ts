// What `lazy` and `current` functions give while a scope is closing: only instances that are already built.
import { Binder, type Policy } from '../binding/binder.js';
import type { Call } from '../binding/call.js';
import { policyLike, RESOLVE } from '../binding/policies.js';
import { hasOneInstance, isScoped, type Node } from '../graph/node.js';
import { combine } from '../interpreter/construct.js';
import { cacheOf } from '../lifetimes/flyweights.js';
import { commit, leaseOn } from '../lifetimes/ownership.js';
import { disposed } from '../lifetimes/phase.js';
import { EMPTY, readSlot } from '../lifetimes/slots.js';
import { Job, type Flyweight, type Owner } from '../lifetimes/state.js';
import { blame, toError } from '../outcomes/failure.js';
import { after, Pending } from '../outcomes/pending.js';
import type { Plan } from '../plan/plan.js';
import { routeOf } from '../plan/planner.js';

/** Only looks up what is built, so it must not bind a case that no resolve has chosen. */
const LOOK_UP: Policy = /* @__PURE__ */ policyLike(RESOLVE, {
  bindFirst: ({ bindings }, { node }) => bindings.bare(node),
});

/** @param owner who takes the lease on a flyweight that is found in its cache */
export function alreadyBuilt(
  plan: Plan,
  params: unknown,
  holder: Job,
  owner: Owner | undefined,
  waits: boolean,
): unknown {
  const { container, planner } = plan;
  const refusal = (): unknown => toError(blame(disposed(holder.scope), plan.node), container.graph.redact);
  const read = (call: Call): unknown => {
    while (call.inner && call.node.kind !== 'wrap' && call.node.lifetime === 'transient') call = call.inner;
    const { node } = call;
    if (node.marker) return combine(node, node.deps.map(readPlain));
    const found = find(planner.of(node), call, holder, owner);
    if (found === EMPTY) throw refusal();
    return found;
  };
  const bind = (node: Node, given: unknown): Call | Pending =>
    new Binder(planner.bindings, LOOK_UP, readPlain).bind(routeOf(planner.of(node)), given);
  const readPlain = (node: Node): unknown => after(bind(node, undefined), read);

  let result;
  try {
    result = after(bind(plan.node, params), read);
  } catch {
    // Whatever else is wrong with the params, DISPOSED is the error to report.
    throw refusal();
  }
  if (!(result instanceof Pending)) return result;
  if (!waits) throw refusal();
  return new Promise((resolve, reject) => result.next(resolve, () => reject(refusal())));
}

function find(
  plan: Plan,
  { node, cacheKey }: Call,
  { scope, owner: holder }: Job,
  owner: Owner | undefined,
): unknown {
  const { root } = plan.container;
  if (scope.closed || root.closed || node.lifetime === 'transient') return EMPTY;
  // The container's slots are its singletons', so it has nothing scoped.
  if (isScoped(node) && !scope.parent) return EMPTY;
  if (hasOneInstance(node)) return readSlot(plan, isScoped(node) ? scope : root);

  // A flyweight may have left its cache since the lease was taken.
  const isWanted = ({ key, holders, node: other }: Flyweight): boolean =>
    other === node && holders > 0 && cacheKey!.every((part, index) => [part].includes(key[index]));
  const leased = [...(holder?.leased ?? [])].findLast(isWanted);
  if (leased) return leased.value;
  const cache = cacheOf(plan, scope);
  const cached = cache.find(cacheKey!);
  if (!cached || cached.job) return EMPTY;
  const job = new Job(scope, owner, undefined, false);
  if (cached.leasable) leaseOn(cached, job);
  commit(job);
  return cache.read(cached);
}

// Follows plans, and is the reference for what they mean. Each function returns the instance, or a `Pending`.
// A chain of 1,000 must fit on the stack, so `resolverFor`, `runnerFor` and `builderFor` return the function to call.
import { Binder, type Progress } from '../binding/binder.js';
import type { Call, Child, KeyedCalls } from '../binding/call.js';
import { bindOwn, RESOLVE } from '../binding/policies.js';
import type { Route } from '../binding/route.js';
import type { Read, ReadSource } from '../binding/sources.js';
import { currentScopes, withoutCurrentScope } from '../context/ambient.js';
import type { EntryKind } from '../graph/node.js';
import { admit, cacheOf, hit, openFlyweight, withdraw } from '../lifetimes/flyweights.js';
import { EMPTY, emptySlot, fillSlot, homeOf, takeSlot } from '../lifetimes/slots.js';
import { Job, running } from '../lifetimes/state.js';
import { resume } from '../lifetimes/waiting.js';
import { Wakeup } from '../lifetimes/wakeup.js';
import { blame } from '../outcomes/failure.js';
import { after, blameAliasLater, blameLater, gather, hasPending, Pending } from '../outcomes/pending.js';
import { fieldOf, recordOf } from '../params/fields.js';
import { consumerBelow, consumerFor, type Consumer } from '../plan/consumers.js';
import { learnFacts } from '../plan/facts.js';
import type { Code, Plan } from '../plan/plan.js';
import { routeOf, type Planner, type Use } from '../plan/planner.js';
import { combine, construct } from './construct.js';

/** The function that resolves the plan's key: generated code if the plan is hot. */
export function resolverFor(plan: Plan, params: unknown): Code<undefined> {
  if (params === undefined) return plan.withoutParams ?? countUse(plan, 'withoutParams', get);
  return plan.withParams ?? countUse(plan, 'withParams', resolveWith);
}

/** The function that builds one instance from its call: generated code if the plan is hot. */
function builderFor(plan: Plan): Code<Call> {
  return plan.fromCall ?? countUse(plan, 'fromCall', build);
}

function countUse<Input>(plan: Plan, use: Use, interpreted: Code<Input>): Code<Input> {
  const { delegates } = plan.planner;
  if (++plan.uses < delegates.hotAfter || plan.strategy === 'singleton') return interpreted;
  learnFacts([plan]);
  const code = (delegates.compile?.(plan, use) as Code<Input> | undefined) ?? interpreted;
  (plan[use] as Code<Input>) = code;
  return code;
}

/** Gets a dep, or a key that was given no params. `owner` is the call whose params `param` and `nested` read. */
export function get(plan: Plan, owner: Call | undefined, job: Job, consumer?: Consumer): unknown {
  const { node } = plan;
  // A transient isn't counted as a use, since the code generated for its consumer will include it.
  if (plan.strategy === 'transient')
    return plan.call ? build(plan, plan.call, job, consumer) : resolveWith(plan, undefined, job, consumer);
  switch (node.kind) {
    case 'record':
    case 'all':
    case 'field':
      return list(plan, owner, job, consumer);
    case 'param':
      return fieldOf(owner!.params, node.target);
    case 'nested':
      return nested(
        plan,
        owner!.children![owner!.node.readers.indexOf(node)],
        job,
        consumerBelow(plan, consumer),
      );
    case 'consumer':
      return consumer;
    case 'lazy':
    case 'scopes':
    case 'current':
      return plan.planner.delegates.inject(plan, job, consumer);
  }
  // This fails to compile where a marker has no case above.
  void (node.kind satisfies EntryKind);
  return plan.call ? runnerFor(plan)(plan, plan.call, job) : resolveWith(plan, undefined, job);
}

function resolveWith(plan: Plan, params: unknown, job: Job, consumer?: Consumer): unknown {
  return resolveFrom(plan, routeOf(plan), params, job, consumer);
}

/** Binds params, from any step of their route on, and runs the call. `plan` is that of the step's node. */
export function resolveFrom(
  plan: Plan,
  route: Route,
  params: unknown,
  job: Job,
  consumer?: Consumer,
  progress?: Progress,
  reads?: readonly Read[],
): unknown {
  const binder = binderFor(plan, job, consumer);
  const call = binder.bind(route, params, progress, reads);
  const next = route.isOwn ? builderFor : runnerFor;
  if (call instanceof Pending)
    return resume(call, job, (ready: Call) => next(plan)(plan, ready, job, consumer));
  if (params === undefined && !progress && route === plan.route && binder.reusable) plan.call = call;
  return next(plan)(plan, call, job, consumer);
}

/** A binder that builds the sources of `paramsFrom` as part of the job. */
function binderFor({ planner }: Plan, job: Job, consumer?: Consumer): Binder {
  const read = planner.graph.hasSources ? sourceReader(planner, job, consumer) : undefined;
  return new Binder(planner.bindings, RESOLVE, read);
}

export function sourceReader(planner: Planner, job: Job, consumer: Consumer): ReadSource {
  return (source, owner) => {
    if (job.done) throw job.extra?.failure;
    const plan = planner.of(source);
    return get(plan, undefined, job, consumerFor(plan, planner.of(owner), consumer));
  };
}

export function run(plan: Plan, call: Call, job: Job, consumer?: Consumer): unknown {
  return runnerFor(plan)(plan, call, job, consumer);
}

function runnerFor(plan: Plan): Code<Call> {
  if (plan.strategy !== 'transient') return plan.strategy === 'flyweight' ? flyweight : single;
  return plan.making === 'inner' ? build : builderFor(plan);
}

/** A singleton or scoped instance from its slot, built first if the slot is empty. */
function single(plan: Plan, call: Call, asker: Job): unknown {
  if (plan.instance !== undefined) return plan.instance;
  const scope = homeOf(plan, asker.scope);
  if (!scope.parent && currentScopes()) return unscoped(single, plan, call, asker);
  const found = takeSlot(plan, scope, asker);
  if (found !== EMPTY) return found;

  const job = new Job(scope, scope, asker, plan.reenters);
  const outer = running.job;
  let result: unknown;
  try {
    if (job.reenters) running.job = job;
    const own = call.reads ? undefined : plan.ownCall;
    result = own ? builderFor(plan)(plan, own, job) : bindAndBuild(plan, call, job);
  } catch (error) {
    throw emptySlot(plan, scope, job, error);
  } finally {
    running.job = outer;
  }
  return fillSlot(plan, job, result);
}

function bindAndBuild(plan: Plan, { reads }: Call, job: Job): unknown {
  const binder = binderFor(plan, job);
  const call = bindOwn(binder, plan.node, reads);
  if (call instanceof Pending) return resume(call, job, (ready: Call) => builderFor(plan)(plan, ready, job));
  if (binder.reusable) plan.ownCall = call;
  return builderFor(plan)(plan, call, job);
}

/** The cached instance for the call's key, built first on a miss. */
function flyweight(plan: Plan, call: Call, asker: Job): unknown {
  const cache = cacheOf(plan, asker.scope);
  const found = cache.find(call.cacheKey!);
  if (found) return hit(cache, found, asker);
  if (!plan.node.flyweight!.scoped && currentScopes()) return unscoped(flyweight, plan, call, asker);

  const opened = openFlyweight(cache, call.cacheKey!, asker, plan.reenters);
  const outer = running.job;
  let result: unknown;
  try {
    if (plan.reenters) running.job = opened.job;
    result = builderFor(plan)(plan, call, opened.job!);
  } catch (error) {
    throw withdraw(cache, opened, error);
  } finally {
    running.job = outer;
  }
  return admit(cache, opened, result, asker);
}

/**
 * Builds a singleton or a shared flyweight with no scope current, so that it can't capture the asker's. That is
 * another async context, so the asker waits through a `Wakeup`, as it would for another resolve.
 */
function unscoped(code: Code<Call>, plan: Plan, call: Call, asker: Job): unknown {
  const { request } = asker;
  asker.request = new Job(asker.scope, undefined, undefined, false);
  let result: unknown;
  try {
    result = withoutCurrentScope(() => code(plan, call, asker));
  } finally {
    asker.request = request;
  }
  if (!(result instanceof Pending)) return result;
  const wakeup = new Wakeup();
  const fire = (): void => wakeup.fire();
  const followed = wakeup.follow(result);
  result.next(fire, fire);
  return followed;
}

/** Builds a new instance: first the target of a wrap or an alias, then the deps, then the instance itself. */
function build(plan: Plan, call: Call, job: Job, consumer?: Consumer): unknown {
  const { deps } = plan;
  try {
    const first = call.inner ? 1 : 0;
    // A list of the exact size is quicker to fill than one that grows.
    const values = new Array<unknown>(first + deps.length);
    if (call.inner) {
      const inner = plan.planner.of(call.inner.node);
      values[0] = runnerFor(inner)(inner, call.inner, job, consumerBelow(plan, consumer));
      if (plan.making === 'inner') return blameAliasLater(values[0], plan.node);
    }
    for (let index = 0; index < deps.length; index++) {
      const dep = deps[index]!;
      const below = plan.identity ? consumerFor(dep, plan, consumer) : consumer;
      values[first + index] =
        dep.instance ??
        (dep.strategy === 'transient' && dep.call
          ? build(dep, dep.call, job, below)
          : (dep.strategy === 'record' ? list : get)(dep, call, job, below));
    }
    if (plan.mayWait === false) return construct(plan, call.params, values, job);
    return blameLater(
      (hasPending(values) ? constructLater : construct)(plan, call.params, values, job),
      plan.node,
    );
  } catch (error) {
    throw blame(error, plan.node);
  }
}

function constructLater(plan: Plan, params: unknown, values: unknown[], job: Job): Pending {
  return resume(values, job, () => construct(plan, params, values, job));
}

/** A marker that is made of other instances: a record of deps, a tag's entries, or a field of one entry. */
function list(plan: Plan, owner: Call | undefined, job: Job, consumer: Consumer): unknown {
  const { deps } = plan;
  const values: unknown[] = [];
  for (let index = 0; index < deps.length; index++) {
    const dep = deps[index]!;
    // As in `build`, bypassing `get` saves a stack frame, which the longest chain needs.
    if (dep.call && isCached(dep)) values.push(runnerFor(dep)(dep, dep.call, job));
    else
      values.push((dep.strategy === 'all' ? list : get)(dep, owner, job, consumerFor(dep, plan, consumer)));
  }
  return combine(plan.node, values);
}

function isCached({ strategy }: Plan): boolean {
  return strategy === 'singleton' || strategy === 'scoped' || strategy === 'flyweight';
}

function nested(marker: Plan, child: Child, job: Job, consumer: Consumer): unknown {
  const runChild = (call: Call | null): unknown =>
    call && run(marker.planner.of(call.node), call, job, consumer);
  if (Array.isArray(child)) return gather(child.map(runChild));
  if (!child || !marker.node.settings.keyed) return runChild(child as Call | null);
  const { names, calls } = child as KeyedCalls;
  return after(gather(calls.map(runChild)), (values) => recordOf(names, values));
}

// Follows plans, and is the reference for what each step means. Each function gives the instance, or a `Pending`.
// A chain of 1,000 must fit on the stack, so `stepFor` returns the function to call and doesn't call it.
import { Binder, type Progress } from '../binding/binder.js';
import { ownRoute } from '../binding/bound-params.js';
import type { Call, Child } from '../binding/call.js';
import type { Route } from '../binding/route.js';
import type { Name } from '../definitions/model.js';
import { admit, cacheOf, hit, openFlyweight, withdraw } from '../lifetimes/flyweights.js';
import { EMPTY, emptySlot, fillSlot, homeOf, takeSlot } from '../lifetimes/slots.js';
import { Job, running } from '../lifetimes/state.js';
import { resume } from '../lifetimes/waiting.js';
import { blame } from '../outcomes/failure.js';
import { gather, hasPending, named, passing, Pending } from '../outcomes/pending.js';
import { fieldOf } from '../params/fields.js';
import { learnFacts } from '../plan/facts.js';
import type { Code, Plan } from '../plan/plan.js';
import { routeOf, type Planner, type Use } from '../plan/planner.js';
import { construct, recordOf } from './construct.js';

/** What resolves a key: generated code if it is hot. */
export function resolverFor(plan: Plan, params: unknown): Code<undefined> {
  if (params === undefined) return plan.withoutParams ?? countUse(plan, 'withoutParams', get);
  return plan.withParams ?? countUse(plan, 'withParams', resolveWith);
}

/** What builds one instance from its call: generated code if that is hot. */
function builderFor(plan: Plan): Code<Call> {
  return plan.fromCall ?? countUse(plan, 'fromCall', build);
}

function countUse<Input>(plan: Plan, use: Use, interpreted: Code<Input>): Code<Input> {
  const { services } = plan.planner;
  if (++plan.uses < services.hotAfter || plan.step === 'singleton') return interpreted;
  learnFacts([plan]);
  const code = (services.compile?.(plan, use) as Code<Input> | undefined) ?? interpreted;
  (plan[use] as Code<Input>) = code;
  return code;
}

/** A dep, or a key that was given no params. `owner` is the call whose params a marker reads. */
export function get(plan: Plan, owner: Call | undefined, job: Job): unknown {
  switch (plan.step) {
    case 'transient':
      // It isn't counted as a use, since the code for whatever needs it will include it.
      return plan.call ? build(plan, plan.call, job) : resolveWith(plan, undefined, job);
    case 'record':
    case 'all':
      return list(plan, owner, job);
    case 'param':
      return fieldOf(owner!.params, plan.node.target as Name);
    case 'nested':
      return nested(plan.planner, owner!.children![owner!.node.readers.indexOf(plan.node)], job);
    case 'lazy':
    case 'scopes':
      return plan.planner.services.inject(plan, job);
    default:
      return plan.call ? stepFor(plan)(plan, plan.call, job) : resolveWith(plan, undefined, job);
  }
}

function resolveWith(plan: Plan, params: unknown, job: Job): unknown {
  return resolveFrom(plan, routeOf(plan), params, job);
}

/** Binds params, from any step of their route on, and runs the call. `plan` is that of the step's node. */
export function resolveFrom(
  plan: Plan,
  route: Route,
  params: unknown,
  job: Job,
  progress?: Progress,
): unknown {
  const binder = new Binder('resolve', plan.runtime.bindings);
  const call = binder.bind(route, params, progress);
  if (call instanceof Pending) return resume(call, job, (ready: Call) => run(plan, ready, job));
  if (params === undefined && route === plan.route && binder.reusable) plan.call = call;
  return stepFor(plan)(plan, call, job);
}

export function run(plan: Plan, call: Call, job: Job): unknown {
  return stepFor(plan)(plan, call, job);
}

function stepFor(plan: Plan): Code<Call> {
  if (plan.step !== 'transient') return plan.step === 'flyweight' ? flyweight : single;
  return plan.making === 'inner' ? build : builderFor(plan);
}

/** A singleton or scoped instance: the one in its slot, which is built if it is empty. */
function single(plan: Plan, _call: Call, asker: Job): unknown {
  if (plan.instance !== undefined) return plan.instance;
  const scope = homeOf(plan, asker.scope);
  const found = takeSlot(plan, scope, asker);
  if (found !== EMPTY) return found;

  const job = new Job(scope, scope, asker, plan.reenters);
  const outer = running.job;
  let result: unknown;
  try {
    if (job.reenters) running.job = job;
    result = plan.ownCall ? builderFor(plan)(plan, plan.ownCall, job) : bindAndBuild(plan, job);
  } catch (error) {
    throw emptySlot(plan, scope, job, error);
  } finally {
    running.job = outer;
  }
  return fillSlot(plan, job, result);
}

function bindAndBuild(plan: Plan, job: Job): unknown {
  const { node, runtime } = plan;
  const binder = new Binder('resolve', runtime.bindings);
  const call = binder.bind(ownRoute(node, runtime.bindings.boundParams(node)!), undefined);
  if (call instanceof Pending) return resume(call, job, (ready: Call) => builderFor(plan)(plan, ready, job));
  if (binder.reusable) plan.ownCall = call;
  return builderFor(plan)(plan, call, job);
}

/** The instance under the call's key, which is built if the cache lacks it. */
function flyweight(plan: Plan, call: Call, asker: Job): unknown {
  const cache = cacheOf(plan, asker.scope);
  const found = cache.find(call.cacheKey!);
  if (found) return hit(cache, found, asker);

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

/** A new instance: what it wraps or stands for, then its deps, then itself. */
function build(plan: Plan, call: Call, job: Job): unknown {
  const { deps } = plan;
  try {
    const first = call.inner ? 1 : 0;
    const values = new Array<unknown>(first + deps.length);
    if (call.inner) {
      const inner = plan.planner.of(call.inner.node);
      values[0] = stepFor(inner)(inner, call.inner, job);
      if (plan.making === 'inner') return passing(values[0], plan.node);
    }
    for (let index = 0; index < deps.length; index++) {
      const dep = deps[index]!;
      values[first + index] =
        dep.instance ??
        (dep.step === 'transient' && dep.call ? build(dep, dep.call, job) : get(dep, call, job));
    }
    if (plan.mayWait === false) return construct(plan, call.params, values, job);
    return named(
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

/** A record of deps, or a tag's entries. */
function list({ step, deps, node }: Plan, owner: Call | undefined, job: Job): unknown {
  const values: unknown[] = [];
  for (let index = 0; index < deps.length; index++) {
    const dep = deps[index]!;
    values.push((dep.step === 'all' ? list : get)(dep, owner, job));
  }
  return step === 'all' ? gather(values) : recordOf(node, values);
}

function nested(planner: Planner, child: Child, job: Job): unknown {
  const runChild = (call: Call): unknown => run(planner.of(call.node), call, job);
  return Array.isArray(child) ? gather(child.map(runChild)) : child && runChild(child as Call);
}
